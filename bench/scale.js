// A dict far larger than memory, and what the collection adds to a bare SQL write.
import assert from 'node:assert';
import fs from 'node:fs';
import { Database } from 'sqlite-collections';
import { buildEngine, openEngine } from './support/engine.js';
import * as measure from './support/measure.js';

const { format, inChild, interleaved, milliseconds, perCall, record, verdict } = measure;
const WRITES = 50_000;
const value = (i) => ({ i, text: 'x'.repeat(950) });

export function writeAndScan(file, entries) {
  const db = new Database(file);
  const dict = db.dict('d');
  for (let i = 0; i < entries;) {
    db.transaction(() => {
      for (const end = i + 10_000; i < end; i++) dict.set(`key ${i}`, value(i));
    });
  }
  let seen = 0;
  for (const { i } of dict.values()) assert.equal(i, seen++);
  assert.equal(seen, entries);
  return measure.peakMegabytes();
}

export function reopen(file) {
  const once = () => {
    const db = new Database(file);
    assert.equal(db.dict('d').get('key 5000').i, 5000);
    void db.close();
  };
  return measure.median(Array.from({ length: 41 }, () => milliseconds(once)));
}

export function dictWrites(file) {
  const dict = new Database(file).dict('d');
  const cost = perCall(WRITES, (i) => dict.set(`key ${i}`, record(i)));
  assert.equal(dict.size, WRITES);
  return cost;
}

export function bareWrites(file) {
  const { sqlite, close } = openEngine(file);
  sqlite.run('CREATE TABLE d (key TEXT PRIMARY KEY, value TEXT)');
  const insert = 'INSERT INTO d VALUES (?, ?)';
  const cost = perCall(WRITES, (i) => sqlite.run(insert, [`key ${i}`, JSON.stringify(record(i))]));
  assert.equal(sqlite.value('SELECT count(*) FROM d'), WRITES);
  close();
  return cost;
}

export const main = () =>
  measure.inFolder(async (path) => {
    const call = (name, ...args) => inChild(import.meta.url, name, args);
    const resident = call('writeAndScan', path('large'), 1_000_000);
    const size = `file ${format(fs.statSync(path('large')).size / 1e6)} MB`;
    verdict('MB resident to write and scan a 1 GB dict', resident, { atMost: 250 }, size);

    call('writeAndScan', path('small'), 10_000);
    const [large, small] = interleaved(
      5,
      ...['large', 'small'].map((name) => () => call('reopen', path(name))),
    );
    const times = `${format(large)} ms against ${format(small)} ms`;
    verdict('open, get and close: 1 GB against 10 MB', large / small, { atMost: 2 }, times);

    await buildEngine();
    let files = 0;
    const [ours, bare] = interleaved(
      5,
      () => call('dictWrites', path(`${files++}`)),
      () => call('bareWrites', path(`${files++}`)),
    );
    const costs = `${format(ours)} µs against ${format(bare)} µs`;
    verdict('a committed set against a bare SQL insert', ours / bare, { atMost: 2 }, costs);
  });
