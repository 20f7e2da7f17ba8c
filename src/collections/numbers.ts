import { describe } from '../support/describe.js';

/** ECMAScript's ToIntegerOrInfinity. */
export function toInteger(value: unknown): number {
  return Math.trunc(+(value as number)) || 0;
}

/** An index argument of `slice` or `fill`: negative counts from the end, and it is clamped. */
export function clampIndex(value: unknown, length: number, whenAbsent = 0): number {
  if (value === undefined) return whenAbsent;
  const index = toInteger(value);
  return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
}

/** Python's methods take whole numbers, and coerce nothing. */
export function checkInteger(what: string, value: unknown): asserts value is number {
  if (typeof value !== 'number') {
    throw new TypeError(`${what} must be a number, not ${describe(value)}.`);
  }
  if (Math.trunc(value) !== value) throw new RangeError(`${what} must be whole, not ${value}.`);
}

/** A Python index: negative counts from the end, and out of range is an error. */
export function resolveIndex(method: string, index: unknown, length: number): number {
  checkInteger(`The index of ${method}()`, index);
  if (index >= -length && index < length) return index < 0 ? index + length : index + 0;
  throw new RangeError(`${method}(): index ${index} is out of range for ${length} items.`);
}

/** The array index that a property key stands for, or -1. */
export function toIndex(key: string | symbol): number {
  if (typeof key !== 'string') return -1;
  let index = 0;
  for (let i = 0; i < key.length; i++) {
    const digit = key.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9 || (i > 0 && index === 0)) return -1;
    index = index * 10 + digit;
  }
  return key !== '' && index < 2 ** 32 - 1 ? index : -1;
}
