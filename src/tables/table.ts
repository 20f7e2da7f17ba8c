import type { Cell, KeyCell } from '../model/cell.js';
import { PAGE_ROWS } from '../support/limits.js';

/** How many bytes of rows one read fetches, unless a single row is larger. */
export const PAGE_BYTES = 512 * 1024;

/** The memory of a row apart from its cells, roughly. */
export const ROW_OVERHEAD = 48;

/**
 * Encoded rows, in SQL or in memory. Every row has an id that, but for a `move`, is never used again. A table object
 * and all that it caches are valid for one generation of its connection.
 */
export interface Table {
  readonly size: number;
  /** Rises with every change. */
  readonly version: number;
  clear(): void;
  /** Every row in order, as `restore` takes them. */
  dump(): Iterable<Cell[]>;
  /** Fills an empty table with rows that keep their ids. */
  restore(rows: Iterable<Cell[]>): void;
}

export interface ListRow {
  readonly id: number;
  value: Cell;
  /** Where the row was found, which holds for as long as its table keeps this `layout`. */
  readonly position?: number;
  readonly layout?: object;
}

/** Indexes and counts must be in range. */
export interface ListTable extends Table {
  row(index: number): ListRow;
  /** The present index of a row, or -1. With `mayWrite`, a search may build an index to help. */
  locate(row: ListRow, mayWrite: boolean): number;
  /** The same rows as they are now, wherever they have moved, with `undefined` for those that are gone. */
  reread(rows: ListRow[]): (ListRow | undefined)[];
  insert(index: number, values: Iterable<Cell>, count: number): void;
  /** An `edit` changes the value that is there, instead of putting another in its place. */
  replace(index: number, value: Cell, edit?: boolean): void;
  remove(index: number, count: number): void;
  /** Two rows change places, and keep their ids. */
  swap(index: number, other: number): void;
  /** Takes all the rows of `dump` in a new order. They must not be read from this table meanwhile. */
  reorder(rows: Iterable<Cell[]>): void;
}

export type KeyedRow = [id: number, key: KeyCell, value: Cell];

export interface PageRequest {
  /** The page starts next to this id. */
  from: number;
  limit: number;
  backwards?: boolean;
  /** Without this, every value is null. */
  values?: boolean;
  /** Only keys that are, or are not, in another table of the same connection. */
  join?: { table: KeyedTable; present: boolean };
}

export interface PrefixRequest {
  prefix: string;
  /** The page starts after this key. */
  after?: string;
  skip: number;
  limit: number;
}

/** A dict or a set, in order of insertion, which is the order of ids. A set's values are null. */
export interface KeyedTable extends Table {
  has(key: KeyCell): boolean;
  get(key: KeyCell): Cell | undefined;
  idOf(key: KeyCell): number | undefined;
  idAt(index: number): number;
  page(request: PageRequest): KeyedRow[];
  /** The keys that are text and start with a prefix, by code point. */
  keysByPrefix(request: PrefixRequest): string[];
  /** Does nothing, and returns false, if the key is there. */
  add(key: KeyCell, value: Cell): boolean;
  put(key: KeyCell, value: Cell, edit?: boolean): void;
  /** Where there is a faster way than one by one: `put` for rows of a key and a value, or `add` for those of a key. */
  putAll?(rows: Iterable<Cell[]>): void;
  /** Gives a row a key that no other has. It keeps its id, and so its place. */
  rekey(id: number, key: KeyCell): void;
  /** Puts a key that is there just before another that is, or last. Ids change, and may be those of removed rows. */
  move(key: KeyCell, before?: KeyCell): void;
  remove(key: KeyCell): boolean;
}

export function keyWithId(table: KeyedTable, id: number): KeyCell | undefined {
  const [row] = table.page({ from: id - 1, limit: 1 });
  return row?.[0] === id ? row[1] : undefined;
}

export function* dumpList(table: ListTable): Generator<Cell[]> {
  for (let i = 0; i < table.size; i++) {
    const { id, value } = table.row(i);
    yield [id, value];
  }
}

export function* dumpKeyed(table: KeyedTable): Generator<KeyedRow> {
  for (let from = 0; ;) {
    const page = table.page({ from, limit: PAGE_ROWS, values: true });
    if (page.length === 0) return;
    yield* page;
    from = page[page.length - 1][0];
  }
}
