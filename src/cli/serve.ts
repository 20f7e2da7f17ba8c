import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { describe, messageOf, warnOnce } from '../library.js';
import { isLoopback } from '../server/access.js';
import { createHandler } from '../server/create-handler.js';
import { errorResponse, responseTo } from '../server/errors.js';
import { openStore } from '../store/local/open-store.js';
import { UsageError, type Command } from './command.js';

const TOKEN = 'SQLITE_COLLECTIONS_TOKEN';

/** How long requests that are under way get to finish. */
const GRACE_MS = 3000;

/** Room for a union of many sets, or a long filter, in a URL. */
const MAX_HEADER_SIZE = 128 * 1024;

/** URL parsing would drop these segments, and turn the request into another. */
const DOT_SEGMENT = /^[^?]*(\\|\/(\.|%2e){1,2}(\/|\?|$))/i;

export const serve: Command = {
  summary: 'Serve the store in a folder over HTTP',
  operands: ['<folder>'],
  options: { port: { type: 'string' }, host: { type: 'string' } },
  details: `
  --port <port>   The default is 8084, and 0 picks a free one
  --host <host>   The default is 127.0.0.1

With ${TOKEN} set, clients must send it as a bearer token. Any host but
loopback needs it. SIGINT or SIGTERM stops the server.`,
  async run([folder], options) {
    const { port = '8084', host = '127.0.0.1' } = options as Record<string, string>;
    if (!/^\d+$/.test(port) || Number(port) > 65_535)
      throw new UsageError(`--port must be from 0 to 65535, not ${describe(port)}.`);
    // To Node, no host is every host.
    if (host === '') throw new UsageError('--host is empty. Name one, or leave the option out.');
    const token = process.env[TOKEN];
    const hostname = host.includes(':') ? `[${host}]` : host;
    if (!token && !isLoopback(hostname))
      throw new UsageError(`To serve on ${describe(host)}, set ${TOKEN} to a long random text.`);

    if (token === '') warnOnce(`${TOKEN} is empty, so this server asks for no token.`);

    const stop = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
    const store = await openStore(folder);
    try {
      const handler = createHandler(store, token ? { token } : {});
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
      await once(server.listen(Number(port), host), 'listening').catch((cause: unknown) => {
        throw new Error(
          `Cannot listen on ${hostname}:${port} (${messageOf(cause)}). Choose another --port or --host.`,
          { cause },
        );
      });
      console.log(`http://${hostname}:${(server.address() as AddressInfo).port}`);
      await stop;
      await drain(server);
    } finally {
      await store.close();
    }
  },
};

async function drain(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  // A connection that is kept alive falls idle only once its answer has gone out.
  const sweep = setInterval(() => server.closeIdleConnections(), 20);
  const cutOff = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(cutOff);
}
