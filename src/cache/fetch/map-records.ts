import { fromBase64, toBase64 } from '../../support/base64.js';
import { isBytes } from '../../support/bytes.js';
import { isRecord } from '../../support/check-options.js';
import { toBytes } from '../../support/digest.js';
import { CodecError, StorageError } from '../../support/errors.js';
import type { MapLike } from './api/options.js';
import {
  REDIRECTS_SHARE,
  type Records,
  type RecordStore,
  type Stored,
  type StoreOptions,
} from './records.js';

/** On a Map-like that is to be given objects, which it makes readable, instead of their JSON. */
export const KEEPS_OBJECTS = Symbol.for('sqlite-collections.keepsObjects');

interface Listable extends MapLike {
  keys?(): Iterable<unknown> | AsyncIterable<unknown> | Promise<Iterable<unknown>>;
  iterator?(): AsyncIterable<[unknown, unknown]>;
  clear?(): unknown;
}

export function isMapLike(value: unknown): value is MapLike {
  return ['get', 'set', 'delete'].every(
    (name) => typeof Reflect.get(Object(value), name) === 'function',
  );
}

export function mapStore(
  map: Listable,
  { namespace, maxBytes = Infinity }: StoreOptions,
): RecordStore {
  // No prefix may be the start of another.
  const mark = namespace ? `.${namespace}.` : '-';
  const responses = new MapRecords(map, `response${mark}`, maxBytes);
  if (maxBytes < Infinity && !responses.canList) {
    throw new TypeError(
      'The option maxBytes needs a store that can list its keys, with keys() or iterator().',
    );
  }
  const redirects = new MapRecords(map, `redirect${mark}`, maxBytes * REDIRECTS_SHARE);
  return {
    responses,
    redirects,
    async clear() {
      // The store's own clear() would take other namespaces with it.
      if (!responses.canList && map.clear && !namespace) return void (await map.clear());
      for (const records of [redirects, responses])
        for (const key of await records.keys('')) await records.delete(key);
    },
    close: async () => {},
  };
}

/** The keys of a Map-like that start with a prefix. */
class MapRecords implements Records {
  /** With a limit: the size of each record, least recently used first, as far as this process knows. */
  #sizes: Promise<Map<string, number>> | undefined;
  #bytes = 0;

  constructor(
    private readonly map: Listable,
    private readonly prefix: string,
    private readonly maxBytes: number,
  ) {}

  get canList(): boolean {
    return typeof (this.map.keys ?? this.map.iterator) === 'function';
  }

  async get(key: string, use: boolean): Promise<unknown> {
    const raw = (await this.map.get(this.prefix + key)) ?? undefined;
    if (raw === undefined) return raw;
    const sizes = use ? await this.#note(key, () => sizeOf(raw)) : undefined;
    // It was stored under a higher limit.
    if ((sizes?.get(key) ?? 0) > this.maxBytes) return undefined;
    try {
      return fromPortable(typeof raw === 'string' ? JSON.parse(raw) : raw);
    } catch (cause) {
      throw new CodecError(`Cannot read the entry ${key}.`, { cause });
    }
  }

  async set(key: string, value: Stored): Promise<void> {
    const keepsObjects = KEEPS_OBJECTS in this.map;
    const portable = toPortable(value, keepsObjects);
    const raw = keepsObjects ? portable : JSON.stringify(portable);
    if (this.maxBytes < Infinity && sizeOf(raw) > this.maxBytes)
      return void (await this.delete(key));
    // Keyv says so, where others throw.
    if ((await this.map.set(this.prefix + key, raw as never)) === false) {
      throw new StorageError(
        'IO',
        'The store did not take a response. Its own errors may say why.',
      );
    }
    for (const oldest of (await this.#note(key, () => sizeOf(raw)))?.keys() ?? []) {
      if (this.#bytes <= this.maxBytes) break;
      await this.delete(oldest);
    }
  }

  async delete(key: string): Promise<boolean> {
    await this.#note(key, () => 0);
    return (await this.map.delete(this.prefix + key)) !== false;
  }

  async keys(prefix: string): Promise<string[]> {
    const { map } = this;
    if (!this.canList) {
      throw new StorageError(
        'UNSUPPORTED',
        'This store cannot list its keys. Give it keys() or iterator().',
      );
    }
    const keys: string[] = [];
    for await (const item of map.keys ? await map.keys() : map.iterator!()) {
      const key = map.keys ? item : (item as unknown[])[0];
      if (typeof key === 'string' && key.startsWith(this.prefix + prefix))
        keys.push(key.slice(this.prefix.length));
    }
    return keys;
  }

  async byteSize(): Promise<number> {
    let bytes = 0;
    for (const key of await this.keys('')) bytes += await this.#storedSize(key);
    return bytes;
  }

  /** Makes a record the most recently used. One of size 0 is gone. */
  async #note(key: string, size: () => number): Promise<Map<string, number> | undefined> {
    if (this.maxBytes === Infinity) return undefined;
    const sizes = await (this.#sizes ??= this.#measure());
    const bytes = size();
    this.#bytes += bytes - (sizes.get(key) ?? 0);
    sizes.delete(key);
    return bytes > 0 ? sizes.set(key, bytes) : sizes;
  }

  async #measure(): Promise<Map<string, number>> {
    try {
      const sizes = new Map<string, number>();
      for (const key of await this.keys('')) sizes.set(key, await this.#storedSize(key));
      this.#bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
      return sizes;
    } catch (error) {
      this.#sizes = undefined;
      throw error;
    }
  }

  async #storedSize(key: string): Promise<number> {
    try {
      return sizeOf((await this.map.get(this.prefix + key)) ?? '');
    } catch (error) {
      if (error instanceof CodecError) return 1;
      throw error;
    }
  }
}

const sizeOf = (raw: unknown) =>
  toBytes(typeof raw === 'string' ? raw : JSON.stringify(raw)).length;

/** Always an object of plain JSON. With `unfold`, a JSON body is shown as JSON, if that loses nothing. */
function toPortable(value: Stored, unfold: boolean): object {
  if (typeof value === 'string') return { serialized: value };
  if (isBytes(value)) return { serializedBytes: toBase64(value) };
  const { text, ...rest } = value as { text?: string };
  if (!unfold || !text || !/^[[{]/.test(text)) return value;
  try {
    const json: unknown = JSON.parse(text);
    return JSON.stringify(json) === text && !/[[{]{100}/.test(text) ? { ...rest, json } : value;
  } catch {
    return value;
  }
}

function fromPortable(portable: unknown): unknown {
  if (!isRecord(portable)) return portable;
  const { serialized, serializedBytes, json, ...rest } = portable;
  if (typeof serializedBytes === 'string') {
    const bytes = fromBase64(serializedBytes);
    return typeof Buffer === 'function' ? Buffer.from(bytes.buffer) : bytes;
  }
  return serialized ?? (json === undefined ? rest : { ...rest, text: JSON.stringify(json) });
}
