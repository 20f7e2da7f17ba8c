import { checkOptions, describe, numberBetween } from '../../library.js';
import type { Store } from '../api.js';
import type { Backend } from '../backend.js';
import { inCallOrder } from '../call-order.js';
import { checkToken } from '../checks.js';
import { createStore } from '../create-store.js';
import { HttpClient } from './http-client.js';
import { CALL_REQUESTS, LIST_REQUESTS } from './requests.js';

/** The options of {@link connectStore}. */
export interface ConnectOptions {
  /** What the server was given as its token. */
  token?: string;
  /** How long to wait for an answer, or for the next part of a long one, in milliseconds. Default 30,000. */
  timeout?: number;
}

type Request<R> = (http: HttpClient, namespace: string, ...args: unknown[]) => R;

/**
 * A store that is behind a server. No request is sent before the first call, and none is ever sent
 * twice: after a `StorageError` with the code `IO`, a write may or may not have been done.
 *
 * @example
 * ```ts
 * const store = connectStore('http://127.0.0.1:8084');
 * await store.sets.increment('game', 'scores', 'Ann', 30);
 * ```
 */
export function connectStore<W extends number | bigint = number>(
  url: string | { readonly href: string },
  options?: ConnectOptions,
): Store<W> {
  const text = typeof url === 'string' ? url : url?.href;
  if (typeof text !== 'string' || !/^https?:\/\/[^?#@]+$/i.test(text) || !URL.canParse(text)) {
    throw new TypeError(
      `connectStore() needs a URL such as 'http://127.0.0.1:8084', not ${describe(url)}.`,
    );
  }
  const checks = { token: checkToken, timeout: numberBetween(1, Infinity) };
  const { token, timeout = 30_000 } = checkOptions<ConnectOptions>(
    'connectStore()',
    options,
    checks,
  );
  const http = new HttpClient(text.replace(/(\/api)?\/*$/, ''), token, timeout);
  const backend: Backend = {
    create: (family, namespace) => http.json({ method: 'PUT', path: [family, namespace] }),
    drop: (family, namespace) => http.json({ method: 'DELETE', path: [family, namespace] }),
    namespaces: async (family) => (await http.json<string[]>({ method: 'GET', path: [family] }))!,
    call: (name, namespace, ...args) =>
      (CALL_REQUESTS[name] as Request<Promise<never>>)(http, namespace, ...args),
    list: (name, namespace, ...args) =>
      (LIST_REQUESTS[name] as Request<AsyncIterable<never>>)(http, namespace, ...args),
    close: async () => {},
  };
  return createStore(inCallOrder(backend, timeout));
}
