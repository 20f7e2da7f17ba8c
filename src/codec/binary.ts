import { viewedBytes } from '../support/bytes.js';

/** A type's index is part of the stored format: add to the end only. */
export const BINARY_TYPES = [
  'Uint8Array',
  'Buffer',
  'ArrayBuffer',
  'DataView',
  'Int8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float32Array',
  'Float64Array',
  'BigInt64Array',
  'BigUint64Array',
  'Float16Array',
];

/** A blob that starts with these bytes has its type in the next one. Any other is a Uint8Array. */
const TYPED = [0xf5, 0x53, 0x43];
const HEADER_SIZE = TYPED.length + 1;

/** Stand-ins for Buffers where there are none, which must still be the same key. */
const wereBuffers = new WeakSet<object>();

export function binaryType(value: object): string {
  return wereBuffers.has(value) ? 'Buffer' : value.constructor.name;
}

/** Takes over `bytes`, which must fill their buffer. */
export function makeBinary(type: string, bytes: Uint8Array<ArrayBuffer>): object {
  if (type === 'Uint8Array') return bytes;
  if (type === 'ArrayBuffer') return bytes.buffer;
  if (type === 'Buffer') {
    if (typeof Buffer === 'function') return Buffer.from(bytes.buffer);
    wereBuffers.add(bytes);
    return bytes;
  }
  const View: unknown = BINARY_TYPES.includes(type) && Reflect.get(globalThis, type);
  if (!View) throw new TypeError(`this runtime has no ${type}`);
  return new (View as new (buffer: ArrayBuffer) => object)(bytes.buffer);
}

export function toBlob(value: object): Uint8Array {
  const type = BINARY_TYPES.indexOf(binaryType(value));
  const bytes = viewedBytes(value);
  // Some SQLite libraries store an empty blob as NULL.
  if (type === 0 && bytes.length > 0 && !isTyped(bytes)) return bytes.slice();
  const blob = new Uint8Array(HEADER_SIZE + bytes.length);
  blob.set([...TYPED, type]);
  blob.set(bytes, HEADER_SIZE);
  return blob;
}

export function fromBlob(blob: Uint8Array): object {
  if (!isTyped(blob)) return blob.slice();
  return makeBinary(BINARY_TYPES[blob[TYPED.length]], blob.slice(HEADER_SIZE));
}

function isTyped(blob: Uint8Array): boolean {
  return TYPED.every((byte, i) => blob[i] === byte);
}
