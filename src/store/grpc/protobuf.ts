// As much of the wire format of Protocol Buffers as our messages need. It is strict: bytes that are
// not UTF-8, or a number that does not fit, would otherwise turn into another key or weight.
import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { MAX_BATCH } from '../checks.js';

interface Scalars {
  string: string;
  bytes: Uint8Array;
  bool: boolean;
  double: number;
  int32: number;
  /** Always read as a bigint. A uint64 is the same on the wire, and Java reads it as signed too. */
  int64: number | bigint;
}

export type FieldType = keyof Scalars | Schema;

/** Only strings, bytes and messages can be repeated here, since numbers would come packed. */
export interface Schema {
  readonly [name: string]: readonly [number: number, type: FieldType, repeated?: 'repeated'];
}

export type ValueOf<T> = T extends keyof Scalars
  ? Scalars[T]
  : T extends Schema
    ? Message<T>
    : never;

export type Message<S extends Schema> = {
  -readonly [K in keyof S]: S[K][2] extends 'repeated' ? ValueOf<S[K][1]>[] : ValueOf<S[K][1]>;
};

const [VARINT, FIXED_64, SIZED, FIXED_32] = [0, 1, 2, 5];
const WIRE_TYPES = {
  string: SIZED,
  bytes: SIZED,
  bool: VARINT,
  double: FIXED_64,
  int32: VARINT,
  int64: VARINT,
};
const DEFAULTS = {
  string: '',
  bytes: new Uint8Array(),
  bool: false,
  double: 0,
  int32: 0,
  int64: 0n,
};

const wireTypeOf = (type: FieldType) => (typeof type === 'string' ? WIRE_TYPES[type] : SIZED);

const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** The store holds a value that the type of its field cannot. */
export class Unsendable extends StorageError {
  constructor(message: string) {
    super('UNSUPPORTED', message);
  }
}

const unfit = (value: unknown, type: string) =>
  new Unsendable(`${describe(value)} cannot be sent exactly as a protobuf ${type}.`);

export function toInteger(value: number | bigint, bits: 32 | 64): bigint {
  const isWhole = typeof value === 'bigint' || Number.isInteger(value);
  if (isWhole && BigInt.asIntN(bits, BigInt(value)) === BigInt(value)) return BigInt(value);
  throw unfit(value, `int${bits}`);
}

/** Builds a message a field at a time. */
export class Writer {
  length = 0;
  #buffer = new Uint8Array(64);

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.length);
  }

  field(number: number, type: FieldType, value: unknown): void {
    this.#varint(BigInt(number * 8 + wireTypeOf(type)));
    switch (type) {
      case 'bool':
        return this.#varint(value ? 1n : 0n);
      case 'int32':
      case 'int64':
        return this.#varint(
          BigInt.asUintN(64, toInteger(value as number, type === 'int32' ? 32 : 64)),
        );
      case 'double':
        this.#reserve(8);
        new DataView(this.#buffer.buffer).setFloat64(this.length, value as number, true);
        this.length += 8;
        return;
      case 'string':
        if (/\p{Surrogate}/u.test(value as string)) throw unfit(value, type);
        return this.#sized(encoder.encode(value as string));
      case 'bytes':
        return this.#sized(value as Uint8Array);
      default:
        return this.#sized(encode(type, value as Message<Schema>));
    }
  }

  #sized(bytes: Uint8Array): void {
    this.#varint(BigInt(bytes.length));
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  #varint(value: bigint): void {
    this.#reserve(10);
    for (; value > 127n; value >>= 7n) this.#buffer[this.length++] = Number(value & 127n) | 128;
    this.#buffer[this.length++] = Number(value);
  }

  #reserve(more: number): void {
    if (this.length + more <= this.#buffer.length) return;
    const larger = new Uint8Array(this.length * 2 + more);
    larger.set(this.bytes);
    this.#buffer = larger;
  }
}

export function encode<S extends Schema>(schema: S, message: Partial<Message<S>>): Uint8Array {
  const writer = new Writer();
  for (const name in schema) {
    const [[number, type, repeated], value] = [schema[name], message[name] as unknown];
    if (value === undefined) continue;
    for (const each of repeated ? (value as unknown[]) : [value]) writer.field(number, type, each);
  }
  return writer.bytes;
}

const malformed = (problem: string) => new TypeError(`The protobuf message ${problem}.`);

class Reader {
  #at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get isDone(): boolean {
    return this.#at === this.bytes.length;
  }

  varint(): bigint {
    for (let value = 0n, shift = 0n; shift < 70n; shift += 7n) {
      if (this.isDone) throw malformed('ends early');
      const byte = this.bytes[this.#at++];
      value |= BigInt(byte & 127) << shift;
      if (byte < 128) return value;
    }
    throw malformed('has a number of more than 10 bytes');
  }

  value(wireType: number): bigint | Uint8Array {
    if (wireType === VARINT) return this.varint();
    if (wireType === SIZED) return this.#take(Number(this.varint()));
    if (wireType === FIXED_64) return this.#take(8);
    if (wireType === FIXED_32) return this.#take(4);
    throw malformed(`has a field of the unknown wire type ${wireType}`);
  }

  #take(length: number): Uint8Array {
    if (length > this.bytes.length - this.#at) throw malformed('ends early');
    return this.bytes.subarray(this.#at, (this.#at += length));
  }
}

function valueOf(name: string, type: FieldType, raw: bigint | Uint8Array): unknown {
  if (typeof raw === 'bigint') {
    if (type === 'bool') return raw !== 0n;
    return type === 'int32' ? Number(BigInt.asIntN(32, raw)) : BigInt.asIntN(64, raw);
  }
  if (typeof type !== 'string') return decode(type, raw);
  if (type === 'bytes') return new Uint8Array(raw);
  if (type === 'double') return new DataView(raw.buffer, raw.byteOffset).getFloat64(0, true);
  try {
    return decoder.decode(raw);
  } catch {
    throw malformed(`has a field ${name} that is not UTF-8`);
  }
}

/** A field that is missing has its default, and one that is not known is passed over. */
export function decode<S extends Schema>(schema: S, bytes: Uint8Array): Message<S> {
  const fields = Object.entries(schema);
  const message: Record<string, unknown> = {};
  for (const [name, [, type, repeated]] of fields)
    message[name] = repeated ? [] : typeof type === 'string' ? DEFAULTS[type] : undefined;
  for (const reader = new Reader(bytes); !reader.isDone;) {
    const tag = Number(reader.varint());
    const raw = reader.value(tag % 8);
    const field = fields.find(([, [number]]) => number === Math.floor(tag / 8));
    if (!field) continue;
    const [name, [, type, repeated]] = field;
    if (wireTypeOf(type) !== tag % 8) throw malformed(`has a field ${name} of the wrong type`);
    const value = valueOf(name, type, raw);
    if (!repeated) message[name] = value;
    // Here already, since an item of two bytes takes a hundred times that in memory.
    else if ((message[name] as unknown[]).push(value) > MAX_BATCH) {
      throw new StorageError(
        'TOO_BIG',
        `The ${name} are more than the limit of ${MAX_BATCH} for a batch. Send them in parts.`,
      );
    }
  }
  return message as Message<S>;
}
