import { serveGrpc } from 'sqlite-collections/server';
import { connectStore, openStore } from 'sqlite-collections/store';
import { onTestFinished } from 'vitest';

/** A store in memory with the namespaces `n`, its server and a client, until the end of the test. */
export async function started(options) {
  const local = await openStore(':memory:');
  for (const family of ['objects', 'sets', 'events']) await local[family].create('n');
  const server = await serveGrpc(local, { port: 0, ...options });
  const store = connectStore(server.url);
  onTestFinished(() => Promise.all([store.close(), server.close(), local.close()]));
  return { local, server, store };
}
