import type { DictSource, Synchronous } from '../../core.js';
import {
  checkComputed,
  checkMany,
  checkOneSource,
  checkSynchronous,
  checkFunction,
  checkIterable,
  CodecError,
  defineMethod,
  describe,
  DONE,
  entriesOf,
  exposeEntries,
  INSPECT,
  isIterable,
  iterate,
  KeyError,
  mapLazily,
  messageOf,
  modified,
  STORED_AS,
  type ValueCodec,
} from '../../library.js';
import { KEEPS_OBJECTS } from '../fetch/map-records.js';
import { contentsOf, valueOf } from './file-contents.js';
import { readFileDictOptions, type FileDictOptions } from './file-dict-options.js';
import { KeyFiles } from './key-files.js';

/**
 * A `Map` with one readable file for each string key, in the order of its keys. Each write is atomic,
 * but nothing is locked: where two processes change one key, the last write stands. It needs Node.
 *
 * @example
 * ```ts
 * const pages = new FileDict<{ title: string }>({ directory: 'pages' });
 * pages.set('home', { title: 'Welcome' });
 * ```
 */
export class FileDict<V = unknown> implements Map<string, V> {
  readonly #files: KeyFiles;
  readonly #codec: ValueCodec;

  /** Opens a folder. */
  constructor(options: FileDictOptions<V>);
  /** With `entries`, even empty, replaces what was stored. */
  constructor(
    entries: Iterable<readonly [string, V]> | null | undefined,
    options: FileDictOptions<V>,
  );
  constructor(first: unknown, second?: unknown) {
    if (typeof first === 'string') {
      throw new TypeError(
        `FileDict takes options. Write new FileDict({ directory: ${describe(first)} }).`,
      );
    }
    const hasData = second !== undefined || isIterable(first);
    const { path, extension, codec } = readFileDictOptions(hasData ? second : first);
    this.#codec = codec;
    this.#files = new KeyFiles(path, extension);
    exposeEntries(this, () => new Map(this));
    if (hasData && first !== undefined && first !== null) this.#replace(first);
  }

  declare readonly [Symbol.toStringTag]: string;

  /** The absolute path of the folder. */
  get directory(): string {
    return this.#files.directory;
  }

  /** How its files end, with the dot. */
  get extension(): string {
    return this.#files.extension;
  }

  /** The number of entries, for which the folder is listed. */
  get size(): number {
    return this.#files.keys().length;
  }

  /** The path of each entry's file, in the order of `keys()`. */
  paths(): string[] {
    return this.#files.keys().map((key) => this.#files.pathOf(key));
  }

  has(key: string): boolean {
    return typeof key === 'string' && this.#files.has(key);
  }

  /** The value of `key`, or `undefined` if it is not there. */
  get(key: string): V | undefined;
  /** The value of `key`, or `fallback` if it is not there. */
  get<F = V>(key: string, fallback: F): V | F;
  get(key: string, ...rest: unknown[]): unknown {
    const contents = typeof key === 'string' ? this.#files.read(key) : undefined;
    if (!contents) return rest.length === 1 ? rest[0] : undefined;
    try {
      return valueOf(this.#codec, contents);
    } catch (cause) {
      const problem = `Cannot read ${this.#files.pathOf(key)}: ${messageOf(cause)}.`;
      throw new CodecError(
        `${problem} Mend the file, or overwrite or delete the key ${describe(key)}.`,
        { cause },
      );
    }
  }

  set(key: string, value: V): this {
    this.update([[key, value]]);
    return this;
  }

  delete(key: string): boolean {
    return typeof key === 'string' && this.#files.delete(key);
  }

  /** Removes its own files, and no others. */
  clear(): void {
    this.#files.clear();
  }

  /** The value of `key`, after storing `value` if the key is not there. */
  getOrInsert(key: string, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  /** The value of `key`, after storing what `compute` returns if the key is not there. */
  getOrInsertComputed(key: string, compute: (key: string) => V): V {
    checkFunction('getOrInsertComputed', compute);
    const found = this.get(key, DONE);
    return found === DONE ? this.set(key, checkComputed(compute(key))).get(key)! : found;
  }

  /** Python's name for {@link getOrInsert}. */
  setDefault(key: string, value: V): V {
    return this.getOrInsert(key, value);
  }

  /** Stores and returns what `change` makes of the value, which is `undefined` for a missing key. */
  modify<R extends V>(key: string, change: ((value: V | undefined) => R) & Synchronous<R>): V;
  /** The same, but for a missing key `change` gets a copy of `fallback`. */
  modify<R extends V>(key: string, change: ((value: V) => R) & Synchronous<R>, fallback: V): V;
  modify(key: string, change: (value: V) => V, fallback?: V): V {
    checkSynchronous('modify', change);
    const codec = this.#codec;
    const found = this.get(key, fallback);
    const cell = found === undefined ? undefined : codec.encode(found);
    const old = (cell !== undefined && found === fallback ? codec.decode(cell) : found) as V;
    const value = modified(codec, old, cell, change);
    this.set(key, value);
    return value;
  }

  /** Removes `key` and returns its value. Throws `KeyError` if it is not there. */
  pop(key: string): V;
  /** Removes `key` and returns its value, or `fallback` if it is not there. */
  pop<F = V>(key: string, fallback: F): V | F;
  pop(key: string, ...fallback: unknown[]): unknown {
    const value = this.get(key, DONE);
    // Of two processes that pop one key, only one removes the file.
    if (value !== DONE && this.delete(key)) return value;
    if (fallback.length > 0) return fallback[0];
    throw new KeyError(`pop(): ${describe(key)} is not a key. Pass a fallback to allow that.`);
  }

  /** Removes and returns the entry whose key sorts last. Throws `KeyError` if there is none. */
  popItem(): [string, V] {
    for (const key of this.#files.keys().reverse()) {
      // Another process may have taken it since the listing.
      const value = this.pop(key, DONE);
      if (value !== DONE) return [key, value];
    }
    throw new KeyError('popItem(): the FileDict is empty. Check its size first.');
  }

  /** Stores all of `source`. If any of it is refused, no file changes. */
  update(source: DictSource<string, V>): void {
    this.#files.write(this.#encodeAll(source));
  }

  /** The value of each key, with `undefined` for those that are not there. */
  getMany(keys: Iterable<string>): (V | undefined)[];
  getMany(keys: Iterable<string>, ...more: unknown[]): (V | undefined)[] {
    checkOneSource('getMany', more);
    checkIterable('The keys of getMany()', keys);
    return Array.from(keys, (key) => this.get(key));
  }

  /** Deletes these keys, and returns how many were there. */
  deleteMany(keys: Iterable<string>): number;
  deleteMany(keys: Iterable<string>, ...more: unknown[]): number {
    checkOneSource('deleteMany', more);
    checkMany('The keys of deleteMany()', keys);
    return [...keys].filter((key) => this.delete(key)).length;
  }

  /** Deletes every entry whose value equals one of these, and returns how many there were. */
  deleteValues(values: Iterable<V>): number;
  deleteValues(values: Iterable<V>, ...more: unknown[]): number {
    checkOneSource('deleteValues', more);
    checkMany('The values of deleteValues()', values);
    const matches = this.#codec.matcher(values);
    const verdicts = Array.from(this, ([key, value]) =>
      matches(this.#codec.encode(value)) ? [key] : [],
    );
    return this.deleteMany(verdicts.flat());
  }

  /** Whether `other` is a Map with equal entries, in any order. */
  equals(other: unknown): boolean {
    if (!(other instanceof Map) || other.size !== this.size) return false;
    for (const [key, value] of this) {
      if (!other.has(key) || !this.#codec.matcher([other.get(key)])(this.#codec.encode(value)))
        return false;
    }
    return true;
  }

  /** The keys that are there now. */
  keys(): MapIterator<string> {
    return this.#files.keys().values();
  }

  values(): MapIterator<V> {
    return this.#scan((_, value) => value);
  }

  /** The keys are listed at once, and each value is read in its turn. */
  entries(): MapIterator<[string, V]> {
    return this.#scan((key, value) => [key, value]);
  }

  /** Python's name for {@link entries}. */
  items(): MapIterator<[string, V]> {
    return this.entries();
  }

  [Symbol.iterator](): MapIterator<[string, V]> {
    return this.entries();
  }

  forEach(visit: (value: V, key: string, dict: FileDict<V>) => void, thisArg?: unknown): void {
    checkFunction('forEach', visit);
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }

  /** The entries, as an array of pairs. */
  toJSON(): [string, V][] {
    return [...this];
  }

  #scan<R>(map: (key: string, value: V) => R): MapIterator<R> {
    const keys = this.keys();
    return iterate('Map Iterator', () => {
      for (const key of keys) {
        const value = this.get(key, DONE);
        if (value !== DONE) return map(key, value);
      }
      return DONE;
    });
  }

  #encodeAll(source: unknown): Iterable<[string, string | Uint8Array]> {
    return mapLazily(entriesOf(source), (entry) => {
      const [key, value] = Array.isArray(entry) ? (entry as unknown[]) : [];
      if (typeof key === 'string') return [key, contentsOf(this.#codec, value)];
      throw new TypeError(
        `A FileDict takes [key, value] pairs with string keys, not ${describe(entry)}.`,
      );
    });
  }

  #replace(source: unknown): void {
    const stale = new Set(this.keys());
    this.#files.write(
      mapLazily(this.#encodeAll(source), (entry) => (stale.delete(entry[0]), entry)),
    );
    this.deleteMany(stale);
  }

  static {
    const { prototype } = this;
    defineMethod(prototype, STORED_AS, 'Map');
    defineMethod(prototype, KEEPS_OBJECTS, true);
    // Vue would wrap it as a Map, which drops the fallback of `get` and hides the private fields.
    Object.defineProperty(prototype, '__v_skip', { value: true });
    defineMethod(prototype, INSPECT, function (this: FileDict) {
      return #files in this ? `FileDict(${JSON.stringify(this.directory)})` : this;
    });
    Object.setPrototypeOf(prototype, Map.prototype);
  }
}
