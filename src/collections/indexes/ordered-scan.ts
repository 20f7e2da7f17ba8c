import type { KeyCell } from '../../model/cell.js';
import { ALL_ROWS } from '../../support/limits.js';
import {
  countRows,
  orderedPage,
  rowsWhere,
  type Clause,
  type OrderedRow,
  type Ordering,
} from '../../tables/indexes/ordered-query.js';
import { SqlTable } from '../../tables/sql-table.js';
import type { Table } from '../../tables/table.js';
import type { Core } from '../core/core.js';
import { scanPages, SKIP } from '../core/scan-pages.js';
import { compareKeys, isInRange, selectionOf, type Range } from './key-order.js';

/** One order of a collection's rows. */
export interface Order {
  ordering(table: SqlTable): Ordering;
  /** What SQL must pass over. */
  filter?: Clause;
  /** Picks the few rows whose keys SQL cannot tell, if there can be any. */
  unknown(ordering: Ordering): Clause | undefined;
  keyOf(row: OrderedRow): KeyCell[] | undefined;
  /** Whether an edit that is not yet stored has taken the row out of the range. */
  hasLeft?(row: OrderedRow, range: Range): boolean;
}

interface Placed {
  row: OrderedRow;
  key?: KeyCell[];
  /** SQL does not find it. */
  isLoose?: boolean;
}

/** Reads the rows of a range. Those that SQL cannot place, and all of a table in memory, are placed here. */
export class OrderedScan {
  #loose: { table: Table; version: number; rows: Placed[] } | undefined;

  constructor(
    private readonly core: Core,
    private readonly order: Order,
  ) {}

  count(range: Range): number {
    const all = this.core.storage.read((table) => {
      const stored =
        table instanceof SqlTable ? countRows(table.sql, ...this.#query(table, range)) : 0;
      return stored + this.looseIn(table).filter(({ key }) => isInRange(key!, range)).length;
    });
    return Math.max(0, Math.min(all - range.skip, range.limit));
  }

  /** A row that the loop moves further along the order does not come again. */
  iterate<R>(range: Range, map: (row: OrderedRow) => R): ArrayIterator<R> {
    const { storage, tracker, setup } = this.core;
    const nameOf = (row: OrderedRow) => row[setup.kind === 'list' ? 1 : 0];
    const compare = (a: Placed, b: Placed) =>
      (range.backwards ? -1 : 1) *
      (compareKeys(this.#keyOf(a), this.#keyOf(b)) || a.row[0] - b.row[0]);
    const given = new Set<unknown>();
    let { skip, limit: left } = range;
    let { changes } = storage.state;
    let last: Placed | undefined;
    let lastStored: OrderedRow | undefined;

    const fetch = (table: Table, most: number): Placed[] => {
      if (left === 0) return [];
      if (last && changes !== storage.state.changes) given.add(nameOf(last.row));
      ({ changes } = storage.state);
      const loose = this.looseIn(table).filter(
        (each) => isInRange(each.key!, range) && (!last || compare(each, last) > 0),
      );
      const skipped = last || loose.length > 0 ? 0 : Math.min(skip, ALL_ROWS);
      const page = { after: lastStored, skip: skipped, limit: Math.min(most, left + skip) };
      const stored =
        table instanceof SqlTable ? orderedPage(table.sql, ...this.#query(table, range), page) : [];
      skip -= skipped;
      const rows: Placed[] = stored.map((row) => ({ row }));
      if (loose.length === 0) return rows;
      const end = rows.at(-1);
      return rows
        .concat(end ? loose.filter((each) => compare(each, end) < 0) : loose)
        .sort(compare);
    };
    return scanPages(storage, 'Array Iterator', fetch, (placed) => {
      const { row, isLoose } = (last = placed);
      if (!isLoose) lastStored = row;
      if (left === 0 || given.has(nameOf(row)) || this.order.hasLeft?.(row, range)) return SKIP;
      if (skip > 0) return (skip--, SKIP);
      // The edits of tracked objects are stored later, many at once.
      if (tracker) given.add(nameOf(row));
      left--;
      return map(row);
    });
  }

  /** Use it inside a read. */
  looseIn(table: Table): Placed[] {
    const { version } = table;
    if (this.#loose?.table === table && this.#loose.version === version) return this.#loose.rows;
    let found: Iterable<OrderedRow> = [];
    if (table instanceof SqlTable) {
      const ordering = this.order.ordering(table);
      const clause = this.order.unknown(ordering);
      if (clause) found = rowsWhere(table.sql, ordering, clause);
    } else if (this.core.setup.kind !== 'list') {
      found = table.dump() as Iterable<OrderedRow>;
    }
    const rows = Array.from(found, (row) => ({ row, key: this.order.keyOf(row), isLoose: true }));
    return (this.#loose = { table, version, rows: rows.filter(({ key }) => key) }).rows;
  }

  #keyOf(placed: Placed): KeyCell[] {
    return (placed.key ??= this.order.keyOf(placed.row) ?? []);
  }

  #query(table: SqlTable, range: Range) {
    const ordering = this.order.ordering(table);
    const selection = selectionOf(ordering.columns, range);
    if (this.order.filter) selection.filters.push(this.order.filter);
    return [ordering, selection] as const;
  }
}
