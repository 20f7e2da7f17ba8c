/** The bytes that a buffer holds or a view shows, not copied. */
export function viewedBytes(value: object): Uint8Array {
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  if (value.constructor.name !== 'ArrayBuffer') throw new TypeError('a Proxy hides its bytes');
  // Unlike the Uint8Array constructor, this throws for anything but a real buffer.
  return new Uint8Array(new DataView(value as ArrayBuffer).buffer);
}

export function isBytes(data: unknown): data is Uint8Array {
  return ArrayBuffer.isView(data) && Reflect.get(data, Symbol.toStringTag) === 'Uint8Array';
}
