import type { ServerCredentials } from '@grpc/grpc-js';
import { loadGrpc } from '#grpc';
import type { Store } from '../../store/api/store.js';
import { badOption } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { messageOf, StorageError } from '../../support/errors.js';
import { settlesWithin } from '../../support/timers.js';
import { isLoopback } from '../access.js';
import type { HandlerOptions } from '../handler-options.js';
import { GRACE_MS, readSettings } from '../settings.js';
import { createServer } from './create-server.js';

/** The options of {@link serveGrpc}. `maxBodyBytes` is the largest message of a request. */
export interface GrpcOptions extends HandlerOptions {
  /** The port to listen on, where 0 picks a free one. The default is 7443. */
  port?: number;
  /**
   * The address to listen on. One that is not loopback needs a `token`. The default is `127.0.0.1`.
   */
  host?: string;
  /** The `ServerCredentials` of `@grpc/grpc-js`, for TLS. By default nothing is encrypted. */
  credentials?: object;
}

/** A server that {@link serveGrpc} has started. */
export interface GrpcServer {
  /** The URL to give `connectStore`, such as `grpc://127.0.0.1:7443`, or `grpcs://…` with TLS. */
  readonly url: string;
  /**
   * Stops taking calls, and gives those under way 3 seconds to finish. The store stays open.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * const server = await serveGrpc(store, { port: 0 });
   * await server.close();
   * await store.close();
   * ```
   */
  close(): Promise<void>;
}

const CHECKS = {
  port(value: unknown, name: string) {
    if (Number.isInteger(value) && (value as number) >= 0 && (value as number) <= 65_535) return;
    const Class = typeof value === 'number' ? RangeError : TypeError;
    throw new Class(badOption(name, 'a whole number from 0 to 65535', value));
  },
  host(value: unknown, name: string) {
    if (typeof value === 'string' && /^[\w.:%-]+$/.test(value)) return;
    throw new TypeError(badOption(name, 'a host name or an IP address', value));
  },
  // Only the library can tell, and it is not loaded yet.
  credentials() {},
};

/**
 * Serves a store over gRPC, to `connectStore` and to the clients of Salesforce's Cantor. It needs
 * Node and the package `@grpc/grpc-js`.
 *
 * @throws {TypeError} when `store` is not a store, `host` is not loopback and there is no `token`,
 *   or `credentials` is given but is not `ServerCredentials`, even if it is `undefined`.
 * @throws {RangeError} when `port` is not a whole number from 0 to 65535.
 * @throws {StorageError} with the code `IO` when it cannot listen, as on a port that is taken, and
 *   `UNSUPPORTED` when `@grpc/grpc-js` cannot be loaded.
 * @example
 * ```ts
 * const store = await openStore(':memory:');
 * const server = await serveGrpc(store, { port: 0 });
 * const client = connectStore(server.url);
 * await client.sets.create('work');
 * await store.sets.namespaces(); // => [ 'work' ]
 * for (const each of [client, server, store]) await each.close();
 * ```
 */
export async function serveGrpc(
  store: Store<number | bigint>,
  options?: GrpcOptions,
): Promise<GrpcServer> {
  const settings = readSettings<GrpcOptions>('serveGrpc()', store, options, CHECKS);
  const { port = 7443, host = '127.0.0.1', token, guard, maxBodyBytes, onError } = settings;
  const hostname = host.includes(':') ? `[${host}]` : host;
  if (token === undefined && !isLoopback(hostname))
    throw new TypeError(
      `To serve on ${describe(host)}, give serveGrpc() a long random text as its token.`,
    );
  // A certificate that failed to load must not turn into a server in the clear.
  if (options && 'credentials' in options && options.credentials === undefined)
    throw new TypeError('The option credentials is undefined. To serve without TLS, leave it out.');

  const { grpc } = await loadGrpc();
  const credentials = (settings.credentials ?? null) as ServerCredentials | null;
  if ('credentials' in settings && !(credentials instanceof grpc.ServerCredentials))
    throw new TypeError('The option credentials must be ServerCredentials of @grpc/grpc-js.');
  const server = await createServer(store, guard, maxBodyBytes, onError);
  const bound = await new Promise<number>((resolve, reject) =>
    server.bindAsync(
      `dns:${hostname}:${port}`,
      credentials ?? grpc.ServerCredentials.createInsecure(),
      (error, chosen) => (error ? reject(error) : resolve(chosen)),
    ),
  ).catch((cause: unknown) => {
    server.forceShutdown();
    const message = `Cannot listen for gRPC on ${hostname}:${port} (${messageOf(cause)}). Choose another port or host.`;
    throw new StorageError('IO', message, { cause });
  });

  async function drain(): Promise<void> {
    const ended = new Promise((resolve) => server.tryShutdown(resolve));
    if (!(await settlesWithin(ended, GRACE_MS))) server.forceShutdown();
  }
  let closing: Promise<void> | undefined;
  return {
    url: `${credentials?._isSecure() ? 'grpcs' : 'grpc'}://${hostname}:${bound}`,
    close: () => (closing ??= drain()),
  };
}
