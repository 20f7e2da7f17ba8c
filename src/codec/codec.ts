import type { Cell, KeyCell } from '../model/cell.js';
import { CodecError, StorageError } from '../support/errors.js';

/** List items and dict values, to their stored form and back. */
export interface ValueCodec<T = unknown> {
  /** Equal for codecs that read each other's cells. */
  readonly identity: unknown;
  encode(value: T): Cell;
  decode(cell: Cell): T;
  /** The same for many cells, where that is faster. It never throws, but may give `undefined`. */
  decodeAll?(cells: Cell[]): T[] | undefined;
  /** A test for the cells that hold any of `values`, by SameValueZero for primitives. */
  matcher(values: Iterable<unknown>): (cell: Cell) => boolean;
}

/** Dict keys and set members, which are equal exactly when their stored forms are. */
export interface KeyCodec<T = unknown> {
  readonly identity: unknown;
  encode(key: T): KeyCell;
  decode(cell: KeyCell): T;
}

/** Returns `undefined` where `encode` refuses, since what cannot be stored is never found. */
export function ifStorable<R>(encode: () => R): R | undefined {
  try {
    return encode();
  } catch (error) {
    if (error instanceof CodecError) return undefined;
    if (error instanceof StorageError && error.code === 'TOO_BIG') return undefined;
    throw error;
  }
}

/** Text that UTF-8, a C string or a decoder that drops a BOM would not give back unchanged. */
export const UNSAFE_TEXT = /^\uFEFF|[\0\p{Surrogate}]/u;
