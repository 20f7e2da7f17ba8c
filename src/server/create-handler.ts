import { Hono } from 'hono';
import type { Store } from '../store/api/store.js';
import { unordered } from '../store/served.js';
import { describe } from '../support/describe.js';
import { errorResponse, responseTo } from './errors.js';
import type { HandlerOptions } from './handler-options.js';
import { jsonResponse } from './json-stream.js';
import { openApiOf } from './openapi.js';
import { page } from './page.js';
import { readBytes, readJson, readQuery, refuseBody } from './requests.js';
import type { Route } from './route.js';
import { eventRoutes } from './routes/events.js';
import { namespaceRoutes } from './routes/namespaces.js';
import { objectRoutes } from './routes/objects.js';
import { setRoutes } from './routes/sets.js';
import { readSettings } from './settings.js';

const ROUTES = [...namespaceRoutes, ...objectRoutes, ...setRoutes, ...eventRoutes];

/** Still escaped, so that each parameter is decoded exactly once. */
const pathOf = ({ url }: Request) => /^[^/]*\/\/[^/]*([^?#]*)/.exec(url)![1];

const json = (value: object) => jsonResponse(JSON.stringify(value));

/**
 * Returns the HTTP API of a store, as a function from a `Request` to a `Response`. It listens on no
 * port itself, and answers a failure with an error status.
 *
 * @throws {TypeError} when `store` is not a store, as a promise of one is not, or `token` is empty
 *   or not printable ASCII.
 * @example
 * ```ts
 * const store = await openStore(':memory:');
 * await store.sets.create('game');
 * const handler = createHandler(store);
 * const response = await handler(new Request('http://localhost/api/sets'));
 * await response.json(); // => [ 'game' ]
 * await store.close();
 * ```
 */
export function createHandler(
  store: Store<number | bigint>,
  options?: HandlerOptions,
): (request: Request) => Promise<Response> {
  const { guard, maxBodyBytes, onError } = readSettings('createHandler()', store, options);

  async function answer(
    route: Route,
    request: Request,
    path: Record<string, string>,
  ): Promise<Response> {
    const query = route.query && readQuery(route.query, request.url);
    if (route.method === 'DELETE') await refuseBody(request, maxBodyBytes);
    const bytes = route.body && (await readBytes(request, maxBodyBytes));
    const content =
      route.body && route.body !== 'bytes'
        ? readJson(route.body, bytes!)
        : { body: bytes, text: '' };
    const result = await route.handle(unordered(store), { path, query, ...content });
    return result === undefined
      ? new Response('')
      : result instanceof Response
        ? result
        : json(result);
  }

  /** A slash at the end is dropped, unless it may stand before a key that is missing from a delete or an upload. */
  function routeOf(request: Request): string {
    const path = pathOf(request);
    if (path === '/' || !path.endsWith('/')) return path;
    const { method, headers } = request;
    const hasBody =
      headers.has('transfer-encoding') ||
      headers.has('content-type') ||
      Number(headers.get('content-length')) > 0;
    const mayLackKey =
      (method === 'DELETE' || hasBody) && app.router.match(method, `${path}-`)[0].length > 0;
    return mayLackKey ? path : path.slice(0, -1);
  }

  const app: Hono = new Hono({ getPath: routeOf });
  app.get('/', page);
  app.get('/api/openapi.json', () => json(openApiOf(ROUTES)));
  for (const route of ROUTES) {
    const pattern = `/api${route.path.replace(/\{(\w+)\}/g, ':$1')}`;
    app.on(route.method, pattern, ({ req }) =>
      answer(route, req.raw, req.param()).catch((error: unknown) => responseTo(error, onError)),
    );
  }
  app.notFound(({ req }) =>
    errorResponse(
      404,
      undefined,
      `There is no route ${req.method} ${describe(req.path)}. See /api/openapi.json.`,
    ),
  );
  app.onError((error) => responseTo(error, onError));

  return async (request) => {
    const path = pathOf(request);
    const refusal = guard(request, path);
    if (refusal) return errorResponse(401, undefined, refusal);
    return isWellEscaped(request.url)
      ? app.fetch(request)
      : errorResponse(400, new TypeError('The URL has a % that is not the escape of UTF-8.'));
  };
}

/** Otherwise a bad escape would be kept as text, or become U+FFFD, and name another key. */
function isWellEscaped(url: string): boolean {
  try {
    if (url.includes('%')) decodeURIComponent(url);
    return true;
  } catch {
    return false;
  }
}
