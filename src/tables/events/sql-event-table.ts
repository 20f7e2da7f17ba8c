import type { Figures } from '../../model/aggregate-functions.js';
import type { Cell } from '../../model/cell.js';
import type { EventRequest } from '../../model/event-request.js';
import type { CatalogueEntry } from '../catalogue-entry.js';
import { lastIdOf, SqlTable, type TableHost } from '../sql-table.js';
import type { TableState } from '../table-state.js';
import { PAGE_BYTES } from '../table.js';
import { conditionSql } from './condition-sql.js';
import { dumpEvents, type EventRow, type EventTable, type FiguresRequest } from './event-table.js';
import { sqlFigures } from './sql-figures.js';

/** A time series in SQL. */
export class SqlEventTable extends SqlTable implements EventTable {
  readonly #insert = `INSERT INTO ${this.name} VALUES (?, ?, ?, ?, ?)`;
  readonly #delete = `DELETE FROM ${this.name} WHERE id = ?`;

  constructor(host: TableHost, entry: CatalogueEntry, state: TableState) {
    super(host, entry, state, lastIdOf(host, entry));
  }

  add(events: Iterable<Cell[]>): void {
    for (const event of events) {
      this.#store([this.lastId + 1, ...event]);
      this.countAdded(1);
    }
  }

  remove(ids: number[]): void {
    const gone = ids.filter((id) => this.sql.run(this.#delete, [id]) > 0);
    if (gone.length === 0) return;
    this.countRemoved(gone.length);
    this.log?.({ type: 'removeEvents', ids: gone });
  }

  page({ start, end, conditions, backwards, payloads, after, limit }: EventRequest): EventRow[] {
    const [beyond, within, order] = backwards ? ['<', '>=', ' DESC'] : ['>', '<=', ''];
    const { where, parameters } = conditionSql(conditions);
    const select = (span: string, bounds: Cell[]) =>
      this.sql.rows(
        `SELECT id, timestamp, metadata, dimensions, ${payloads ? 'payload' : 'NULL'} FROM ${this.name} ` +
          `WHERE ${span}${where} ORDER BY timestamp${order}, id${order} LIMIT ? + 0`,
        [...bounds, ...parameters, limit],
        PAGE_BYTES,
      ) as EventRow[];

    if (!after) return select('timestamp BETWEEN ? AND ?', [start, end]);
    // The ties and the rest are asked for apart, so that each query is one seek in the index.
    const [id, timestamp] = after;
    const ties = select(`timestamp = ? AND id ${beyond} ?`, [timestamp, id]);
    if (ties.length > 0) return ties;
    return select(`timestamp ${beyond} ? AND timestamp ${within} ?`, [
      timestamp,
      backwards ? start : end,
    ]);
  }

  figures(request: FiguresRequest): [number, Figures][] | undefined {
    return this.host.sql.isBorrowed ? undefined : sqlFigures(this.sql, this.name, request);
  }

  override clear(): void {
    if (this.size > 0)
      this.log?.({ type: 'removeEvents', ids: Array.from(this.dump(), ([id]) => id) });
    super.clear();
  }

  dump(): Iterable<EventRow> {
    return dumpEvents(this);
  }

  restore(rows: Iterable<Cell[]>): void {
    for (const row of rows) {
      this.#store(row);
      this.countRemoved(-1);
    }
  }

  override logContents(): void {
    this.log?.({ type: 'addEvents', rows: [...this.dump()] });
  }

  #store(row: Cell[]): void {
    this.sql.run(this.#insert, row);
    this.log?.({ type: 'addEvents', rows: [row] });
  }
}
