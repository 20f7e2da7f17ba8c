import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { isLoopback } from '../server/access.js';
import { createHandler } from '../server/create-handler.js';
import { errorResponse, responseTo } from '../server/errors.js';
import { serveGrpc, type GrpcServer } from '../server/grpc/serve-grpc.js';
import { GRACE_MS } from '../server/settings.js';
import { describe } from '../support/describe.js';
import { messageOf } from '../support/errors.js';
import { warnOnce } from '../support/warn.js';
import { UsageError, type Command } from './command.js';
import { openNamedStore, STORE } from './named-store.js';

const TOKEN = 'SQLITE_COLLECTIONS_TOKEN';

/** Room for a union of many sets, or a long filter, in a URL. */
const MAX_HEADER_SIZE = 128 * 1024;

/** URL parsing would drop these segments, and turn the request into another. */
const DOT_SEGMENT = /^[^?]*(\\|\/(\.|%2e){1,2}(\/|\?|$))/i;

export const serve: Command = {
  summary: 'Serve a store over HTTP, and gRPC if asked',
  operands: ['[location]'],
  options: { port: { type: 'string' }, host: { type: 'string' }, 'grpc-port': { type: 'string' } },
  details: `
  --port <port>        The default is 8084, and 0 picks a free one
  --host <host>        The default is 127.0.0.1
  --grpc-port <port>   Serve gRPC too, which needs the package @grpc/grpc-js

The location is a folder or a mysql:// URL. If it is left out, it is taken from
${STORE}, which keeps a password out of the list of processes.

With ${TOKEN} set, clients must send it as a bearer token. Any host but
loopback needs it. SIGINT or SIGTERM stops the server.`,
  async run([location], options) {
    const { host = '127.0.0.1' } = options as Record<string, string>;
    const port = portOf(options, 'port') ?? 8084;
    const grpcPort = portOf(options, 'grpc-port');
    // To Node, no host is every host.
    if (host === '') throw new UsageError('--host is empty. Name one, or leave the option out.');
    const token = process.env[TOKEN];
    const hostname = host.includes(':') ? `[${host}]` : host;
    if (!token && !isLoopback(hostname))
      throw new UsageError(`To serve on ${describe(host)}, set ${TOKEN} to a long random text.`);

    if (token === '') warnOnce(`${TOKEN} is empty, so this server asks for no token.`);

    const stop = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
    const store = await openNamedStore(location);
    let grpc: GrpcServer | undefined;
    try {
      const access = token ? { token } : {};
      if (grpcPort !== undefined)
        grpc = await serveGrpc(store, { ...access, host, port: grpcPort });
      const handler = createHandler(store, access);
      const listener = getRequestListener(
        (request, { incoming }) =>
          DOT_SEGMENT.test(incoming.url!)
            ? errorResponse(
                400,
                new TypeError(
                  'A name, key or entry cannot be "." or "..", and a backslash must be escaped.',
                ),
              )
            : handler(request),
        { errorHandler: (error) => responseTo(new TypeError(messageOf(error)), console.error) },
      );
      const server = createServer(
        { maxHeaderSize: MAX_HEADER_SIZE },
        (request, response) => void listener(request, response),
      );
      await once(server.listen(port, host), 'listening').catch((cause: unknown) => {
        throw new Error(
          `Cannot listen on ${hostname}:${port} (${messageOf(cause)}). Choose another --port or --host.`,
          { cause },
        );
      });
      console.log(`http://${hostname}:${(server.address() as AddressInfo).port}`);
      if (grpc) console.log(grpc.url);
      await stop;
      await Promise.all([drain(server), grpc?.close()]);
    } finally {
      await grpc?.close();
      await store.close();
    }
  },
};

function portOf(options: Record<string, unknown>, name: string): number | undefined {
  const text = options[name] as string | undefined;
  if (text === undefined) return text;
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UsageError(`--${name} must be from 0 to 65535, not ${describe(text)}.`);
}

async function drain(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  // A connection that is kept alive falls idle only once its answer has gone out.
  const sweep = setInterval(() => server.closeIdleConnections(), 20);
  const cutOff = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(cutOff);
}
