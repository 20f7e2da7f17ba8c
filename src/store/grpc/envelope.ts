// The one message of our own service, which carries what Cantor's cannot: a list of plain values as
// JSON, with the bytes beside it.
import { isBytes } from '../../support/bytes.js';
import { messageOf } from '../../support/errors.js';
import type { CallName, ListName } from '../namespace/operations.js';
import { decode, encode } from './protobuf.js';

export type Operation = CallName | ListName | 'create' | 'drop' | 'namespaces';

export const pathOf = (operation: Operation): string =>
  `/sqlite_collections.v1.Store/${operation.replace('.', '_')}`;

const PARCEL = { json: [1, 'string'], blobs: [2, 'bytes', 'repeated'] } as const;

/** What JSON lacks is written as a string: this, a letter for its type, and its text. */
const MARK = '\0';

export class Envelope {
  /** Roughly, in bytes. */
  size = 0;
  readonly #texts: string[] = [];
  readonly #blobs: Uint8Array[] = [];

  add(value: unknown): void {
    const mark = (given: unknown) => this.#marked(given);
    // The replacer's own argument has been through `toJSON`, which a Buffer has.
    const text = JSON.stringify(value, function (this: Record<string, unknown>, key) {
      return mark(this[key]);
    }) as string | undefined;
    this.#texts.push(text ?? JSON.stringify(`${MARK}u`));
    this.size += this.#texts.at(-1)!.length;
  }

  get bytes(): Uint8Array {
    return encode(PARCEL, { json: `[${this.#texts.join()}]`, blobs: this.#blobs });
  }

  #marked(value: unknown): unknown {
    if (typeof value === 'string') return value[0] === MARK ? `${MARK}s${value}` : value;
    if (typeof value === 'number') return Number.isFinite(value) ? value : `${MARK}n${value}`;
    if (typeof value === 'bigint') return `${MARK}i${value}`;
    if (!isBytes(value)) return value;
    this.size += value.length;
    return `${MARK}b${this.#blobs.push(value) - 1}`;
  }
}

export function pack(values: unknown[]): Uint8Array {
  const envelope = new Envelope();
  for (const value of values) envelope.add(value);
  return envelope.bytes;
}

export function unpack(bytes: Uint8Array): unknown[] {
  const { json, blobs } = decode(PARCEL, bytes);
  let next = 0;
  function revive(_: string, value: unknown): unknown {
    if (typeof value !== 'string' || value[0] !== MARK) return value;
    const [type, text] = [value[1], value.slice(2)];
    if (type === 's') return text;
    if (type === 'n') return Number(text);
    if (type === 'i') return BigInt(text);
    if (type === 'u') return undefined;
    // Each once, or a small message could stand for a huge batch.
    if (type === 'b' && Number(text) === next && next < blobs.length) return blobs[next++];
    throw new SyntaxError('it has an unknown mark');
  }
  try {
    const values: unknown = JSON.parse(json, json.includes('\\u0000') ? revive : undefined);
    if (Array.isArray(values)) return values;
    throw new SyntaxError('it is no list');
  } catch (cause) {
    throw new TypeError(`The message cannot be read (${messageOf(cause)}).`, { cause });
  }
}
