import type { EventQuery, StoredEvent, TimeSeriesEvent } from '../../core.js';
import { checkEvent } from '../../library.js';
import type { Message } from '../../store/grpc/protobuf.js';
import { cantorService, entryOf, NAMESPACE } from './cantor.js';
import { command, repeated, strings, unary, type Store } from './method.js';

const TEXT = entryOf('string');
const EVENT = {
  timestampMillis: [1, 'int64'],
  metadata: [2, TEXT, 'repeated'],
  dimensions: [3, entryOf('double'), 'repeated'],
  payload: [4, 'bytes'],
} as const;

/** The same four fields start at different numbers in different requests. */
const filterFrom = (first: number) =>
  ({
    start: [first, 'int64'],
    end: [first + 1, 'int64'],
    metadata: [first + 2, TEXT, 'repeated'],
    dimensions: [first + 3, TEXT, 'repeated'],
  }) as const;

const QUERY = {
  ...NAMESPACE,
  ...filterFrom(2),
  includePayloads: [6, 'bool'],
  ascending: [7, 'bool'],
  limit: [8, 'int32'],
} as const;
const KEY_QUERY = { ...NAMESPACE, key: [2, 'string'], ...filterFrom(3) } as const;
const BATCH = { ...NAMESPACE, events: [2, EVENT, 'repeated'] } as const;
const BATCHES = { batches: [1, BATCH, 'repeated'] } as const;
const EXPIRY = { ...NAMESPACE, end: [2, 'int64'] } as const;

const recordOf = <T>(entries: { key: string; value: T }[]) =>
  Object.fromEntries(entries.map(({ key, value }) => [key, value]));
const entriesOf = <T>(record: Record<string, T>) =>
  Object.entries(record).map(([key, value]) => ({ key, value }));

function timeOf(what: string, time: number | bigint): number {
  if (time >= 0) return Number(time);
  throw new RangeError(
    `The ${what} must be from 0 to 2^63 - 1, and is ${time} as a signed number.`,
  );
}

function queryOf({
  start,
  end,
  metadata,
  dimensions,
}: Message<ReturnType<typeof filterFrom>>): EventQuery {
  const times = { start: timeOf('start', start), end: timeOf('end', end) };
  if (end < start) throw new RangeError(`The end ${end} is before the start ${start}.`);
  return { ...times, metadata: recordOf(metadata), dimensions: recordOf(dimensions) };
}

function eventOf({
  timestampMillis,
  metadata,
  dimensions,
  payload,
}: Message<typeof EVENT>): TimeSeriesEvent {
  const event = {
    timestampMillis: timeOf('timestamp', timestampMillis),
    metadata: recordOf(metadata),
    dimensions: recordOf(dimensions),
    // The wire cannot tell an empty payload from none.
    payload: payload.length > 0 ? payload : undefined,
  };
  checkEvent(event);
  return event;
}

/** Every event is checked first, so a bad one keeps all the batches out. */
async function storeAll({ events }: Store, batches: Message<typeof BATCH>[]): Promise<void> {
  const checked = batches.map((batch) => batch.events.map(eventOf));
  for (const [i, { namespace }] of batches.entries()) await events.addMany(namespace, checked[i]);
}

const eventList = (events: AsyncIterable<StoredEvent>) =>
  repeated(EVENT, events, (event) => ({
    ...event,
    metadata: entriesOf(event.metadata),
    dimensions: entriesOf(event.dimensions),
  }));

export const eventsService = cantorService('events', {
  store: command(BATCH, (store, batch) => storeAll(store, [batch])),
  storeBatch: command(BATCHES, (store, { batches }) => storeAll(store, batches)),
  get: unary(QUERY, ({ events }, { namespace, includePayloads, ascending, limit, ...filter }) =>
    eventList(
      events.query(namespace, {
        ...queryOf(filter),
        includePayloads,
        ascending,
        limit: limit > 0 ? limit : undefined,
      }),
    ),
  ),
  metadata: unary(KEY_QUERY, async ({ events }, { namespace, key, ...filter }) =>
    strings(await events.metadataValues(namespace, key, queryOf(filter))),
  ),
  dimension: unary(KEY_QUERY, ({ events }, { namespace, key, ...filter }) =>
    eventList(events.dimension(namespace, key, queryOf(filter))),
  ),
  // Cantor has no events from before 1970, so an end that is left out must not take ours.
  expire: command(EXPIRY, ({ events }, { namespace, end }) =>
    events.delete(namespace, { start: 0, end: timeOf('end', end) - 1 }),
  ),
});
