import * as v from 'valibot';
import type { Weight } from '../../model/weight-cell.js';
import { numberText, pairText, parseWeights, weightOfJson } from '../../store/wire.js';
import { jsonArray, jsonResponse, jsonStream } from '../json-stream.js';
import { parse } from '../requests.js';
import { route } from '../route.js';
import {
  flag,
  NAMES,
  number,
  RANGE,
  rangeOf,
  recordOf,
  repeated,
  results,
  SIZE,
} from '../schemas.js';

type Pair = [string, Weight];

const WEIGHTS = recordOf(v.number());
const IN_RANGE = v.object(RANGE);
const WEIGHT = number('');

/** Written by hand, since an object would put entries that look like integers first. */
const weights = (pairs: Iterable<Pair> | AsyncIterable<Pair>) => jsonStream('{}', pairs, pairText);

const exactly = (name: string, weight: Weight | undefined) =>
  jsonResponse(weight === undefined ? '{}' : `{"${name}":${numberText(weight)}}`);

const combination = (word: 'union' | 'intersect', method: 'union' | 'intersection') =>
  route(`GET /sets/${word}/{namespace}`, {
    summary: `Get a range of the ${method} of sets`,
    query: v.object({
      set: repeated('The names of the sets.'),
      aggregate: v.optional(v.picklist(['max', 'min', 'sum'], 'must be max, min or sum')),
      bounds_per_set: v.optional(
        flag('Whether min and max apply in each set, and not to the combined weights.'),
      ),
      ...RANGE,
    }),
    result: WEIGHTS,
    handle: (store, { path, query }) =>
      weights(
        store.sets[method](path.namespace, query.set ?? [], {
          ...rangeOf(query),
          aggregate: query.aggregate,
          boundsPerSet: query.bounds_per_set,
        }),
      ),
  });

// A route with a fixed word comes before the one that it would otherwise be taken for.
export const setRoutes = [
  route('GET /sets/{namespace}', {
    summary: 'List the sets',
    result: NAMES,
    handle: (store, { path }) => jsonArray(store.sets.sets(path.namespace)),
  }),
  combination('union', 'union'),
  combination('intersect', 'intersection'),
  route('GET /sets/size/{namespace}/{set}', {
    summary: 'Count the entries of a set',
    result: SIZE,
    handle: async (store, { path }) => ({ size: await store.sets.size(path.namespace, path.set) }),
  }),
  route('GET /sets/entries/{namespace}/{set}', {
    summary: 'Get the entries of a range, without their weights',
    query: IN_RANGE,
    result: NAMES,
    handle: (store, { path, query }) =>
      jsonArray(store.sets.range(path.namespace, path.set, rangeOf(query)), ([entry]) => entry),
  }),
  route('GET /sets/weight/{namespace}/{set}/{entry}', {
    summary: 'Get the weight of an entry',
    result: v.object({ weight: v.optional(v.number()) }),
    handle: async (store, { path }) =>
      exactly('weight', await store.sets.weight(path.namespace, path.set, path.entry)),
  }),
  route('GET /sets/timestamp/{namespace}/{set}/{entry}', {
    summary: 'Get the time at which the weight of an entry was last written',
    result: v.object({ timestamp: v.optional(v.number()) }),
    handle: async (store, { path }) => ({
      timestamp: await store.sets.timestamp(path.namespace, path.set, path.entry),
    }),
  }),
  route('DELETE /sets/pop/{namespace}/{set}', {
    summary: 'Take the entries of a range: one, unless count is given',
    query: IN_RANGE,
    result: WEIGHTS,
    handle: async (store, { path, query }) =>
      weights(await store.sets.pop(path.namespace, path.set, rangeOf(query))),
  }),
  route('GET /sets/{namespace}/{set}', {
    summary: 'Get a range, in order of rank',
    query: IN_RANGE,
    result: WEIGHTS,
    handle: (store, { path, query }) =>
      weights(store.sets.range(path.namespace, path.set, rangeOf(query))),
  }),
  route('PUT /sets/{namespace}/{set}/{entry}/{weight}', {
    summary: 'Add an entry, or set its weight',
    handle: (store, { path }) =>
      store.sets.add(
        path.namespace,
        path.set,
        path.entry,
        parse(WEIGHT, path.weight, 'The weight'),
      ),
  }),
  route('POST /sets/{namespace}/{set}/{entry}/{count}', {
    summary: 'Add to the weight of an entry',
    result: results(v.number()),
    handle: async (store, { path }) =>
      exactly(
        'results',
        await store.sets.increment(
          path.namespace,
          path.set,
          path.entry,
          parse(WEIGHT, path.count, 'The count'),
        ),
      ),
  }),
  route('POST /sets/{namespace}/{set}', {
    summary: 'Add many entries, all or none',
    body: WEIGHTS,
    handle(store, { path, body, text }) {
      // Parsing has rounded any integer that is too large, so those are looked at as they were sent.
      const exact = (/\d{16}/.test(text) ? parseWeights(text) : body) as Record<string, unknown>;
      const pairs = Object.entries(body).map(([entry, weight]): Pair => [
        entry,
        typeof weight === 'number' ? weightOfJson(exact[entry]) : weight,
      ]);
      return store.sets.addMany(path.namespace, path.set, pairs);
    },
  }),
  route('POST /sets/{namespace}/{set}/delete', {
    summary: 'Delete many entries, and count those that were there',
    body: NAMES,
    result: results(v.number()),
    handle: async (store, { path, body }) => ({
      results: await store.sets.delete(path.namespace, path.set, body),
    }),
  }),
  route('DELETE /sets/{namespace}/{set}/{entry}', {
    summary: 'Delete an entry',
    result: results(v.boolean()),
    handle: async (store, { path }) => ({
      results: await store.sets.delete(path.namespace, path.set, path.entry),
    }),
  }),
  route('DELETE /sets/{namespace}/{set}', {
    summary: 'Delete the entries between two weights',
    query: v.object({ ...RANGE, min: RANGE.min.wrapped, max: RANGE.max.wrapped }),
    handle: async (store, { path, query }) =>
      void (await store.sets.deleteRange(path.namespace, path.set, rangeOf(query))),
  }),
  route('DELETE /ranges/{namespace}/{set}', {
    summary: 'Delete any range of a set, and count its entries',
    query: IN_RANGE,
    result: results(v.number()),
    async handle(store, { path, query }) {
      const range = rangeOf(query);
      const { min, max, start, count = Infinity } = range;
      if (min === undefined && max === undefined && !start && count === Infinity)
        throw new TypeError('The range is empty. To delete every entry, give min=-Infinity.');
      return { results: await store.sets.deleteRange(path.namespace, path.set, range) };
    },
  }),
];
