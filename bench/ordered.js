// What ten times the data costs a sorted set and a time series, and how fast events go in.
import assert from 'node:assert';
import { Database } from 'sqlite-collections';
import * as measure from './support/measure.js';

const { format, inChild, perCall, verdict } = measure;
const [BATCH, HOUR] = [1000, 3_600_000];

/** One a second. */
const event = (i) => ({
  timestampMillis: i * 1000,
  metadata: { host: `web-${i % 10}`, region: 'north' },
  dimensions: { cpu: (i % 100) / 100, requests: i % 977 },
});

/** Returns the events added a second, in committed batches. */
export function fill(file, count) {
  const db = new Database(file);
  const [set, series] = [db.sortedSet('s'), db.timeSeries('t')];
  const batch = (n, make) => Array.from({ length: BATCH }, (_, i) => make(n * BATCH + i));
  const cost = perCall(count / BATCH, (n) => series.addMany(batch(n, event)));
  db.transaction(() =>
    perCall(count / BATCH, (n) =>
      set.addMany(batch(n, (i) => [`job ${i}`, (i * 104_729) % count])),
    ),
  );
  assert.deepEqual([set.size, series.size], [count, count]);
  return (BATCH * 1e6) / cost;
}

export function costs(file, count) {
  const db = new Database(file);
  const [set, series] = [db.sortedSet('s'), db.timeSeries('t')];
  const anywhere = (i, room) => (i * 7919 * 613) % (count - room);
  const hour = (i, more) => {
    const start = anywhere(i, 3600) * 1000;
    return [...series.query({ start, end: start + HOUR - 1, ...more })].length;
  };
  const work = () => ({
    'the first 20 of a range': perCall(3000, (i) =>
      assert(set.range({ min: anywhere(i, 20), count: 20 }).length === 20),
    ),
    'a pop': perCall(2000, () => assert(set.pop().length === 1)),
    'a one-hour query': perCall(40, (i) => assert(hour(i) === 3600)),
    'the same with a filter': perCall(40, (i) =>
      assert(hour(i, { metadata: { host: 'web-3' } }) === 360),
    ),
  });
  // The first pass lets V8 finish compiling.
  return work() && work();
}

export const main = () =>
  measure.inFolder((path) => {
    const call = (name, count) => inChild(import.meta.url, name, [path(`${count}`), count]);
    const counts = [100_000, 1_000_000];
    const [, rate] = counts.map((count) => call('fill', count));
    verdict(
      'events added a second',
      rate,
      { atLeast: 100_000 },
      `a million, in batches of ${format(BATCH)}`,
    );
    measure.growthVerdicts(
      ...measure.interleavedFigures(5, ...counts.map((count) => () => call('costs', count))),
    );
  });
