import { openStore } from 'sqlite-collections/store';
import { afterAll, beforeAll, describe } from 'vitest';
import { serverPath, startMysql } from '../../support/mysql-server.js';
import { storeSuite } from '../suite.js';
import { exactnessTests } from './exactness.js';
import { failureTests } from './failures.js';
import { scaleTests } from './scale.js';

// One file, so that all share one server.
describe.runIf(serverPath)('a store on MySQL', () => {
  let server, url, store;
  beforeAll(async () => {
    server = await startMysql(['--max-allowed-packet=16M']);
    ({ url } = await server.newDatabase());
    store = await openStore(url);
  });
  afterAll(async () => {
    await store?.close();
    await server?.stop();
  });
  storeSuite(
    () => store,
    () => store.close().then(async () => (store = await openStore(url))),
  );
  exactnessTests(() => store);
  scaleTests(() => [store, server]);
  failureTests(() => server);
});
