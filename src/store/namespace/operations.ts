// What can be done in a namespace. Arguments and results are plain data, so that they can be sent.
import type {
  AggregateOptions,
  CombineOptions,
  EventQuery,
  PDict,
  StoredEvent,
  TimeSeriesEvent,
  WeightRange,
} from '../../core.js';
import { coreOf, type DictCore, type TimeSeriesCore } from '../../library.js';
import { cutTo, readQuery } from '../../model/event-queries.js';
import type { EventRequest } from '../../model/event-request.js';
import type { RankedRow } from '../../model/rank-request.js';
import { cellOfWeight, type Weight } from '../../model/weight-cell.js';
import { readRange } from '../../model/weights.js';
import { ALL_ROWS } from '../../support/limits.js';
import type { KeysOptions } from '../api/objects.js';
import type { Namespace } from './namespace.js';

type Pair = [entry: string, weight: Weight];

export const CALLS = {
  'objects.store': (space: Namespace, entries: [string, Uint8Array][]) =>
    entries.length === 1
      ? void space.open('objects').set(...entries[0])
      : space.open('objects').update(entries),
  'objects.get': (space: Namespace, keys: string[]) =>
    space
      .open('objects')
      .getMany(keys)
      .flatMap((value, i): [string, Uint8Array][] => (value ? [[keys[i], value]] : [])),
  'objects.delete': (space: Namespace, keys: string[]) => space.open('objects').deleteMany(keys),
  'objects.size': (space: Namespace) => space.open('objects').size,

  'sets.add': (space: Namespace, set: string, pairs: Pair[]) => space.open('sets').add(set, pairs),
  'sets.weight': (space: Namespace, set: string, entry: string) =>
    space.open('sets').weight(set, entry),
  'sets.delete': (space: Namespace, set: string, entry: string) =>
    space.open('sets').delete(set, entry),
  'sets.deleteMany': (space: Namespace, set: string, entries: string[]) =>
    space.open('sets').deleteMany(set, entries),
  'sets.timestamp': (space: Namespace, set: string, entry: string) =>
    space.open('sets').timestamp(set, entry),
  'sets.deleteRange': (space: Namespace, set: string, range: WeightRange) =>
    space.open('sets').deleteRange(set, readRange(range)),
  'sets.increment': (space: Namespace, set: string, entry: string, by: Weight) =>
    space.open('sets').increment(set, entry, by),
  'sets.pop': (space: Namespace, set: string, range: WeightRange) =>
    space.open('sets').pop(set, readRange(range, 1)),
  'sets.size': (space: Namespace, set: string) => space.open('sets').sizes.get(set, 0),

  'events.add': (space: Namespace, events: TimeSeriesEvent[]) =>
    void space.open('events').addMany(events),
  'events.metadataValues': (space: Namespace, key: string, query: EventQuery) =>
    space.open('events').metadataValues(key, query),
  'events.aggregate': (
    space: Namespace,
    key: string,
    options: AggregateOptions,
    query: EventQuery,
  ) => space.open('events').aggregate(key, options, query),
  'events.delete': (space: Namespace, query: EventQuery) => space.open('events').delete(query),
  'events.size': (space: Namespace) => space.open('events').size,
};

/** The calls that change a namespace. */
export const WRITES = new Set<CallName | ListName>([
  'objects.store',
  'objects.delete',
  'sets.add',
  'sets.delete',
  'sets.deleteMany',
  'sets.deleteRange',
  'sets.increment',
  'sets.pop',
  'events.add',
  'events.delete',
]);

/** Where a listing has got to. Nothing is held between pages, so the database may be closed meanwhile. */
export interface Cursor<After = unknown> {
  after?: After;
  taken: number;
}

export interface Page<T> {
  items: T[];
  /** Missing after the last page. */
  next?: Cursor;
}

const PAGE_ITEMS = 1000;
const PAGE_BYTES = 1024 * 1024;
/** A batch of objects that fits in this is read as it was at one moment. */
export const OBJECT_PAGE_BYTES = 8 * PAGE_BYTES;
/** Large, since the sets are combined again for each page. */
const COMBINED_PAGE_BYTES = 32 * PAGE_BYTES;

const rowOf = (pair: Pair | undefined): RankedRow | undefined =>
  pair && [pair[0], cellOfWeight(pair[1])];

export const room = ({ taken }: Cursor, count: number) => Math.min(PAGE_ITEMS, count - taken);

export function pageOf<T>(
  items: T[],
  { taken }: Cursor,
  after: unknown,
  isFull = items.length === PAGE_ITEMS,
): Page<T> {
  return isFull ? { items, next: { after, taken: taken + items.length } } : { items };
}

function keysOf(
  dict: PDict<string, unknown>,
  cursor: Cursor<string>,
  { prefix = '', start = 0, count = Infinity }: KeysOptions,
): Page<string> {
  const core = coreOf<DictCore>(dict);
  const stored = core.setup.keys.encode(prefix) as string;
  const { after } = cursor;
  const cells = core.storage.read((table) =>
    table.keysByPrefix({
      // A key that is stored in quotes starts with its prefix less the closing one.
      prefix: stored === prefix ? prefix : stored.slice(0, -1),
      after,
      skip: after === undefined ? Math.min(start, ALL_ROWS) : 0,
      limit: room(cursor, count),
    }),
  );
  return pageOf(
    cells.map((cell) => core.keyOf(cell) as string),
    cursor,
    cells.at(-1),
  );
}

function objectsOf(
  dict: PDict<string, Uint8Array>,
  { taken }: Cursor,
  keys: string[],
): Page<[string, Uint8Array]> {
  return coreOf<DictCore>(dict).storage.read(() => {
    const items: [string, Uint8Array][] = [];
    for (let bytes = 0; taken < keys.length; taken++) {
      if (bytes >= OBJECT_PAGE_BYTES) return { items, next: { taken } };
      const value = dict.get(keys[taken]);
      if (value) items.push([keys[taken], value]);
      bytes += value?.length ?? 0;
    }
    return { items };
  });
}

function sizeOfEvent({ metadata, dimensions, payload }: StoredEvent): number {
  let size = payload?.length ?? 0;
  for (const key in metadata) size += key.length + metadata[key].length;
  for (const key in dimensions) size += key.length;
  return size;
}

function eventsOf(
  space: Namespace,
  cursor: Cursor<EventRequest['after']>,
  query: EventRequest,
): Page<StoredEvent> {
  const core = coreOf<TimeSeriesCore>(space.open('events'));
  const items: StoredEvent[] = [];
  let { after } = cursor;
  let bytes = 0;
  for (const [event, id] of core.select(
    { ...query, after, limit: room(cursor, query.limit) },
    (...found) => found,
  )) {
    items.push(event);
    after = [id, event.timestampMillis];
    if ((bytes += sizeOfEvent(event)) > PAGE_BYTES) return pageOf(items, cursor, after, true);
  }
  return pageOf(items, cursor, after);
}

export const LISTS = {
  'objects.keys': (space: Namespace, cursor: Cursor<string>, options: KeysOptions) =>
    keysOf(space.open('objects'), cursor, options),
  'objects.entries': (space: Namespace, cursor: Cursor, keys: string[]) =>
    objectsOf(space.open('objects'), cursor, keys),
  'sets.sets': (space: Namespace, cursor: Cursor<string>) =>
    keysOf(space.open('sets').sizes, cursor, {}),
  'sets.range'(
    space: Namespace,
    cursor: Cursor<Pair>,
    set: string,
    range: WeightRange,
  ): Page<Pair> {
    const request = readRange(range);
    const pairs = space
      .open('sets')
      .range(set, { ...request, after: rowOf(cursor.after), limit: room(cursor, request.limit) });
    return pageOf(pairs, cursor, pairs.at(-1)?.slice());
  },
  'sets.combine'(
    space: Namespace,
    cursor: Cursor<Pair>,
    method: 'union' | 'intersection',
    sets: string[],
    aggregate: CombineOptions['aggregate'],
    range: WeightRange,
    boundsPerSet = false,
  ): Page<Pair> {
    const whole = readRange(range);
    const request = { ...whole, after: rowOf(cursor.after), limit: whole.limit - cursor.taken };
    const items: Pair[] = [];
    let bytes = 0;
    space.open('sets').combine({ method, sets, aggregate, boundsPerSet }, request, (pair) => {
      items.push(pair);
      // A short pair takes about 100 bytes in memory.
      return (bytes += pair[0].length + 100) < COMBINED_PAGE_BYTES;
    });
    return pageOf(items, cursor, items.at(-1)?.slice(), bytes >= COMBINED_PAGE_BYTES);
  },
  'events.query': (space: Namespace, cursor: Cursor<EventRequest['after']>, query: EventQuery) =>
    eventsOf(space, cursor, readQuery(query)),
  'events.dimension'(
    space: Namespace,
    cursor: Cursor<EventRequest['after']>,
    key: string,
    query: EventQuery,
  ): Page<StoredEvent> {
    const page = eventsOf(space, cursor, {
      ...readQuery(query, { of: 'dimensions', key }),
      payloads: false,
    });
    return { ...page, items: page.items.map((event) => cutTo(key, event)) };
  },
};

export type CallName = keyof typeof CALLS;
export type ListName = keyof typeof LISTS;

/** Runs a call, or with a cursor as its first argument, gets one page of a list. */
export function perform(space: Namespace, name: CallName | ListName, args: unknown[]): unknown {
  const operation = name in CALLS ? CALLS[name as CallName] : LISTS[name as ListName];
  return (operation as (space: Namespace, ...args: unknown[]) => unknown)(space, ...args);
}

/** `call` and `list` for a backend that can have an operation performed. */
export function throughOperations(
  run: (name: CallName | ListName, namespace: string, args: unknown[]) => Promise<unknown>,
) {
  return {
    call: (name: CallName, namespace: string, ...args: unknown[]) =>
      run(name, namespace, args) as Promise<never>,
    async *list(name: ListName, namespace: string, ...args: unknown[]) {
      for (let next: Cursor | undefined = { taken: 0 }; next;) {
        const page = (await run(name, namespace, [next, ...args])) as Page<never>;
        yield page.items;
        next = page.next;
      }
    },
  };
}
