import type { Cell } from '../../cell.js';
import { PAGE_ROWS, type Table } from '../table.js';

/** The metadata and the dimensions are JSON objects. */
export type EventRow = [
  id: number,
  timestamp: number,
  metadata: string,
  dimensions: string,
  payload: Cell,
];

/** What is asked of one key of an event. With nothing but the key, that it is there. */
export type Condition =
  | { of: 'metadata'; key: string; negated?: boolean; text?: string; glob?: string }
  | {
      of: 'dimensions';
      key: string;
      negated?: boolean;
      min?: number;
      max?: number;
      open?: boolean;
    };

export interface EventRequest {
  start: number;
  end: number;
  /** They narrow the search, but a page may still have rows that fail them. */
  conditions: Condition[];
  backwards: boolean;
  /** Without this, a payload may be left null. */
  payloads: boolean;
  /** The page starts next to this event. */
  after?: [id: number, timestamp: number];
  limit: number;
}

/** What the values of one dimension come to in one interval. `squares` is the sum of their squared distances from the mean. */
export interface Figures {
  count: number;
  sum: number;
  mean: number;
  squares: number;
  min: number;
  max: number;
}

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
