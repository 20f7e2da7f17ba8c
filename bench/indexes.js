// Lookups through an index, and what the index costs a write. Each figure comes from a process of its own.
import assert from 'node:assert';
import { createRequire } from 'node:module';
import { Database } from 'sqlite-collections';
import * as measure from './support/measure.js';
import { installPeers, PEERS } from './support/peers.js';

const { format, milliseconds, perCall, record, verdict } = measure;
const [SMALL, LARGE] = [10_000, 1_000_000];
const LOOKUPS = 200_000;
const idAt = (i, size) => (i * 7919) % size;
const openBetter = (file) => new (createRequire(`${PEERS}/`)('better-sqlite3'))(file);

export function fill(file, size) {
  const dict = new Database(file).dict('users');
  dict.update(Array.from({ length: size }, (_, id) => [id, record(id)]));
  dict.indexBy('email');
  return 0;
}

export function fillBetter(file, size) {
  const db = openBetter(file);
  db.exec('PRAGMA journal_mode = WAL; CREATE TABLE users (key INTEGER PRIMARY KEY, value TEXT)');
  const insert = db.prepare('INSERT INTO users VALUES (?, ?)');
  db.transaction(() => {
    for (let id = 0; id < size; id++) insert.run(id, JSON.stringify(record(id)));
  })();
  db.exec("CREATE INDEX email ON users (value ->> '$.email')");
  db.close();
  return 0;
}

const lookups = (size, find) =>
  perCall(LOOKUPS, (i) => assert.equal(find(`user${idAt(i, size)}@example.com`).id, idAt(i, size)));

export function lookup(file, size) {
  const index = new Database(file).dict('users').indexBy('email');
  return lookups(size, (email) => index.get(email));
}

export function lookupBetter(file, size) {
  const query = openBetter(file)
    .prepare("SELECT value FROM users WHERE value ->> '$.email' = ?")
    .pluck();
  return lookups(size, (email) => JSON.parse(query.get(email)));
}

/** To the record in the middle, as on average. */
export function scan(file, size) {
  const [dict, email] = [new Database(file).dict('users'), record(size / 2).email];
  return (
    1000 *
    milliseconds(() => {
      for (const user of dict.values()) if (user.email === email) return;
      assert.fail();
    })
  );
}

export function sets(folder, isIndexed) {
  const dict = new Database(`${folder}/${process.pid}.db`).dict('users');
  if (isIndexed) dict.indexBy('email');
  return perCall(50_000, (id) => dict.set(`k${id}`, record(id)));
}

export const main = () =>
  measure.inFolder((path) => {
    installPeers();
    const run =
      (name, ...args) =>
      () =>
        measure.inChild(import.meta.url, name, args);
    for (const make of [
      run('fill', path('small'), SMALL),
      run('fill', path('large'), LARGE),
      run('fillBetter', path('better'), LARGE),
    ])
      make();
    const [small, large, better, scanned, plain, indexed] = measure.interleaved(
      Number(process.env.ROUNDS ?? 5),
      run('lookup', path('small'), SMALL),
      run('lookup', path('large'), LARGE),
      run('lookupBetter', path('better'), LARGE),
      run('scan', path('large'), LARGE),
      run('sets', path('.'), false),
      run('sets', path('.'), true),
    );
    const compare = (label, a, b, target) =>
      verdict(label, a / b, target, `${format(a)} µs against ${format(b)} µs`);
    compare('a scan, against a lookup', scanned, large, { atLeast: 1000 });
    compare('a lookup, against one among 10,000', large, small, { atMost: 2 });
    compare('a lookup, against better-sqlite3', large, better, { atMost: 1 });
    compare('a committed set with an index, against one without', indexed, plain, { atMost: 1.6 });
  });
