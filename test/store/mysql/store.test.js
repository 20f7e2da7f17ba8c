import { openStore } from 'sqlite-collections/store';
import { afterAll, beforeAll, describe } from 'vitest';
import { serverPath, startMysql } from '../../support/mysql-server.js';
import { storeSuite } from '../suite.js';

describe.runIf(serverPath)('a store on MySQL', () => {
  let server, url, store;
  beforeAll(async () => {
    server = await startMysql();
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
});
