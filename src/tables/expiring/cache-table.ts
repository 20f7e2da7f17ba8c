import type { Cell, KeyCell } from '../../model/cell.js';
import type { KeyedTable } from '../table.js';

export type CacheRow = [id: number, key: KeyCell, value: Cell, expires: number];

export interface Listing {
  by: 'expires' | 'size' | 'key' | 'used';
  backwards?: boolean;
  limit: number;
  /** Only rows that expire after this time. */
  liveAt?: number;
  /** Without this, every value is null. */
  values?: boolean;
}

/**
 * A dict whose rows have an expiry and an order of use. The table has no clock: it holds expired
 * rows like any others. Its pages and its dump are of `CacheRow`s.
 */
export interface CacheTable extends KeyedTable {
  /** The bytes of all values. */
  readonly valueBytes: number;
  find(key: KeyCell): CacheRow | undefined;
  /** Sets the expiry of a row, if it is there. With `used`, it also becomes the one used last. */
  renew(key: KeyCell, expires: number, used: boolean): void;
  /** Makes a row the one used last. That is no change: no one hears of it, and it is not replayed. */
  touch(key: KeyCell): void;
  countExpired(now: number): number;
  listing(request: Listing): CacheRow[];
}
