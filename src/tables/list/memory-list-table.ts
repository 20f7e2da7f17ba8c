import { cellSize, type Cell } from '../../model/cell.js';
import type { TableState } from '../table-state.js';
import { dumpList, ROW_OVERHEAD, type ListRow, type ListTable } from '../table.js';

/** A small list that needs no database. */
export class MemoryListTable implements ListTable {
  version = 0;
  bytes = 0;
  #rows: ListRow[] = [];
  /** The index of each id, until rows come or go. */
  #indexes: Map<number, number> | undefined;

  constructor(private readonly state: TableState) {}

  get size(): number {
    return this.#rows.length;
  }

  row(index: number): ListRow {
    return this.#rows[index];
  }

  locate({ id }: ListRow): number {
    this.#indexes ??= new Map(this.#rows.map((row, index) => [row.id, index]));
    return this.#indexes.get(id) ?? -1;
  }

  reread(rows: ListRow[]): (ListRow | undefined)[] {
    return rows.map((row) => this.#rows[this.locate(row)]);
  }

  insert(index: number, values: Iterable<Cell>): void {
    const tail = this.#rows.splice(index);
    for (const value of values) this.#push(++this.state.highestId, value);
    for (const row of tail) this.#rows.push(row);
  }

  replace(index: number, value: Cell, edit = false): void {
    const row = this.#rows[index];
    this.bytes += cellSize(value) - cellSize(row.value);
    row.value = value;
    this.version++;
    this.state.replaced(edit, () => row.id);
  }

  remove(index: number, count: number): void {
    this.#indexes = undefined;
    for (const { value } of this.#rows.splice(index, count)) {
      this.bytes -= ROW_OVERHEAD + cellSize(value);
      this.version++;
    }
  }

  swap(index: number, other: number): void {
    const rows = this.#rows;
    [rows[index], rows[other]] = [rows[other], rows[index]];
    this.#indexes = undefined;
    this.version++;
  }

  clear(): void {
    this.remove(0, this.size);
  }

  reorder(rows: Iterable<Cell[]>): void {
    const all = [...rows];
    this.clear();
    this.restore(all);
  }

  dump(): Iterable<Cell[]> {
    return dumpList(this);
  }

  restore(rows: Iterable<Cell[]>): void {
    for (const [id, value] of rows) this.#push(id as number, value);
  }

  #push(id: number, value: Cell): void {
    this.#indexes = undefined;
    this.#rows.push({ id, value });
    this.bytes += ROW_OVERHEAD + cellSize(value);
    this.version++;
  }
}
