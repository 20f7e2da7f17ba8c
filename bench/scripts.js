// What a short script pays for: starting, small temporary collections, and loops on its own connection.
import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { Database, PDict, PList } from 'sqlite-collections';
import * as measure from './support/measure.js';
import { installPeers, PEERS } from './support/peers.js';

const { format, interleaved, milliseconds, perCall, record, verdict } = measure;
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const ROWS = 200_000;

export function temporaryLists(count) {
  new PList([0]);
  const kept = [];
  const cost = perCall(count, () => kept.push(new PList([1, 2, 3])));
  assert.deepEqual([...kept[0], ...kept.at(-1)], [1, 2, 3, 1, 2, 3]);
  return cost;
}

export function at(file, size) {
  const dict = new Database(`${file}-${process.pid}`).dict('d');
  dict.update(Array.from({ length: size }, (_, id) => [id, id]));
  dict.deleteWhere((id) => id % 2 === 0);
  const index = (i) => (i * 7919) % (size / 2);
  return perCall(20_000, (i) => assert.equal(dict.at(index(i))[0], 2 * index(i) + 1));
}

export function loop(file, isOurs) {
  const connection = new (createRequire(PEERS)('better-sqlite3'))(file);
  const dict = new PDict({ connection, tableName: 'd' });
  const rows = connection.prepare('SELECT key, value FROM d').raw();
  let sum = 0;
  const time = milliseconds(() => {
    if (isOurs) for (const [, value] of dict) sum += value.id;
    else for (const [, value] of rows.iterate()) sum += JSON.parse(value).id;
  });
  assert.equal(sum, (ROWS * (ROWS - 1)) / 2);
  return time;
}

export const main = () =>
  measure.inFolder(async (path) => {
    installPeers();
    const run = (name, ...args) => measure.inChild.bind(null, import.meta.url, name, args);
    const compare = (label, [a, b], unit, target) =>
      verdict(label, a / b, target, `${format(a)} ${unit} against ${format(b)} ${unit}`);

    let files = 0;
    // Loading certificates would add the same to both, and flatter the ratio.
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
    const whole = (name, source, ...flags) => {
      fs.writeFileSync(path(name), source);
      return () =>
        milliseconds(() =>
          execFileSync(process.execPath, [...flags, path(name), path(`${files++}.db`)], { env }),
        );
    };
    const oneKey = `import { Database } from '${import.meta.resolve('sqlite-collections')}';
      new Database(process.argv[2]).dict('d').set('key', 1);`;
    // The same wasm with none of our code, and with no file to write.
    const stock = `import start from '${import.meta.resolve('sql.js')}';
      new (await start()).Database().run("CREATE TABLE d (key UNIQUE, value); INSERT INTO d VALUES ('key', 1)");`;
    const [ours, empty, unoptimised, floor] = interleaved(
      5 * ROUNDS,
      whole('one-key.mjs', oneKey),
      whole('empty.mjs', ''),
      whole('one-key.mjs', oneKey, '--no-wasm-tier-up', '--no-wasm-dynamic-tiering'),
      whole('stock.mjs', stock),
    );
    compare('a process that stores one key, against an empty one', [ours, empty], 'ms', {
      atMost: 3,
    });
    console.log(`     with V8's optimiser of wasm switched off: ${format(unoptimised)} ms`);
    console.log(
      `     sql.js alone, in memory: ${format(floor)} ms, or ${format(floor / empty)} times`,
    );

    const lists = interleaved(ROUNDS, run('temporaryLists', 50_000), run('temporaryLists', 5000));
    verdict('µs for each of 5,000 temporary lists', lists[1], { atMost: 100 });
    compare('the same, for ten times as many', lists, 'µs', { atMost: 1.5 });

    const ats = interleaved(ROUNDS, run('at', path('at'), 1e6), run('at', path('at'), 1e5));
    compare('at(i) after deletes, at ten times the data', ats, 'µs', { atMost: 2 });

    const db = new Database(path('loop'));
    db.dict('d').update(Array.from({ length: ROWS }, (_, id) => [`user:${id}`, record(id)]));
    await db.close();
    const loops = interleaved(
      ROUNDS,
      run('loop', db.location, false),
      run('loop', db.location, true),
    );
    compare("better-sqlite3's own loop, against ours on it", loops, 'ms', { atLeast: 0.7 });
  });
