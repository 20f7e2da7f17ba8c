import fs from 'node:fs';
import { connectStore, openStore } from 'sqlite-collections/store';
import { afterAll, beforeAll } from 'vitest';
import { newFolder } from '../support/files.js';
import { storeSuite } from './suite.js';

/**
 * Runs the store's suite through the server that `serve(store, { token })` starts. Returns a
 * function that gives the server's URL, which changes when the suite restarts it.
 */
export function servedSuite(serve) {
  let folder, local, server, store;
  async function start() {
    local = await openStore(folder, { synchronous: 'off' });
    server = await serve(local, { token: 'right' });
    store = connectStore(server.url, { token: 'right' });
  }
  const stop = () => Promise.all([store.close(), server.close(), local.close()]);
  beforeAll(() => ((folder = newFolder()), start()));
  afterAll(() => stop().then(() => fs.rmSync(folder, { recursive: true })));
  storeSuite(
    () => store,
    () => stop().then(start),
  );
  return () => server.url;
}
