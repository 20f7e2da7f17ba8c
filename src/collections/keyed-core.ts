import type { Cell, KeyCell } from '../cell.js';
import { ifStorable } from '../codec/codec.js';
import { describe } from '../describe.js';
import { PAGE_ROWS, type KeyedRow, type KeyedTable, type PageRequest } from '../tables/table.js';
import { Core } from './core.js';
import { DONE, iterate } from './iterator.js';

export type Scan = Pick<PageRequest, 'backwards' | 'values'> & {
  /** The id next to which to start. */
  from?: number;
  /** Only keys that are, or are not, in this other stored collection of the same connection. */
  join?: { core: KeyedCore; present: boolean };
};

/** What the insides of sets and dicts share. */
export abstract class KeyedCore extends Core<KeyedTable> {
  /** The stored form of a key, or `undefined` if it has none and so cannot be here. */
  lookupCell(key: unknown): KeyCell | undefined {
    return ifStorable(() => this.setup.keys.encode(key));
  }

  has(key: unknown): boolean {
    return this.hasCell(this.lookupCell(key));
  }

  hasCell(cell: KeyCell | undefined): boolean {
    return this.store.read((table) => cell !== undefined && table.has(cell));
  }

  delete(key: unknown): boolean {
    const cell = this.lookupCell(key);
    return this.store.write((table) => cell !== undefined && table.remove(cell));
  }

  /** Deletes the keys in the first cells of `rows`, in one write. Returns how many were there. */
  deleteRows(rows: Iterable<Cell[]>): number {
    return this.store.write((table) => {
      const before = table.size;
      for (const [key] of rows) table.remove(key as KeyCell);
      return before - table.size;
    });
  }

  /** Removes the newest row, if there is one, and returns what `read` makes of it. */
  takeNewest<R>(read: (row: KeyedRow) => R): R | typeof DONE {
    return this.store.write((table) => {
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

  /**
   * Follows changes as a built-in's iterator does, by asking for the rows after the last id seen.
   * Pages grow while nothing changes, and start small again when something does.
   */
  scan<R>(tag: string, scan: Scan, map: (row: KeyedRow) => R): ArrayIterator<R> {
    const { backwards, values, join } = scan;
    const last = this.store.state.follow(scan.from ?? (backwards ? NEWEST : 0));
    let page: KeyedRow[] = [];
    let next = 0;
    let source: KeyedTable | undefined;
    let version = 0;

    const fetch = (table: KeyedTable, other?: KeyedTable) => {
      const unchanged = table === source && table.version === version;
      if (!unchanged || next === page.length) {
        const limit = unchanged ? Math.min(PAGE_ROWS, page.length * 4) : 1;
        const joined = other && { table: other, present: join!.present };
        page = table.page({ from: last.current, limit, backwards, values, join: joined });
        [next, source, version] = [0, table, table.version];
      }
    };
    const read = join
      ? (table: KeyedTable) => join.core.store.read((other) => fetch(table, other))
      : fetch;

    // A closed collection refuses now, not at the first step.
    this.store.read(() => {});
    return iterate(tag, () => {
      if (next === page.length || !this.store.isFresh(source, version)) this.store.read(read);
      if (next === page.length) return DONE;
      last.current = page[next][0];
      return map(page[next++]);
    });
  }

  /** The stored keys, in order. */
  cells(join?: Scan['join']): Iterable<KeyCell> {
    return this.scan('', { join }, (row) => row[1]);
  }
}

const NEWEST = Number.MAX_SAFE_INTEGER;
