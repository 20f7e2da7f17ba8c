import { checkOptions, numberBetween } from '../../support/check-options.js';
import type { Store } from '../api/store.js';
import type { Backend } from '../backend.js';
import { inCallOrder } from '../call-order.js';
import { checkToken } from '../checks.js';
import { createStore } from '../create-store.js';
import { grpcBackend } from '../grpc/grpc-backend.js';
import { describeLocation } from '../locations.js';
import { HttpClient } from './http-client.js';
import { CALL_REQUESTS, LIST_REQUESTS } from './requests.js';

/** The options of {@link connectStore}. */
export interface ConnectOptions {
  /** The token that the server was given. By default none is sent. */
  token?: string;
  /**
   * How long to wait for an answer, or for the next part of a long one, in milliseconds. The
   * default is 30,000.
   */
  timeout?: number;
}

type Request<R> = (http: HttpClient, namespace: string, ...args: unknown[]) => R;

const HTTP_URL = /^https?:\/\/[^?#@]+$/i;
/** gRPC has no paths, and no usual port but that of TLS. */
const GRPC_URL = /^(grpc:\/\/[^/?#@]+:\d+|grpcs:\/\/[^/?#@]+)\/?$/i;

/**
 * Returns a client of a store that is behind a server. No request is sent before the first call,
 * and none is ever sent twice. A call rejects with a `StorageError` whose code is `IO` when the
 * server refuses the token, cannot be reached or does not answer in time. In the last two cases, a
 * write may or may not have been done.
 *
 * @param url - An `http:`, `https:`, `grpc:` or `grpcs:` URL. The last two need Node and the
 *   package `@grpc/grpc-js`.
 * @throws {TypeError} when `url` is not such a URL or has a user or a password, or `token` is empty
 *   or not printable ASCII.
 * @throws {RangeError} when `timeout` is less than 1.
 * @example
 * ```ts
 * const store = connectStore('http://127.0.0.1:8084', { timeout: 5000 });
 * await store.sets.create('game');
 * await store.sets.add('game', 'best', 'Ann', 30);
 * await store.sets.weight('game', 'best', 'Ann'); // => 30
 * await store.close();
 * ```
 */
export function connectStore<W extends number | bigint = number>(
  url: string | { readonly href: string },
  options?: ConnectOptions,
): Store<W> {
  const text = typeof url === 'string' ? url : url?.href;
  if (
    typeof text !== 'string' ||
    !(HTTP_URL.test(text) || GRPC_URL.test(text)) ||
    !URL.canParse(text)
  ) {
    const given =
      typeof text === 'string' && text.includes('@')
        ? 'one with a user or a password'
        : describeLocation(text ?? url);
    throw new TypeError(
      `connectStore() needs a URL such as 'http://127.0.0.1:8084' or 'grpc://127.0.0.1:7443', not ${given}.`,
    );
  }
  const checks = { token: checkToken, timeout: numberBetween(1, Infinity) };
  const { token, timeout = 30_000 } = checkOptions<ConnectOptions>(
    'connectStore()',
    options,
    checks,
  );
  const backend = GRPC_URL.test(text)
    ? grpcBackend(new URL(text), token, timeout)
    : httpBackend(text, token, timeout);
  return createStore(inCallOrder(backend, timeout));
}

function httpBackend(url: string, token: string | undefined, timeout: number): Backend {
  const http = new HttpClient(url.replace(/(\/api)?\/*$/, ''), token, timeout);
  return {
    create: (family, namespace) => http.json({ method: 'PUT', path: [family, namespace] }),
    drop: (family, namespace) => http.json({ method: 'DELETE', path: [family, namespace] }),
    namespaces: async (family) => (await http.json<string[]>({ method: 'GET', path: [family] }))!,
    call: (name, namespace, ...args) =>
      (CALL_REQUESTS[name] as Request<Promise<never>>)(http, namespace, ...args),
    list: (name, namespace, ...args) =>
      (LIST_REQUESTS[name] as Request<AsyncIterable<never>>)(http, namespace, ...args),
    close: async () => {},
  };
}
