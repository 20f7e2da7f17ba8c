// Sets and lists against the dict, and what ten times the data costs.
import assert from 'node:assert';
import { Database } from 'sqlite-collections';
import * as measure from './support/measure.js';

const { format, inChild, median, milliseconds, perCall, record, verdict } = measure;
const COUNT = 200_000;
const WRITES = 30_000;
const keyOf = (id) => `user:${id}`;
const anywhere = (i) => (i * 104_729) % COUNT;

function* generate(count, make) {
  for (let i = 0; i < count; i++) yield make(i);
}

const FILL = {
  dict: (dict, count) => dict.update(generate(count, (i) => [keyOf(i), record(i)])),
  set: (set, count) => set.update(generate(count, keyOf)),
  list: (list, count) => list.extend(generate(count, record)),
};

/** Microseconds for each operation on a collection of 200,000. */
const COSTS = {
  dict: (dict) => ({
    get: perCall(COUNT, (i) => assert(dict.get(keyOf(anywhere(i))).id === anywhere(i))),
    set: perCall(WRITES, (i) => dict.set(keyOf(COUNT + i), record(i))),
  }),
  set: (set) => ({
    has: perCall(COUNT, (i) => assert(set.has(keyOf(anywhere(i))))),
    add: perCall(WRITES, (i) => set.add(keyOf(COUNT + i))),
  }),
  list: (list) => ({
    'list[i]': perCall(COUNT, (i) => assert(list[anywhere(i)].id === anywhere(i))),
    'for…of':
      perCall(2, () => {
        let i = 0;
        for (const item of list) assert(item.id === i++);
      }) / COUNT,
    'an index loop':
      perCall(2, () => {
        for (let i = 0; i < list.length; i++) assert(list[i].id === i);
      }) / COUNT,
    push: perCall(WRITES, (i) => list.push(record(i))),
    shift: perCall(WRITES, (i) => assert(list.shift().id === i)),
  }),
};

export function costs(file, kind) {
  const collection = new Database(file)[kind](kind);
  FILL[kind](collection, COUNT);
  return COSTS[kind](collection);
}

export function fill(file, count) {
  const db = new Database(file);
  for (const kind in FILL) FILL[kind](db[kind](kind), count);
}

export function growth(file, count) {
  const [opens, sizes] = [[], []];
  for (let round = 0; round < 31; round++) {
    let db, all;
    opens.push(
      milliseconds(
        () => (all = Object.keys(FILL).map((kind) => (db ??= new Database(file))[kind](kind))),
      ),
    );
    sizes.push(perCall(3000, (i) => assert((all[i % 3].size ?? all[i % 3].length) === count)));
    void db.close();
  }
  let seen = 0;
  for (const _ of new Database(file).dict('dict')) seen++;
  assert.equal(seen, count);
  return {
    open: median(opens),
    size: median(sizes),
    'resident memory in a scan': measure.peakMegabytes(),
  };
}

export const main = () =>
  measure.inFolder((path) => {
    const call = (name, ...args) => inChild(import.meta.url, name, args);
    const rounds = Array.from({ length: Number(process.env.ROUNDS ?? 3) }, (_, round) =>
      Object.assign(
        {},
        ...Object.keys(FILL).map((kind) => call('costs', path(kind + round), kind)),
      ),
    );
    const cost = (name) => median(rounds.map((round) => round[name]));
    const PAIRS = {
      add: 'set',
      has: 'get',
      push: 'set',
      shift: 'set',
      'list[i]': 'get',
      'an index loop': 'for…of',
    };
    for (const [name, base] of Object.entries(PAIRS)) {
      const detail = `${format(cost(name))} µs against ${format(cost(base))} µs`;
      verdict(
        `${name} against ${base}`,
        cost(name) / cost(base),
        { atMost: base === 'for…of' ? 2 : 1.5 },
        detail,
      );
    }

    if (process.env.QUICK) return;
    const counts = [COUNT, 10 * COUNT];
    for (const count of counts) call('fill', path(`${count}`), count);
    const [small, large] = measure.interleavedFigures(
      5,
      ...counts.map((count) => () => call('growth', path(`${count}`), count)),
    );
    for (const name in small) {
      const detail = `${format(large[name])} against ${format(small[name])}`;
      verdict(`${name}, at ten times the data`, large[name] / small[name], { atMost: 1.5 }, detail);
    }
  });
