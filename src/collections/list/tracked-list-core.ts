import { sameCell, type Cell } from '../../model/cell.js';
import { checkIterable } from '../../support/iterables.js';
import { SqlTable } from '../../tables/sql-table.js';
import type { ListRow, ListTable } from '../../tables/table.js';
import type { Rows } from '../core/fill-in-batches.js';
import { DONE, iterate } from '../core/iterator.js';
import type { Edit, HeldRow } from '../tracking/held-row.js';
import { trackerFor } from '../tracking/tracker-for.js';
import { Tracker } from '../tracking/tracker.js';
import { WatchedList } from '../tracking/watched-tables.js';
import { ListCore, rowOf } from './list-core.js';
import { rearrange } from './rearrange.js';

class ListTracker extends Tracker<ListTable, ListRow> {
  /** The rows that were read by index in the epoch `#indexedIn`, since any last moved. */
  readonly #byIndex = new Map<number, HeldRow<ListRow>>();
  #indexedIn = 0;
  /** The id of the row that an object last had. */
  readonly formerIds = new WeakMap<object, number>();

  at(index: number): HeldRow<ListRow> | undefined {
    const row = this.#indexedIn === this.epoch ? this.#byIndex.get(index) : undefined;
    return row?.isHeld ? row : undefined;
  }

  remember(index: number, { id }: ListRow): void {
    const row = this.rows.get(id);
    if (this.#indexedIn !== this.epoch) this.moved();
    if (row) this.#byIndex.set(index, row);
  }

  moved(): void {
    if (this.#byIndex.size > 0) this.#byIndex.clear();
    this.#indexedIn = this.epoch;
  }

  losing(table: ListTable, index: number, count: number): void {
    for (let i = 0; i < count && this.rows.size > 0; i++) {
      const { id } = table.row(index + i);
      const row = this.rows.get(id);
      if (row) this.formerIds.set(row.value, id);
      this.letGo(id);
    }
  }

  override letAllGo(): void {
    super.letAllGo();
    this.moved();
  }

  /** Where this very object is, in ascending order. */
  indexesOf(table: ListTable, value: unknown): number[] {
    const rows = this.rows.having(value);
    this.catchUpAll(table, rows);
    this.reread(table, rows);
    const indexes = rows.filter((row) => row.isHeld).map((row) => table.locate(row.locator, false));
    return indexes.filter((index) => index >= 0).sort((a, b) => a - b);
  }

  protected reread(table: ListTable, rows: HeldRow<ListRow>[]): (Cell | undefined)[] {
    // A replay may have given the row another id than its locator has.
    const locators = rows.map(({ name, locator }) => ({ ...locator, id: name as number }));
    return table.reread(locators).map((found, i) => found && (rows[i].locator = found).value);
  }

  protected rewrite(table: ListTable, edits: Edit<ListRow>[]): void {
    this.rewriteEach(table, edits, (row, cell) =>
      table.replace(table.locate(row.locator, false), cell, true),
    );
  }

  protected watch(table: ListTable): ListTable {
    return new WatchedList(table, this);
  }

  protected label(table: ListTable, row: HeldRow<ListRow>): string {
    return `item ${table.locate(row.locator, false)}`;
  }
}

/** A list whose items are the program's own objects. */
export class TrackedListCore extends ListCore {
  override readonly tracker: ListTracker = trackerFor(ListTracker, this.storage, this.setup);

  override rows(): Iterable<Cell[]> {
    this.saveEdits();
    return super.rows();
  }

  /** An item is taken inside the call that read its row, before a listener can change that. */
  override scan<R>(map: (row: ListRow, index: number) => R, first = 0, step = 1): ArrayIterator<R> {
    this.storage.checkOpen();
    let index = first - step;
    const read = (table: ListTable) => {
      const row = rowOf(table, index + step);
      return row ? map(row, (index += step)) : DONE;
    };
    return iterate('Array Iterator', () => this.storage.read(read));
  }

  override get(index: number): unknown {
    const { tracker, storage } = this;
    const known = tracker.isFresh() && storage.isOpen && tracker.known(tracker.at(index));
    if (known) return known;
    return storage.read((table) => {
      const row = rowOf(table, index);
      const item = row && this.own(row, index);
      if (row) tracker.remember(index, row);
      return item;
    });
  }

  override keep(table: ListTable, index: number, items: unknown[]): void {
    items.forEach((item, i) => {
      if (Object(item) !== item) return;
      const row = table.row(index + i);
      this.tracker.give(row.id, row, item, row.value);
    });
  }

  /**
   * Other processes and tabs know an object by its row's id. So an object that is moved, as in a swap,
   * takes its id along, or their edit of the one that was here would overwrite it.
   */
  override assign(table: ListTable, index: number, cell: Cell, item: unknown): void {
    const { tracker } = this;
    const isShared = Object(item) === item && !this.storage.isDerived;
    const count = isShared ? tracker.rows.countHaving(item) : 0;
    const [from = index] = count === 1 ? tracker.indexesOf(table, item) : [];
    const formerId = isShared && count === 0 ? tracker.formerIds.get(item as object) : undefined;
    if (from !== index) {
      table.swap(index, from);
      table.replace(from, cell);
      this.keep(table, from, [item]);
      if (!sameCell(table.row(index).value, cell)) table.replace(index, cell, true);
    } else if (formerId !== undefined && formerId !== table.row(index).id) {
      table.remove(index, 1);
      table.insert(index, [cell], 1);
    } else {
      table.replace(index, cell);
    }
    this.keep(table, index, [item]);
  }

  /** Objects that stay, as after a `filter` or a `toSorted`, keep their rows. */
  override replaceRange(
    table: ListTable,
    first: number,
    count: number,
    rows: Rows,
    items: unknown[] = [],
  ): void {
    const objectAt = (index: number) => this.tracker.rows.get(table.row(index).id)?.value;
    const old =
      this.tracker.rows.size > 0
        ? Array.from({ length: count }, (_, i) => objectAt(first + i))
        : [];
    const isUnique = this.storage.read((own) => own instanceof SqlTable && own.hasUniqueIndex);
    rearrange(
      table,
      { first, count, old, isUnique },
      items,
      Array.from(rows, ([cell]) => cell),
    );
    this.keep(table, first, items);
  }

  override extend(source: unknown): void {
    checkIterable('The items of a list', source);
    this.storage.checkWritable();
    this.insert((length) => length, [...source]);
  }

  override own(row: ListRow, index: number): unknown {
    const { id, value } = row;
    return (
      this.tracker.find(id, row, value) ??
      this.tracker.hold(id, row, this.copyOf(row, index), value)
    );
  }

  override itemOf(row: ListRow, index: number): unknown {
    return this.own(row, index);
  }

  /** An object that is in the list is found where it is itself, and not where an equal one is. */
  override find(value: unknown, first: number, end: number, step = 1): number {
    if (Object(value) !== value) return super.find(value, first, end, step);
    const own = this.storage.read((table) => this.tracker.indexesOf(table, value));
    if (own.length === 0) return super.find(value, first, end, step);
    if (step > 0) return own.find((index) => index >= first && index < end) ?? -1;
    return own.findLast((index) => index <= first && index > end) ?? -1;
  }

  override holds(row: ListRow, index: number, matches: (cell: Cell) => boolean): boolean {
    const held = this.tracker.rows.get(row.id);
    const value = held ? this.tracker.codec.currentCell(held) : row.value;
    if (value === undefined) return false;
    const isEdited = held !== undefined && value !== held.cell;
    return super.holds(isEdited ? { ...row, value } : row, index, matches);
  }
}
