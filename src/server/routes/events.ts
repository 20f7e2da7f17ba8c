import * as v from 'valibot';
import { AGGREGATE_FUNCTIONS } from '../../model/aggregate-functions.js';
import { eventOfJson, eventToJson } from '../../store/wire.js';
import { jsonArray, jsonStream } from '../json-stream.js';
import { parse } from '../requests.js';
import { route } from '../route.js';
import { FILTER, NAMES, number, queryOf, recordOf, results, SIZE, whole } from '../schemas.js';
import { base64 } from './objects.js';

const EVENTS = v.array(
  v.strictObject({
    timestampMillis: v.pipe(v.number(), v.integer('must be whole milliseconds')),
    metadata: v.nullish(recordOf(v.string())),
    dimensions: v.nullish(recordOf(v.number())),
    payload: v.nullish(base64),
  }),
);
const MATCHING = v.object(FILTER);
const TIME = number('');

/** JSON has no Infinity, but reads this as it. */
const bucketText = (bucket: number[]) =>
  `[${bucket.join().replace('Infinity', '1e999').replace('NaN', 'null')}]`;

export const eventRoutes = [
  route('POST /events/{namespace}', {
    summary: 'Add events, all or none',
    body: EVENTS,
    handle: (store, { path, body }) => store.events.addMany(path.namespace, body.map(eventOfJson)),
  }),
  route('GET /events/{namespace}', {
    summary: 'Get the events that match, newest first',
    query: MATCHING,
    result: EVENTS,
    handle: (store, { path, query }) =>
      jsonArray(store.events.query(path.namespace, queryOf(query)), eventToJson),
  }),
  route('GET /events/{namespace}/size', {
    summary: 'Count the events',
    result: SIZE,
    handle: async (store, { path }) => ({ size: await store.events.size(path.namespace) }),
  }),
  route('GET /events/{namespace}/metadata/{key}', {
    summary: 'Get the distinct values of a metadata key',
    query: MATCHING,
    result: NAMES,
    handle: async (store, { path, query }) =>
      jsonArray(await store.events.metadataValues(path.namespace, path.key, queryOf(query))),
  }),
  route('GET /events/{namespace}/dimension/{key}', {
    summary: 'Get the events that match, cut down to one dimension',
    query: MATCHING,
    result: EVENTS,
    handle: (store, { path, query }) =>
      jsonArray(store.events.dimension(path.namespace, path.key, queryOf(query))),
  }),
  route('GET /events/{namespace}/aggregate/{key}', {
    summary: 'Sum up a dimension for each interval, as pairs of its start and the result',
    query: v.object({
      interval: whole('The length of a bucket in milliseconds.'),
      fn: v.picklist(AGGREGATE_FUNCTIONS, `must be one of ${AGGREGATE_FUNCTIONS.join(', ')}`),
      ...FILTER,
    }),
    result: v.array(v.tuple([v.number(), v.nullable(v.number())])),
    async handle(store, { path, query }) {
      const { interval, fn } = query;
      return jsonStream(
        '[]',
        await store.events.aggregate(path.namespace, path.key, { interval, fn }, queryOf(query)),
        bucketText,
      );
    },
  }),
  route('DELETE /events/{namespace}/matching', {
    summary: 'Delete the events that match, and count them',
    query: MATCHING,
    result: results(v.number()),
    async handle(store, { path, query }) {
      const items = [...(query.metadata_query ?? []), ...(query.dimensions_query ?? [])];
      const filter = queryOf(query);
      const { start, end, metadata, dimensions, limit = Infinity } = filter;
      const hasCondition = Object.keys({ ...metadata, ...dimensions }).length > 0;
      const selects = hasCondition || (start ?? end) !== undefined || limit < Infinity;
      if (!selects || items.includes('')) {
        throw new TypeError('The filter is empty. To delete every event, give start=-Infinity.');
      }
      return { results: await store.events.delete(path.namespace, filter) };
    },
  }),
  route('DELETE /events/expire/{namespace}/{timestampMillis}', {
    summary: 'Delete the events that are earlier than a time',
    handle: async (store, { path }) =>
      void (await store.events.expire(
        path.namespace,
        Number(parse(TIME, path.timestampMillis, 'The time')),
      )),
  }),
];
