import { bytesOf, cellSize, type Cell } from '../../model/cell.js';
import { checkIterable, mapLazily } from '../../support/iterables.js';
import { MAX_LIST_LENGTH } from '../../support/limits.js';
import { PAGE_BYTES, type ListRow, type ListTable } from '../../tables/table.js';
import { Core, findCore } from '../core/core.js';
import type { Rows } from '../core/fill-in-batches.js';
import { scanPages } from '../core/scan-pages.js';
import type { Setup } from '../core/setup.js';

export function checkLength(length: number): void {
  if (length <= MAX_LIST_LENGTH) return;
  throw new RangeError(
    `A list of ${length} items is over the limit of ${MAX_LIST_LENGTH}. For sparse data, use a PDict.`,
  );
}

/** The cells of `count` gaps, which read as `undefined` whatever the serializer. */
export function* gaps(count: number): Generator<Cell> {
  while (count-- > 0) yield null;
}

/** Roughly the bytes of a row that holds next to nothing. */
const EMPTY_ROW_BYTES = 64;

export class ListCore extends Core<ListTable> {
  static rowsOf(setup: Setup, source: unknown): Iterable<Cell[]> {
    const other = findCore(source);
    if (other instanceof ListCore && other.setup.values.identity === setup.values.identity) {
      return other.rows();
    }
    checkIterable('The items of a list', source);
    return mapLazily(source, (item) => [setup.values.encode(item)]);
  }

  static fill(table: ListTable, rows: Rows): void {
    insertRows(table, table.size, rows);
  }

  rows(): Iterable<Cell[]> {
    return this.scan((row) => [row.value]);
  }

  contents(): Iterable<unknown> {
    return this.scan((row, index) => this.own(row, index));
  }

  /** Goes by index and checks the length at each step, as an array's iterator does. */
  scan<R>(map: (row: ListRow, index: number) => R, first = 0, step = 1): ArrayIterator<R> {
    let index = first - step;
    const fetch = (table: ListTable, limit: number) => {
      const rows: ListRow[] = [];
      for (let bytes = 0; rows.length < limit && bytes < PAGE_BYTES;) {
        const row = rowOf(table, index + step * (rows.length + 1));
        if (!row) break;
        rows.push(row);
        bytes += cellSize(row.value);
      }
      return rows;
    };
    return scanPages(this.storage, 'Array Iterator', fetch, (row) => map(row, (index += step)));
  }

  rowAt(index: number): ListRow | undefined {
    return this.storage.read((table) => rowOf(table, index));
  }

  /** The item as a read gives it, or `undefined` out of range. */
  get(index: number): unknown {
    const row = this.rowAt(index);
    return row && this.itemOf(row, index);
  }

  /** Beyond the end, this leaves gaps. */
  set(index: number, value: unknown): void {
    checkLength(index + 1);
    const cell = this.setup.values.encode(value);
    const missing = this.storage.isInMemory ? index - this.size : 0;
    this.storage.write((table) => {
      if (index < table.size) return this.assign(table, index, cell, value);
      table.insert(table.size, gaps(index - table.size), index - table.size);
      table.insert(index, [cell], 1);
      this.keep(table, index, [value]);
    }, missing * EMPTY_ROW_BYTES);
  }

  /** Puts `item`, which is stored as `cell`, in the place of another. */
  assign(table: ListTable, index: number, cell: Cell, _item: unknown): void {
    table.replace(index, cell);
  }

  /** Puts `rows` in the place of `count` items. A tracked list is given their `items` too. */
  replaceRange(
    table: ListTable,
    first: number,
    count: number,
    rows: Rows,
    _items?: unknown[],
  ): void {
    table.remove(first, count);
    insertRows(table, first, rows);
  }

  resize(length: number): void {
    checkLength(length);
    const missing = this.storage.isInMemory ? length - this.size : 0;
    this.storage.write((table) => {
      const { size } = table;
      if (length === 0) table.clear();
      else if (length < size) table.remove(length, size - length);
      else table.insert(size, gaps(length - size), length - size);
    }, missing * EMPTY_ROW_BYTES);
  }

  encodeAll(items: unknown[]): Cell[] {
    return items.map((item) => this.setup.values.encode(item));
  }

  /** Inserts at the index that `where` picks for the list's length. Returns the new length. */
  insert(where: (length: number) => number, items: unknown[]): number {
    const cells = this.encodeAll(items);
    return this.storage.write((table) => {
      checkLength(table.size + cells.length);
      const index = where(table.size);
      table.insert(index, cells, cells.length);
      this.keep(table, index, items);
      return table.size;
    }, bytesOf(cells));
  }

  /** These items have just been written, from `index` on. A tracked list holds on to them. */
  keep(_table: ListTable, _index: number, _items: unknown[]): void {}

  /** Removes and returns the item that `where` picks, unless the list is empty. */
  take(where: (length: number) => number): unknown {
    return this.storage.write((table) => {
      if (table.size === 0) return undefined;
      const index = where(table.size);
      const item = this.present(this.own(table.row(index), index));
      table.remove(index, 1);
      return item;
    });
  }

  /** The indexes from `first`, by `step` and short of `end`, whose items equal `value`. */
  *matching(value: unknown, first: number, end: number, step = 1): Generator<number> {
    const matches = this.setup.values.matcher([value]);
    for (let index = first; step > 0 ? index < end : index > end; index += step) {
      const row = this.rowAt(index);
      if (row && this.holds(row, index, matches)) yield index;
    }
  }

  /** How many items equal `value`. */
  count(value: unknown): number {
    return this.storage.read(({ size }) => {
      let count = 0;
      for (const _ of this.matching(value, 0, size)) count++;
      return count;
    });
  }

  /** The first of `matching`, or -1. */
  find(value: unknown, first: number, end: number, step = 1): number {
    const [index = -1] = this.matching(value, first, end, step);
    return index;
  }

  holds(row: ListRow, index: number, matches: (cell: Cell) => boolean): boolean {
    try {
      return matches(row.value);
    } catch (cause) {
      throw this.unreadable(`item ${index}`, cause);
    }
  }

  copyOf(row: ListRow, index: number): unknown {
    return this.decode(row.value, () => `item ${index}`);
  }

  /** An item that is the caller's to change: a copy, or the object that is tracked. */
  own(row: ListRow, index: number): unknown {
    return this.copyOf(row, index);
  }

  itemOf(row: ListRow, index: number): unknown {
    if (this.setup.reads !== 'live') return this.present(this.copyOf(row, index));
    const decode = () => this.copyOf(row, index);
    let last = row;
    return this.readLive(row.id, row.value, decode, (table, id, mayWrite) => {
      const at = table.locate({ ...last, id }, mayWrite);
      if (at < 0) return undefined;
      last = table.row(at);
      return { value: last.value, edit: (cell) => table.replace(at, cell, true) };
    });
  }
}

function insertRows(table: ListTable, index: number, rows: Rows): void {
  checkLength(table.size + rows.count);
  table.insert(
    index,
    mapLazily(rows, (row) => row[0]),
    rows.count,
  );
}

export function rowOf(table: ListTable, index: number): ListRow | undefined {
  return index >= 0 && index < table.size ? table.row(index) : undefined;
}
