// What tracking the program's own objects costs. Each figure comes from a process of its own.
import assert from 'node:assert';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Database } from 'sqlite-collections';
import * as measure from './support/measure.js';
import { installPeers, PEERS } from './support/peers.js';

const { format, median, milliseconds, perCall, record } = measure;
const RECORDS = 200_000;
const HELD = 100_000;
const records = (length) => Array.from({ length }, (_, i) => record(i));

/** Opens a file whose list or dict was filled by an earlier connection. */
function filled(file, kind, length, reads) {
  const db = new Database(file);
  if (kind === 'list') db.list('c').extend(records(length));
  else db.dict('c').update(records(length).map((each) => [`k${each.id}`, each]));
  db.close();
  return new Database(file)[kind]('c', { reads });
}

export function pushes(file, count) {
  const dict = new Database(file).dict('d', { reads: 'tracked', defaults: { a: [] } });
  const time = milliseconds(() => {
    for (let i = 0; i < count; i++) dict.get('a').push(i);
    dict.save();
  });
  assert.equal(dict.database.dict('d').get('a').length, count);
  return time;
}

export function grid(file, reads) {
  const defaults = Array.from({ length: 300 }, () => Array(300).fill(0));
  const list = new Database(file).list('l', { reads, defaults });
  const time = milliseconds(() => {
    for (let y = 0; y < 300; y++) for (let x = 0; x < 300; x++) list[y][x] = x + y;
    list.save();
  });
  assert.equal(list.database.list('l')[299][299], 598);
  return time;
}

export function hotRead(file, kind, reads) {
  const collection = filled(file, kind, kind === 'list' ? 100 : 1000, reads);
  const keys = Array.from({ length: 1000 }, (_, i) => `k${i}`);
  const read = kind === 'list' ? (i) => collection[i % 100] : (i) => collection.get(keys[i % 1000]);
  return median(Array.from({ length: 7 }, () => perCall(300_000, (i) => assert(read(i).ok))));
}

/** The end of the turn, which looks at every object that was handed out, is part of it. */
export async function firstPass(file, kind, reads) {
  const collection = filled(file, kind, RECORDS, reads);
  const started = performance.now();
  let count = 0;
  for (const { ok } of collection.values()) count += ok;
  await new Promise(setImmediate);
  assert.equal(count, RECORDS);
  return performance.now() - started;
}

export function editOne(file, held) {
  const dict = filled(file, 'dict', RECORDS, 'tracked');
  if (held) assert.equal([...dict.values()].length, RECORDS);
  const edit = (i) => milliseconds(() => (dict.get(`k${i * 997}`).score++, dict.save()));
  return median(Array.from({ length: 21 }, (_, i) => edit(i)));
}

export async function editOneInLowdb(file) {
  const { JSONFileSyncPreset } = await import(
    pathToFileURL(createRequire(PEERS).resolve('lowdb/node'))
  );
  const db = JSONFileSyncPreset(
    file,
    Object.fromEntries(records(RECORDS).map((each) => [`k${each.id}`, each])),
  );
  const edit = (i) => milliseconds(() => (db.data[`k${i * 997}`].score++, db.write()));
  return median(Array.from({ length: 5 }, (_, i) => edit(i)));
}

export async function holding(file) {
  const dict = filled(file, 'dict', HELD, 'tracked');
  const held = [...dict.values()];
  await sleep(3000);
  const [started, before] = [performance.now(), process.cpuUsage()];
  await sleep(10_000);
  const { user, system } = process.cpuUsage(before);
  const share = (user + system) / 10 / (performance.now() - started);

  // Apart from the share, since watching for pauses takes time itself.
  let [pause, last] = [0, performance.now()];
  const watch = setInterval(
    () => ([pause, last] = [Math.max(pause, performance.now() - last - 1), performance.now()]),
    1,
  );
  await sleep(5000);
  clearInterval(watch);

  const transact = (i) => milliseconds(() => dict.database.transaction(() => held[i].score++));
  return { share, pause, transaction: median(Array.from({ length: 11 }, (_, i) => transact(i))) };
}

export const main = () =>
  measure.inFolder((path) => {
    installPeers();
    let files = 0;
    const rounds = Number(process.env.ROUNDS ?? 5);
    const run =
      (name, ...args) =>
      () =>
        measure.inChild(import.meta.url, name, [path(`${files++}`), ...args]);
    const compare = (label, target, unit, one, other, count = rounds) => {
      const [a, b] = measure.interleaved(count, one, other);
      const detail = `${format(a)} ${unit} against ${format(b)} ${unit}`;
      if (target) measure.verdict(label, a / b, target, detail);
      else console.log(`     ${label}: ${format(a / b)} ${detail}`);
    };
    compare(
      '500,000 pushes onto a nested array, against 50,000',
      { atMost: 12 },
      'ms',
      run('pushes', 500_000),
      run('pushes', 50_000),
    );
    compare(
      "a grid under 'live', against 'tracked'",
      { atLeast: 100 },
      'ms',
      run('grid', 'live'),
      run('grid', 'tracked'),
      3,
    );
    for (const kind of ['dict', 'list']) {
      compare(
        `a hot 'copy' read of a ${kind}, against a held row`,
        { atLeast: 3 },
        'µs',
        run('hotRead', kind, 'copy'),
        run('hotRead', kind, 'tracked'),
      );
      compare(
        `the first pass over a ${kind}, against 'copy'`,
        { atMost: 2 },
        'ms',
        run('firstPass', kind, 'tracked'),
        run('firstPass', kind, 'copy'),
      );
    }
    compare(
      'editing one record and saving in lowdb, against ours',
      { atLeast: 100 },
      'ms',
      run('editOneInLowdb'),
      run('editOne', false),
      3,
    );
    compare(
      'the same with all records held',
      undefined,
      'ms',
      run('editOneInLowdb'),
      run('editOne', true),
      3,
    );
    const [{ share, pause, transaction }] = measure.interleavedFigures(
      Math.min(rounds, 3),
      run('holding'),
    );
    measure.verdict('idle with 100,000 held, % of a core', share, { atMost: 5 });
    measure.verdict('the longest pause meanwhile, ms', pause, { atMost: 10 });
    console.log(`     a transaction with 100,000 held: ${format(transaction)} ms`);
  });
