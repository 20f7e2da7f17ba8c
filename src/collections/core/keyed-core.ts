import { ifStorable } from '../../codec/codec.js';
import type { Cell, KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import type { KeyedRow, KeyedTable, PageRequest } from '../../tables/table.js';
import { Core } from './core.js';
import { DONE } from './iterator.js';
import { scanPages, type SKIP } from './scan-pages.js';

export type Scan = Pick<PageRequest, 'backwards' | 'values'> & {
  /** The id next to which to start. */
  from?: number;
  /** Is shown each page before its rows are taken. */
  onPage?: (rows: KeyedRow[]) => void;
  /** Only keys that are, or are not, in this other stored collection of the same connection. */
  join?: { core: KeyedCore; present: boolean };
};

/** What the insides of sets and dicts share. */
export abstract class KeyedCore<T extends KeyedTable = KeyedTable> extends Core<T> {
  /** The stored form of a key, or `undefined` if it has none and so cannot be here. */
  lookupCell(key: unknown): KeyCell | undefined {
    return ifStorable(() => this.setup.keys.encode(key));
  }

  has(key: unknown): boolean {
    return this.hasCell(this.lookupCell(key));
  }

  hasCell(cell: KeyCell | undefined): boolean {
    return this.storage.read((table) => cell !== undefined && table.has(cell));
  }

  delete(key: unknown): boolean {
    const cell = this.lookupCell(key);
    return this.storage.write((table) => cell !== undefined && table.remove(cell));
  }

  /** Deletes the keys in the first cells of `rows`, in one write. Returns how many were there. */
  deleteRows(rows: Iterable<Cell[]>): number {
    return this.storage.write((table) => {
      const before = table.size;
      for (const [key] of rows) table.remove(key as KeyCell);
      return before - table.size;
    });
  }

  /** Removes the newest row, if there is one, and returns what `read` makes of it. */
  takeNewest<R>(read: (row: KeyedRow) => R): R | typeof DONE {
    return this.storage.write((table) => {
      const [row] = table.page({ from: NEWEST, limit: 1, backwards: true, values: true });
      if (!row) return DONE;
      const result = read(row);
      table.remove(row[1]);
      return result;
    });
  }

  keyOf(cell: KeyCell): unknown {
    try {
      return this.present(this.setup.keys.decode(cell));
    } catch (cause) {
      throw this.unreadable(`the key stored as ${describe(cell)}`, cause);
    }
  }

  /** The rows in order of insertion. */
  scan<R>(tag: string, scan: Scan, map: (row: KeyedRow) => R | typeof SKIP): ArrayIterator<R> {
    const { backwards, values, join } = scan;
    const last = this.storage.state.follow(scan.from ?? (backwards ? NEWEST : 0));
    const fetch = (table: KeyedTable, limit: number) => {
      const request = { from: last.current, limit, backwards, values };
      const rows = join
        ? join.core.storage.read((other) =>
            table.page({ ...request, join: { table: other, present: join.present } }),
          )
        : table.page(request);
      scan.onPage?.(rows);
      return rows;
    };
    return scanPages(this.storage, tag, fetch, (row) => {
      last.current = row[0];
      return map(row);
    });
  }

  /** The stored keys, in order. */
  cells(join?: Scan['join']): Iterable<KeyCell> {
    return this.scan('', { join }, (row) => row[1]);
  }
}

const NEWEST = Number.MAX_SAFE_INTEGER;
