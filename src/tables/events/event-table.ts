import type { Figures } from '../../model/aggregate-functions.js';
import type { Cell } from '../../model/cell.js';
import type { EventRequest } from '../../model/event-request.js';
import { PAGE_ROWS } from '../../support/limits.js';
import type { Table } from '../table.js';

/** The metadata and the dimensions are JSON objects. */
export type EventRow = [
  id: number,
  timestamp: number,
  metadata: string,
  dimensions: string,
  payload: Cell,
];

export interface FiguresRequest extends Omit<EventRequest, 'payloads' | 'after' | 'limit'> {
  key: string;
  interval: number;
  /** Without this, they may be left 0. */
  withSquares: boolean;
}

export function startOfInterval(timestamp: number, interval: number): number {
  const rest = timestamp % interval;
  return timestamp - (rest < 0 ? rest + interval : rest);
}

/** Events in order of time, ties by id. */
export interface EventTable extends Table {
  /** Takes rows with no id. */
  add(events: Iterable<Cell[]>): void;
  /** Skips ids that are not there. */
  remove(ids: number[]): void;
  /** A page may be short. Only an empty one is the end. */
  page(request: EventRequest): EventRow[];
  /** Each interval that has a value, unless it cannot be sure to get all of them right. */
  figures?(request: FiguresRequest): [start: number, Figures][] | undefined;
}

export const EVERY_EVENT = {
  start: -Number.MAX_VALUE,
  end: Number.MAX_VALUE,
  conditions: [],
  backwards: false,
  payloads: true,
};

export function* dumpEvents(table: EventTable): Generator<EventRow> {
  for (let after: EventRequest['after']; ;) {
    const page = table.page({ ...EVERY_EVENT, after, limit: PAGE_ROWS });
    if (page.length === 0) return;
    yield* page;
    const [id, timestamp] = page[page.length - 1];
    after = [id, timestamp];
  }
}
