// What a list operation at one position costs at a million items, against ten thousand.
import assert from 'node:assert';
import { Database } from 'sqlite-collections';
import * as measure from './support/measure.js';

const { format, perCall, record } = measure;
const CALLS = 4000;
const item = record(0);
const middle = (list) => list.length >> 1;
const anywhere = (list, i) => (i * 7919 * 613) % list.length;

const OPERATIONS = {
  'insert in the middle': (list) => list.insert(middle(list), item),
  'pop in the middle': (list) => assert(list.pop(middle(list)).ok),
  'insert anywhere': (list, i) => list.insert(anywhere(list, i), item),
  'pop anywhere': (list, i) => assert(list.pop(anywhere(list, i)).ok),
  'splice in the middle': (list) =>
    assert.equal(list.splice(middle(list), 2, item, item).length, 2),
  push: (list) => list.push(item),
  'pop(0)': (list) => assert(list.pop(0).ok),
  unshift: (list) => list.unshift(item),
  'pop()': (list) => assert(list.pop().ok),
  'list[i]': (list, i) => assert(list[anywhere(list, i)].ok),
  'list[i] = x': (list, i) => (list[anywhere(list, i)] = record(i)),
};

export function costs(file, length, options) {
  const list = new Database(file, options).list('l');
  list.extend(Array.from({ length }, (_, i) => record(i)));
  // Each round goes to new places with new values: SQLite skips a write that changes nothing.
  const round = (_, n) =>
    Object.values(OPERATIONS).map((operation) =>
      perCall(CALLS, (i) => operation(list, n * CALLS + i)),
    );
  const rounds = Array.from({ length: 5 }, round);
  assert.equal(list.length, length);
  return Object.fromEntries(
    Object.keys(OPERATIONS).map((name, i) => [name, measure.median(rounds.map((each) => each[i]))]),
  );
}

export const main = () =>
  measure.inFolder((path) => {
    let files = 0;
    const run =
      (length, options = {}) =>
      () =>
        measure.inChild(import.meta.url, 'costs', [path(`${files++}`), length, options]);
    const [small, large, cached] = measure.interleavedFigures(
      Number(process.env.ROUNDS ?? 3),
      run(10_000),
      run(1_000_000),
      run(1_000_000, { cacheSize: 256 * 2 ** 20 }),
    );
    const compare = (label, ours, base) =>
      measure.verdict(
        label,
        ours / base,
        { atMost: 3 },
        `${format(ours)} µs against ${format(base)} µs`,
      );
    for (const name in OPERATIONS) compare(name, large[name], small[name]);
    compare('list[i], with a page cache that holds the list', cached['list[i]'], small['list[i]']);
  });
