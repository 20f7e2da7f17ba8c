import * as v from 'valibot';
import { getInPages } from '../../store/served.js';
import { BASE64, bytesOfBase64 } from '../../store/wire.js';
import { toBase64 } from '../../support/base64.js';
import { describe } from '../../support/describe.js';
import { KeyError } from '../../support/errors.js';
import { errorResponse } from '../errors.js';
import { jsonArray, jsonStream } from '../json-stream.js';
import { NO_PARAMETERS, route } from '../route.js';
import { count, NAMES, recordOf, results, SIZE, whole } from '../schemas.js';

export const base64 = v.pipe(v.string(), v.regex(BASE64, 'must be base64'));

const PAGE = {
  start: v.optional(whole('How many keys to skip.')),
  count: v.optional(count('The most keys to give. -1 is all.')),
};

// A route with a fixed word comes before the one that it would otherwise be taken for.
export const objectRoutes = [
  route('GET /objects/keys/{namespace}', {
    summary: 'List the keys',
    query: v.object({ ...PAGE, prefix: v.optional(v.string()) }),
    result: NAMES,
    handle: (store, { path, query }) => jsonArray(store.objects.keys(path.namespace, query)),
  }),
  route('GET /objects/keys/{namespace}/{prefix}', {
    summary: 'List the keys that start with a prefix',
    query: v.object(PAGE),
    result: NAMES,
    handle: (store, { path, query }) =>
      jsonArray(store.objects.keys(path.namespace, { ...query, prefix: path.prefix })),
  }),
  route('GET /objects/size/{namespace}', {
    summary: 'Count the objects',
    result: SIZE,
    handle: async (store, { path }) => ({ size: await store.objects.size(path.namespace) }),
  }),
  route('PUT /objects/{namespace}/{key}', {
    summary: 'Store the body as an object',
    body: 'bytes',
    handle: (store, { path, body }) => store.objects.store(path.namespace, path.key, body),
  }),
  route('GET /objects/{namespace}/{key}', {
    summary: 'Get an object, or 404',
    result: v.object({ data: base64 }),
    async handle(store, { path }) {
      const value = await store.objects.get(path.namespace, path.key);
      return value
        ? { data: toBase64(value) }
        : errorResponse(404, new KeyError(`There is no object ${describe(path.key)}.`));
    },
  }),
  route('DELETE /objects/{namespace}/{key}', {
    summary: 'Delete an object',
    result: results(v.boolean()),
    handle: async (store, { path }) => ({
      results: await store.objects.delete(path.namespace, path.key),
    }),
  }),
  route('POST /objects/{namespace}', {
    summary: 'Store many objects, all or none',
    body: recordOf(base64),
    handle: (store, { path, body }) =>
      store.objects.store(
        path.namespace,
        Object.entries(body).map(
          ([key, text]) => [key, bytesOfBase64(`The value of ${describe(key)}`, text)] as const,
        ),
      ),
  }),
  route('POST /objects/{namespace}/get', {
    summary: 'Get those of many objects that exist',
    body: NAMES,
    result: recordOf(base64),
    handle: (store, { path, body }) =>
      jsonStream(
        '{}',
        getInPages(store.objects, path.namespace, body),
        ([key, value]) => `${JSON.stringify(key)}:"${toBase64(value)}"`,
      ),
  }),
  route('POST /objects/{namespace}/delete', {
    summary: 'Delete many objects, and count those that existed',
    query: NO_PARAMETERS,
    body: NAMES,
    result: results(v.number()),
    handle: async (store, { path, body }) => ({
      results: await store.objects.delete(path.namespace, body),
    }),
  }),
];
