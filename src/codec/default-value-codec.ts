import type { SuperJSONResult } from 'superjson';
import type { Cell } from '../model/cell.js';
import { MAX_VALUE_SIZE } from '../support/limits.js';
import { fromBlob, toBlob } from './binary.js';
import { toCanonical } from './canonical.js';
import { ifStorable, type ValueCodec } from './codec.js';
import { kindOf } from './kind-of.js';
import { fromTree, toTree } from './marked-tree.js';
import { isPlainJson } from './plain-json.js';
import { HARD, readAllQuickly, readQuickly } from './quick-reader.js';
import { writeQuickly } from './quick-writer.js';
import { asRefusal, checkSize } from './refusal.js';
import type { Registry } from './registry.js';

/** How the text of a value that needs superjson starts. */
const ENVELOPE = '{"$meta":';

type Meta = SuperJSONResult['meta'] & { marked?: true };

/**
 * `undefined` is NULL, bytes are a blob, and what JSON holds exactly is plain JSON. The rest is
 * superjson's JSON with its annotations in a first property, `$meta`. An object keeps its own
 * properties beside that, so `value ->> 'name'` works on it too; anything else is in `$value`.
 */
export class DefaultValueCodec<T> implements ValueCodec<T> {
  constructor(readonly identity: Registry) {}

  encode(value: T): Cell {
    if (value === undefined) return null;
    try {
      const isObject = typeof value === 'object' && value !== null;
      if (isObject && kindOf(value) === 'binary') {
        checkSize('value', (value as Partial<ArrayBuffer>).byteLength!, MAX_VALUE_SIZE);
        return toBlob(value);
      }
      const plain = isPlainJson(value) && !(isObject && '$meta' in value);
      const text = plain
        ? JSON.stringify(value)
        : (isObject && this.#quickly(value)) || this.#envelop(value);
      checkSize('value', text.length, MAX_VALUE_SIZE);
      return text;
    } catch (error) {
      throw asRefusal('value', [], error);
    }
  }

  /** Like `encode`, but always JSON text, for where nothing else can be kept. `decode` reads it. */
  toText(value: T): string {
    const cell = this.encode(value);
    return typeof cell === 'string' ? cell : this.#envelop(value);
  }

  decode(cell: Cell): T {
    if (typeof cell === 'string') {
      return (cell.startsWith(ENVELOPE) ? this.#unwrap(cell) : JSON.parse(cell)) as T;
    }
    // Only other SQL stores a number.
    if (typeof cell === 'number') return cell as T;
    return (cell === null ? undefined : fromBlob(cell)) as T;
  }

  decodeAll(cells: Cell[]): T[] | undefined {
    return readAllQuickly(cells) as T[] | undefined;
  }

  matcher(values: Iterable<unknown>): (cell: Cell) => boolean {
    const primitives = new Set<Cell | undefined>();
    const structures = new Set<string | undefined>();
    let limit = 0;
    for (const value of values) {
      if (Object(value) === value) {
        const text = this.#structure(value, MAX_VALUE_SIZE);
        if (text !== undefined) structures.add(text);
        limit = Math.max(limit, text?.length ?? 0);
      } else {
        for (const each of value === 0 ? [0, -0] : [value]) {
          primitives.add(ifStorable(() => this.encode(each as T)));
        }
      }
    }
    const mayBeObject = (cell: Cell) => typeof cell !== 'string' || /^\s*[[{]/.test(cell);
    return (cell) =>
      primitives.has(typeof cell === 'number' ? String(cell) : cell) ||
      (limit > 0 && mayBeObject(cell) && structures.has(this.#structure(this.decode(cell), limit)));
  }

  #structure(value: unknown, limit: number): string | undefined {
    return ifStorable(() => toCanonical(value, this.identity, { limit, cycles: true }));
  }

  /** A transformer of the user's may apply to anything. */
  #quickly(value: object): string | undefined {
    try {
      return this.identity.isOurs ? writeQuickly(value) : undefined;
    } catch {
      // The general way meets the same getter or Proxy, and knows the path to it.
      return undefined;
    }
  }

  #envelop(value: unknown): string {
    const { tree, marked } = toTree(value, this.identity);
    const { json, meta } = this.identity.serialize(tree);
    const head = ENVELOPE + JSON.stringify(marked ? { ...meta, marked } : (meta ?? {}));
    const body = JSON.stringify(json);
    const isFields = Object(tree) === tree && kindOf(tree as object) === 'Object';
    if (!isFields) return `${head},"$value":${body}}`;
    return body === '{}' ? `${head}}` : `${head},${body.slice(1)}`;
  }

  #unwrap(text: string): unknown {
    const value = readQuickly(text);
    if (value !== HARD) return value;
    const { $meta: meta, ...fields } = JSON.parse(text) as { $meta: Meta; $value?: unknown };
    const json = ('$value' in fields ? fields.$value : fields) as SuperJSONResult['json'];
    const tree = this.identity.deserialize({ json, meta }, { inPlace: true });
    return meta.marked ? fromTree(tree, this.identity) : tree;
  }
}
