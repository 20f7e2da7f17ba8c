import { cellIdentity, cellSize, compareCells, type Cell, type KeyCell } from '../../model/cell.js';
import type { TableState } from '../table-state.js';
import {
  dumpKeyed,
  ROW_OVERHEAD,
  type KeyedRow,
  type KeyedTable,
  type PageRequest,
  type PrefixRequest,
} from '../table.js';

const rowSize = ([, key, value]: KeyedRow) => ROW_OVERHEAD + cellSize(key) + cellSize(value);

/** A small dict or set that needs no database. */
export class MemoryKeyedTable implements KeyedTable {
  version = 0;
  bytes = 0;
  readonly #byKey = new Map<string | number, KeyedRow>();
  protected rows: KeyedRow[] = [];

  constructor(private readonly state: TableState) {}

  get size(): number {
    return this.rows.length;
  }

  has(key: KeyCell): boolean {
    return this.rowOf(key) !== undefined;
  }

  get(key: KeyCell): Cell | undefined {
    return this.rowOf(key)?.[2];
  }

  idOf(key: KeyCell): number | undefined {
    return this.rowOf(key)?.[0];
  }

  idAt(index: number): number {
    return this.rows[index][0];
  }

  page({ from, limit, backwards }: PageRequest): KeyedRow[] {
    const edge = this.#countBelow(backwards ? from : from + 1);
    return backwards
      ? this.rows.slice(Math.max(0, edge - limit), edge).reverse()
      : this.rows.slice(edge, edge + limit);
  }

  keysByPrefix({ prefix, after, skip, limit }: PrefixRequest): string[] {
    return this.rows
      .map((row) => row[1])
      .filter((key): key is string => typeof key === 'string' && key.startsWith(prefix))
      .filter((key) => after === undefined || compareCells(key, after) > 0)
      .sort(compareCells)
      .slice(skip, skip + limit);
  }

  add(key: KeyCell, value: Cell): boolean {
    if (this.has(key)) return false;
    this.#push([++this.state.highestId, key, value]);
    return true;
  }

  put(key: KeyCell, value: Cell, edit = false): void {
    const row = this.rowOf(key);
    if (!row) return void this.add(key, value);
    this.bytes += cellSize(value) - cellSize(row[2]);
    row[2] = value;
    this.version++;
    this.state.replaced(edit, () => row[0]);
  }

  rekey(id: number, key: KeyCell): void {
    const row = this.rows[this.#countBelow(id)];
    this.#byKey.delete(cellIdentity(row[1]));
    this.bytes += cellSize(key) - cellSize(row[1]);
    this.#byKey.set(cellIdentity((row[1] = key)), row);
    this.version++;
  }

  move(key: KeyCell, before?: KeyCell): void {
    const [row, next] = [this.rowOf(key)!, before === undefined ? undefined : this.rowOf(before)];
    if (row === next) return;
    this.rows.splice(this.#countBelow(row[0]), 1);
    const tail = [row, ...this.rows.splice(next ? this.#countBelow(next[0]) : this.size)];
    const ids = new Map<number, number>();
    for (const each of tail) {
      ids.set(each[0], (each[0] = ++this.state.highestId));
      this.rows.push(each);
    }
    this.version++;
    this.state.reordered(ids);
  }

  remove(key: KeyCell): boolean {
    const row = this.rowOf(key);
    if (!row) return false;
    this.#byKey.delete(cellIdentity(key));
    this.rows.splice(this.#countBelow(row[0]), 1);
    this.bytes -= rowSize(row);
    this.version++;
    return true;
  }

  clear(): void {
    this.version += this.size;
    this.#byKey.clear();
    this.rows = [];
    this.bytes = 0;
  }

  dump(): Iterable<KeyedRow> {
    return dumpKeyed(this);
  }

  restore(rows: Iterable<Cell[]>): void {
    for (const row of rows) this.#push([...row] as KeyedRow);
  }

  protected rowOf(key: KeyCell): KeyedRow | undefined {
    return this.#byKey.get(cellIdentity(key));
  }

  #push(row: KeyedRow): void {
    this.#byKey.set(cellIdentity(row[1]), row);
    this.rows.push(row);
    this.bytes += rowSize(row);
    this.version++;
  }

  #countBelow(id: number): number {
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rows[middle][0] < id) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
