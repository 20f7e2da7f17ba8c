import { cellSize, type Cell } from '../../model/cell.js';
import type { EventRequest } from '../../model/event-request.js';
import { SortedRows } from '../sorted-rows.js';
import type { TableState } from '../table-state.js';
import { ROW_OVERHEAD } from '../table.js';
import { dumpEvents, type EventRow, type EventTable } from './event-table.js';

type Timed = [id: number, timestamp: number, ...rest: Cell[]];

const byTime = (a: Timed, b: Timed) => a[1] - b[1] || a[0] - b[0];
const rowSize = (row: Cell[]) =>
  row.reduce<number>((sum, cell) => sum + cellSize(cell), ROW_OVERHEAD);

/** A small time series that needs no database. */
export class MemoryEventTable implements EventTable {
  version = 0;
  bytes = 0;
  readonly #byId = new Map<number, Timed>();
  readonly #sorted = new SortedRows(this, byTime, () => [...this.#byId.values()]);

  constructor(private readonly state: TableState) {}

  get size(): number {
    return this.#byId.size;
  }

  add(events: Iterable<Cell[]>): void {
    for (const event of events) this.restore([[++this.state.highestId, ...event]]);
  }

  remove(ids: number[]): void {
    for (const id of ids) {
      const row = this.#byId.get(id);
      if (!row) continue;
      this.#byId.delete(id);
      this.bytes -= rowSize(row);
      this.version++;
    }
  }

  page({ start, end, backwards, after, limit }: EventRequest): EventRow[] {
    const isWanted = ([, timestamp]: Timed) => timestamp >= start && timestamp <= end;
    return this.#sorted.page(after, backwards, limit, isWanted) as EventRow[];
  }

  clear(): void {
    this.remove([...this.#byId.keys()]);
  }

  dump(): Iterable<EventRow> {
    return dumpEvents(this);
  }

  restore(rows: Iterable<Cell[]>): void {
    for (const row of rows as Iterable<Timed>) {
      this.#byId.set(row[0], row);
      this.bytes += rowSize(row);
      this.version++;
    }
  }
}
