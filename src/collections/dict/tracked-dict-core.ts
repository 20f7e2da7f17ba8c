import { bytesOf, cellIdentity, type Cell, type KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import type { KeyedTable } from '../../tables/table.js';
import type { Edit, HeldRow } from '../tracking/held-row.js';
import { trackerFor } from '../tracking/tracker-for.js';
import { Tracker } from '../tracking/tracker.js';
import { WatchedKeyed } from '../tracking/watched-tables.js';
import { DictCore, entriesOf, pairOfEntry } from './dict-core.js';

/** Rows go by their keys, so an object follows its key through an import too. */
class DictTracker extends Tracker<KeyedTable, KeyCell> {
  protected override get hasIds(): boolean {
    return false;
  }

  losing(_table: KeyedTable, key: KeyCell): void {
    this.letGo(cellIdentity(key));
  }

  protected reread(table: KeyedTable, rows: HeldRow<KeyCell>[]): (Cell | undefined)[] {
    return rows.map((row) => table.get(row.locator));
  }

  protected rewrite(table: KeyedTable, edits: Edit<KeyCell>[]): void {
    this.rewriteEach(table, edits, (row, cell) => table.put(row.locator, cell, true));
  }

  protected watch(table: KeyedTable): KeyedTable {
    return new WatchedKeyed(table, this);
  }

  protected label(_table: KeyedTable, row: HeldRow<KeyCell>): string {
    return `the value of the key ${describe(this.setup.keys.decode(row.locator))}`;
  }
}

/** A dict whose values are the program's own objects. */
export class TrackedDictCore extends DictCore {
  override readonly tracker: DictTracker = trackerFor(DictTracker, this.storage, this.setup);

  override rows(): Iterable<Cell[]> {
    this.saveEdits();
    return super.rows();
  }

  override get(key: KeyCell | undefined, fallback?: unknown): unknown {
    const { tracker, storage } = this;
    if (key !== undefined && tracker.isFresh() && storage.isOpen) {
      const known = tracker.known(tracker.rows.get(cellIdentity(key)));
      if (known) return known;
    }
    return storage.read((table) => {
      const cell = key === undefined ? undefined : table.get(key);
      return cell === undefined ? fallback : this.own(key!, cell);
    });
  }

  override set(key: KeyCell, value: unknown, edit = false): void {
    const cell = this.setup.values.encode(value);
    this.storage.write((table) => this.#put(table, key, value, cell, edit));
  }

  override own(key: KeyCell, cell: Cell): unknown {
    const name = cellIdentity(key);
    return (
      this.tracker.find(name, key, cell) ??
      this.tracker.hold(name, key, this.copyOf(key, cell), cell)
    );
  }

  override readValue(_id: number, key: KeyCell, cell: Cell): unknown {
    return this.own(key, cell);
  }

  override extend(source: unknown): void {
    const { keys, values } = this.setup;
    this.storage.checkWritable();
    const entries = Array.from(entriesOf(source), (entry) => {
      const [key, value] = pairOfEntry(entry);
      return { key: keys.encode(key), value };
    });
    const cells = entries.map(({ value }) => values.encode(value));
    this.storage.write(
      (table) => entries.forEach(({ key, value }, i) => this.#put(table, key, value, cells[i])),
      bytesOf(cells),
    );
  }

  #put(table: KeyedTable, key: KeyCell, value: unknown, cell: Cell, edit = false): void {
    table.put(key, cell, edit);
    this.tracker.give(cellIdentity(key), key, value, cell);
  }
}
