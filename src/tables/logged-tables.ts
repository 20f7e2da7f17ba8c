// Tables that note each write in their host's log.
import type { Cell, KeyCell } from '../cell.js';
import type { Change, RowName } from './operation-log.js';
import { SqlKeyedTable } from './sql-keyed-table.js';
import { SqlListTable } from './sql-list-table.js';

export class LoggedKeyedTable extends SqlKeyedTable {
  override add(key: KeyCell, value: Cell): boolean {
    const added = super.add(key, value);
    if (added) this.#log({ type: 'put', id: this.lastId, key, value });
    return added;
  }

  override put(key: KeyCell, value: Cell, edit = false): void {
    const { size } = this;
    super.put(key, value, edit);
    if (this.size === size) this.#log({ type: 'put', key, value, edit });
  }

  override remove(key: KeyCell): boolean {
    const removed = super.remove(key);
    if (removed) this.#log({ type: 'delete', keys: [key] });
    return removed;
  }

  override clear(): void {
    const keys = Array.from(this.dump(), (row) => row[1]);
    super.clear();
    if (keys.length > 0) this.#log({ type: 'delete', keys });
  }

  override restore(rows: Iterable<Cell[]>): void {
    super.restore(rows);
    this.logContents();
  }

  /** For rows that came into the table by other means. */
  logContents(): void {
    for (const [id, key, value] of this.dump()) this.#log({ type: 'put', id, key, value });
  }

  #log(change: Change): void {
    this.host.log!.add(this.entry, change);
  }
}

export class LoggedListTable extends SqlListTable {
  /** A reorder clears and restores, but is one operation. */
  #reordering = false;

  override insert(index: number, values: Iterable<Cell>, count: number): void {
    if (count === 0) return;
    const cells = [...values];
    const rows = cells.map((cell, i) => [this.lastId + 1 + i, cell]);
    const next = index < this.size ? this.#nameAt(index) : undefined;
    const previous = next && index > 0 ? this.#nameAt(index - 1) : undefined;
    super.insert(index, cells, count);
    this.#log({ type: 'insert', index, previous, next, rows });
  }

  override replace(index: number, value: Cell, edit = false): void {
    super.replace(index, value, edit);
    this.#log({ type: 'replace', row: this.#nameAt(index), value, edit });
  }

  override remove(index: number, count: number): void {
    this.#removing(index, count, () => super.remove(index, count));
  }

  override clear(): void {
    this.#removing(0, this.#reordering ? 0 : this.size, () => super.clear());
  }

  override reorder(rows: Iterable<Cell[]>): void {
    this.#reordering = true;
    try {
      super.reorder(rows);
    } finally {
      this.#reordering = false;
    }
    this.#log({ type: 'reorder', ids: this.#ids(0, this.size) });
  }

  override restore(rows: Iterable<Cell[]>): void {
    super.restore(rows);
    if (!this.#reordering) this.logContents();
  }

  /** For rows that came into the table by other means. */
  logContents(): void {
    this.#log({ type: 'insert', index: 0, rows: [...this.dump()] });
  }

  #removing(index: number, count: number, remove: () => void): void {
    if (count === 0) return remove();
    const { position } = this.row(index);
    const ids = this.#ids(index, count);
    remove();
    this.#log({ type: 'remove', position, ids });
  }

  #ids(index: number, count: number): number[] {
    return Array.from({ length: count }, (_, i) => this.row(index + i).id);
  }

  #nameAt(index: number): RowName {
    const { id, position } = this.row(index);
    return { id, position };
  }

  #log(change: Change): void {
    this.host.log!.add(this.entry, change);
  }
}
