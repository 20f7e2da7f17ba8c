import initSqlJs from 'sql.js';
import { durableStore, StoreObject } from 'sqlite-collections/workers';
import { describe } from 'vitest';
import { sleep } from '../support/origin.js';
import { seeded } from '../support/random.js';
import { storeSuite } from './suite.js';

const SQL = await initSqlJs();

describe('a store in Durable Objects whose requests overtake each other', () => {
  const [objects, random] = [new Map(), seeded(7)];
  const binding = {
    idFromName: (name) => name,
    get: (id) => ({
      async fetch(url, init) {
        if (random(3) === 0) await sleep(random(3));
        if (!objects.has(id)) objects.set(id, new StoreObject({ storage: new SQL.Database() }));
        return objects.get(id).fetch(new Request(url, init));
      },
    }),
  };
  let store = durableStore(binding);
  storeSuite(
    () => store,
    () => store.close().then(() => (store = durableStore(binding))),
  );
});
