// Each operation of a store as a request to its server.
import type { EventQuery, StoredEvent, WeightRange } from '../../core.js';
import type { Weight } from '../../model/weight-cell.js';
import { fromBase64, toBase64 } from '../../support/base64.js';
import type { CallArguments, CallResult, ListArguments, ListItem } from '../backend.js';
import type { CallName, ListName } from '../namespace/operations.js';
import {
  eventOfJson,
  eventToJson,
  numberText,
  pairText,
  parseWeights,
  weightOfJson,
} from '../wire.js';
import type { ApiRequest, HttpClient } from './http-client.js';

type Pair = [string, Weight];
type Query = ApiRequest['query'];

const countText = (count: number | undefined) =>
  count === undefined ? count : count > 2 ** 48 ? '-1' : String(count);

/** The lower bound is always given, since without one the server takes a `max` of -1 for none. */
function rangeQuery({
  min = -Infinity,
  max,
  start = 0,
  count,
  ascending = true,
}: WeightRange): Query {
  const isEmpty = max === -1 || max === -1n ? min >= 0 : false;
  return {
    min: numberText(min),
    max: max === undefined ? max : numberText(isEmpty ? -2 : max),
    start: String(Math.min(start, 2 ** 48)),
    count: countText(count),
    asc: String(ascending),
  };
}

/** Conditions go as JSON, since the short form cannot spell every key. */
function eventQuery({
  start = -Infinity,
  end,
  metadata,
  dimensions,
  includePayloads,
  ascending = true,
  limit,
}: EventQuery): Query {
  // To the server, a limit of 0 is none and an end of -1 may be none.
  const isEmpty = limit === 0 || start > (end ?? Infinity);
  return {
    start: isEmpty ? '1' : String(start),
    end: isEmpty ? '0' : end?.toString(),
    metadata: metadata && JSON.stringify(metadata),
    dimensions: dimensions && JSON.stringify(dimensions),
    include_payloads: includePayloads?.toString(),
    ascending: String(ascending),
    limit: countText(limit),
  };
}

const items = <T>(text: string) => JSON.parse(`[${text}]`) as T[];
const events = (text: string) => items(text).map(eventOfJson) as StoredEvent[];

/** Parsed as an object, entries that look like integers would lose their order. */
function pairs(text: string): Pair[] {
  const flat = parseWeights(
    `[${text.replace(/("[^"\\]*(?:\\.[^"\\]*)*"):/g, '$1,')}]`,
  ) as unknown[];
  return flat.flatMap((entry, i) => (i % 2 ? [] : [[entry, weightOfJson(flat[i + 1])] as Pair]));
}

async function all<T>(pages: AsyncIterable<T[]>): Promise<T[]> {
  const list: T[][] = [];
  for await (const page of pages) list.push(page);
  return list.flat();
}

async function field<T>(http: HttpClient, name: string, request: ApiRequest): Promise<T> {
  return (await http.json<Record<string, T>>(request))?.[name] as T;
}

async function weightField(http: HttpClient, name: string, request: ApiRequest) {
  const json = (await http.json<Record<string, unknown>>(request, parseWeights))?.[name];
  return json === undefined ? json : weightOfJson(json);
}

export const CALL_REQUESTS: {
  [N in CallName]: (
    http: HttpClient,
    namespace: string,
    ...args: CallArguments<N>
  ) => Promise<CallResult<N>>;
} = {
  async 'objects.store'(http, namespace, entries) {
    if (entries.length === 1)
      return http.json({
        method: 'PUT',
        path: ['objects', namespace, entries[0][0]],
        body: entries[0][1],
      });
    const body = JSON.stringify(
      Object.fromEntries(entries.map(([key, value]) => [key, toBase64(value)])),
    );
    return http.json({ method: 'POST', path: ['objects', namespace], body });
  },
  async 'objects.get'(http, namespace, keys) {
    const path = ['objects', namespace];
    const found =
      keys.length === 1
        ? {
            [keys[0]]: await field<string | undefined>(http, 'data', {
              method: 'GET',
              path: [...path, keys[0]],
              mayBeAbsent: true,
            }),
          }
        : (await http.json<Record<string, string>>({
            method: 'POST',
            path: [...path, 'get'],
            body: JSON.stringify(keys),
          }))!;
    return keys.flatMap((key) =>
      Object.hasOwn(found, key) && found[key] !== undefined ? [[key, fromBase64(found[key])]] : [],
    );
  },
  'objects.delete': (http, namespace, keys) =>
    field(http, 'results', {
      method: 'POST',
      path: ['objects', namespace, 'delete'],
      body: JSON.stringify(keys),
    }),
  'objects.size': (http, namespace) =>
    field(http, 'size', { method: 'GET', path: ['objects', 'size', namespace] }),

  'sets.add': (http, namespace, set, entries) =>
    http.json({
      method: 'POST',
      path: ['sets', namespace, set],
      body: `{${entries.map(pairText).join()}}`,
    }),
  'sets.weight': (http, namespace, set, entry) =>
    weightField(http, 'weight', { method: 'GET', path: ['sets', 'weight', namespace, set, entry] }),
  'sets.delete': (http, namespace, set, entry) =>
    field(http, 'results', { method: 'DELETE', path: ['sets', namespace, set, entry] }),
  'sets.deleteMany': (http, namespace, set, entries) =>
    field(http, 'results', {
      method: 'POST',
      path: ['sets', namespace, set, 'delete'],
      body: JSON.stringify(entries),
    }),
  'sets.timestamp': (http, namespace, set, entry) =>
    field(http, 'timestamp', { method: 'GET', path: ['sets', 'timestamp', namespace, set, entry] }),
  'sets.deleteRange': (http, namespace, set, range) =>
    field(http, 'results', {
      method: 'DELETE',
      path: ['ranges', namespace, set],
      query: rangeQuery(range),
    }),
  'sets.increment': async (http, namespace, set, entry, by) =>
    (await weightField(http, 'results', {
      method: 'POST',
      path: ['sets', namespace, set, entry, numberText(by)],
    }))!,
  'sets.pop': (http, namespace, set, range) =>
    all(
      http.pages(
        { method: 'DELETE', path: ['sets', 'pop', namespace, set], query: rangeQuery(range) },
        pairs,
      ),
    ),
  'sets.size': (http, namespace, set) =>
    field(http, 'size', { method: 'GET', path: ['sets', 'size', namespace, set] }),

  'events.add': (http, namespace, batch) =>
    http.json({
      method: 'POST',
      path: ['events', namespace],
      body: JSON.stringify(batch.map(eventToJson)),
    }),
  'events.metadataValues': (http, namespace, key, query) =>
    all(
      http.pages(
        { method: 'GET', path: ['events', namespace, 'metadata', key], query: eventQuery(query) },
        items<string>,
      ),
    ),
  async 'events.aggregate'(http, namespace, key, { interval, fn }, query) {
    const request = {
      path: ['events', namespace, 'aggregate', key],
      query: { ...eventQuery(query), interval: String(interval), fn },
    };
    const buckets = await all(
      http.pages({ method: 'GET', ...request }, items<[number, number | null]>),
    );
    return buckets.map(([start, value]) => [start, value ?? NaN]);
  },
  'events.delete': (http, namespace, query) =>
    field(http, 'results', {
      method: 'DELETE',
      path: ['events', namespace, 'matching'],
      query: eventQuery(query),
    }),
  'events.size': (http, namespace) =>
    field(http, 'size', { method: 'GET', path: ['events', namespace, 'size'] }),
};

export const LIST_REQUESTS: {
  [N in ListName]: (
    http: HttpClient,
    namespace: string,
    ...args: ListArguments<N>
  ) => AsyncIterable<ListItem<N>[]>;
} = {
  'objects.keys': (http, namespace, { prefix, start = 0, count }) =>
    http.pages(
      {
        method: 'GET',
        path: ['objects', 'keys', namespace],
        query: { prefix, start: String(Math.min(start, 2 ** 48)), count: countText(count) },
      },
      items<string>,
    ),
  'objects.entries': (http, namespace, keys) =>
    http.pages(
      { method: 'POST', path: ['objects', namespace, 'get'], body: JSON.stringify(keys) },
      (text) =>
        Object.entries(JSON.parse(`{${text}}`) as Record<string, string>).map(
          ([key, value]): [string, Uint8Array] => [key, fromBase64(value)],
        ),
    ),
  'sets.sets': (http, namespace) =>
    http.pages({ method: 'GET', path: ['sets', namespace] }, items<string>),
  'sets.range': (http, namespace, set, range) =>
    http.pages({ method: 'GET', path: ['sets', namespace, set], query: rangeQuery(range) }, pairs),
  'sets.combine': (http, namespace, method, set, aggregate, range, boundsPerSet) =>
    http.pages(
      {
        method: 'GET',
        path: ['sets', method === 'union' ? method : 'intersect', namespace],
        query: {
          set,
          aggregate,
          bounds_per_set: boundsPerSet ? 'true' : undefined,
          ...rangeQuery(range),
        },
      },
      pairs,
    ),
  'events.query': (http, namespace, query) =>
    http.pages({ method: 'GET', path: ['events', namespace], query: eventQuery(query) }, events),
  'events.dimension': (http, namespace, key, query) =>
    http.pages(
      { method: 'GET', path: ['events', namespace, 'dimension', key], query: eventQuery(query) },
      events,
    ),
};
