import type { Cell } from '../../model/cell.js';
import type { RowName } from '../operation-log.js';
import { SqlListTable } from './sql-list-table.js';

/** A list that logs its writes. It is a class of its own, since naming the rows takes extra reads. */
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
    this.log!({ type: 'insert', index, previous, next, rows });
  }

  override replace(index: number, value: Cell, edit = false): void {
    super.replace(index, value, edit);
    this.log!({ type: 'replace', row: this.#nameAt(index), value, edit });
  }

  override remove(index: number, count: number): void {
    this.#removing(index, count, () => super.remove(index, count));
  }

  override swap(index: number, other: number): void {
    const rows = [this.#nameAt(index), this.#nameAt(other)];
    super.swap(index, other);
    this.log!({ type: 'swap', rows });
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
    this.log!({ type: 'reorder', ids: this.#ids(0, this.size) });
  }

  override restore(rows: Iterable<Cell[]>): void {
    super.restore(rows);
    if (!this.#reordering) this.logContents();
  }

  override logContents(): void {
    this.log!({ type: 'insert', index: 0, rows: [...this.dump()] });
  }

  #removing(index: number, count: number, remove: () => void): void {
    if (count === 0) return remove();
    const { position } = this.row(index);
    const ids = this.#ids(index, count);
    remove();
    this.log!({ type: 'remove', position, ids });
  }

  #ids(index: number, count: number): number[] {
    return Array.from({ length: count }, (_, i) => this.row(index + i).id);
  }

  #nameAt(index: number): RowName {
    const { id, position } = this.row(index);
    return { id, position };
  }
}
