import { Spool } from '../../connection/scratch/spool.js';
import type { Cell } from '../../model/cell.js';
import type { StoredEvent } from '../../model/event-arguments.js';
import { meets } from '../../model/event-conditions.js';
import type { EventRequest } from '../../model/event-request.js';
import { checkIterable, mapLazily } from '../../support/iterables.js';
import { EVERY_EVENT, type EventRow, type EventTable } from '../../tables/events/event-table.js';
import { Core, findCore } from '../core/core.js';
import type { Rows } from '../core/fill-in-batches.js';
import { DONE, iterate } from '../core/iterator.js';
import { scanPages, SKIP } from '../core/scan-pages.js';
import type { Setup } from '../core/setup.js';
import { eventOfRow, rowOfEvent } from './event-rows.js';

const TAG = 'Time Series Iterator';
const EVERYTHING: EventRequest = { ...EVERY_EVENT, limit: Infinity };

export class TimeSeriesCore extends Core<EventTable> {
  static rowsOf(_setup: Setup, source: unknown): Iterable<Cell[]> {
    const other = findCore(source);
    if (other instanceof TimeSeriesCore) return other.rows();
    checkIterable('The events of a time series', source);
    return mapLazily(source, rowOfEvent);
  }

  static fill(table: EventTable, rows: Rows): void {
    table.add(rows);
  }

  rows(): Iterable<Cell[]> {
    return this.#scan(EVERYTHING, (row) => row.slice(1));
  }

  contents(): ArrayIterator<StoredEvent> {
    return this.select(EVERYTHING, (event) => this.present(event) as StoredEvent);
  }

  /** The events that a query asks for. The table narrows the search, and the last word is here. */
  select<R>(query: EventRequest, map: (event: StoredEvent, id: number) => R): ArrayIterator<R> {
    const found = this.#scan(query, (row) => {
      const event = this.#eventOf(row, query.payloads);
      return query.conditions.every((each) => meets(event, each)) ? map(event, row[0]) : SKIP;
    });
    let left = query.limit;
    if (left === Infinity) return found;
    return iterate(TAG, () => {
      const next = left-- > 0 ? found.next() : undefined;
      return !next || next.done ? DONE : next.value;
    });
  }

  /** Returns how many there were. */
  deleteSelected(query: EventRequest): number {
    const { storage } = this;
    const request = { ...query, payloads: false };
    const isPlain = query.conditions.length === 0 && query.limit === Infinity;
    const removeAll = (ids: Spool) =>
      storage.write((table) => {
        for (const [id] of ids) table.remove([id as number]);
        return ids.count;
      });
    // With no condition nothing is decoded, so that a damaged event can be deleted too.
    return storage.update(() =>
      Spool.with(
        isPlain ? this.#scan(request, ([id]) => [id]) : this.select(request, (_, id) => [id]),
        removeAll,
      ),
    );
  }

  #scan<R>(query: EventRequest, map: (row: EventRow) => R | typeof SKIP): ArrayIterator<R> {
    const lastId = this.storage.state.follow(query.after?.[0] ?? 0);
    let lastTime = query.after?.[1];
    const fetch = (table: EventTable, limit: number) =>
      table.page({
        ...query,
        limit,
        after: lastTime === undefined ? undefined : [lastId.current, lastTime],
      });
    return scanPages(this.storage, TAG, fetch, (row) => {
      [lastId.current, lastTime] = row;
      return map(row);
    });
  }

  #eventOf(row: EventRow, withPayload: boolean): StoredEvent {
    try {
      return eventOfRow(row, withPayload);
    } catch (cause) {
      throw this.unreadable(`the event at ${row[1]}`, cause);
    }
  }
}
