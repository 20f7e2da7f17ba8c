import { compareCells, type Cell, type KeyCell } from '../../model/cell.js';
import { MemoryKeyedTable } from '../keyed/memory-keyed-table.js';
import type { CacheRow, CacheTable, Listing } from './cache-table.js';

/** A row gets its expiry and `used` from the `renew` that follows its `put`. */
type UsedRow = [...CacheRow, used: number];

function byteLength(value: Cell): number {
  if (value === null) return 0;
  return (typeof value === 'object' ? value : new TextEncoder().encode(String(value))).length;
}

const ORDERS: Record<Listing['by'], (row: UsedRow) => KeyCell> = {
  key: (row) => row[1],
  size: (row) => byteLength(row[2]),
  expires: (row) => row[3],
  used: (row) => row[4],
};

/** A small cache that needs no database. */
export class MemoryCacheTable extends MemoryKeyedTable implements CacheTable {
  #uses = 0;

  get valueBytes(): number {
    return this.rows.reduce((sum, row) => sum + byteLength(row[2]), 0);
  }

  find(key: KeyCell): CacheRow | undefined {
    return this.rowOf(key) as CacheRow | undefined;
  }

  renew(key: KeyCell, expires: number, used: boolean): void {
    const row = this.find(key);
    if (!row) return;
    row[3] = expires;
    if (used) this.touch(key);
    this.version++;
  }

  touch(key: KeyCell): void {
    (this.rowOf(key) as Cell[])[4] = ++this.#uses;
  }

  countExpired(now: number): number {
    return this.#rows.filter((row) => row[3] <= now).length;
  }

  listing({ by, backwards, limit, liveAt = -Infinity }: Listing): CacheRow[] {
    const rows = this.#rows
      .filter((row) => row[3] > liveAt)
      .map((row) => ({ row, rank: ORDERS[by](row) }))
      .sort((a, b) => compareCells(a.rank, b.rank))
      .map(({ row }) => row.slice(0, 4) as CacheRow);
    return (backwards ? rows.reverse() : rows).slice(0, limit);
  }

  get #rows(): UsedRow[] {
    return this.rows as Cell[][] as UsedRow[];
  }
}
