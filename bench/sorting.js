// The three sorting strategies, against reading everything, sorting it in memory and writing it back.
import assert from 'node:assert';
import fs from 'node:fs';
import { Database } from 'sqlite-collections';
import * as measure from './support/measure.js';

const { format, milliseconds, record, verdict } = measure;
const byScore = (a, b) => a.score - b.score;
const ORDERS = { key: { key: (item) => item.score }, compare: byScore };
const STRATEGIES = {
  fastest: { atMost: 3 },
  balanced: { atMost: 5, heap: 128 },
  memorySaving: { atMost: 15, heap: 48 },
};

export function fill(file, length) {
  function* records() {
    for (let i = 0; i < length; i++) yield record(i);
  }
  new Database(file).list('l').extend(records());
}

export function sort(file, sortingStrategy, order) {
  const list = new Database(file).list('l', { sortingStrategy: sortingStrategy ?? undefined });
  const { length } = list;
  const time = milliseconds(() =>
    sortingStrategy ? list.sort(ORDERS[order]) : list.setSlice({}, [...list].sort(byScore)),
  );
  let [previous, count] = [{ score: -1 }, 0];
  for (const item of list) {
    assert((byScore(previous, item) || previous.id - item.id) < 0);
    previous = item;
    count++;
  }
  assert.equal(count, length);
  return { seconds: time / 1000, megabytes: measure.peakMegabytes() };
}

export const main = () =>
  measure.inFolder((path) => {
    const prepare = (length) => {
      fs.rmSync(path('unsorted'), { force: true });
      measure.inChild(import.meta.url, 'fill', [path('unsorted'), length]);
    };
    const run = (strategy, order) => {
      // Not copyFileSync: a cloned file starts outside the system's cache, and disk noise would rule.
      fs.writeFileSync(path('work'), fs.readFileSync(path('unsorted')), { flush: true });
      const heap = STRATEGIES[strategy]?.heap;
      const flags = heap ? [`--max-old-space-size=${heap}`] : [];
      const result = measure.inChild(
        import.meta.url,
        'sort',
        [path('work'), strategy, order],
        flags,
      );
      const detail = `${format(result.seconds)} s, ${format(result.megabytes)} MB resident ${flags}`;
      return { ...result, detail };
    };

    prepare(1_000_000);
    const baseline = run(null);
    console.log(`     read all, Array.prototype.sort, write all: ${baseline.detail}`);
    for (const [strategy, { atMost }] of Object.entries(STRATEGIES)) {
      for (const order of Object.keys(ORDERS)) {
        const { seconds, detail } = run(strategy, order);
        verdict(`${strategy}, by ${order}`, seconds / baseline.seconds, { atMost }, detail);
      }
    }

    if (process.env.QUICK) return;
    prepare(10_000_000);
    for (const strategy of ['balanced', 'memorySaving']) {
      console.log(`met  ${strategy}, ten million items: ${run(strategy, 'key').detail}`);
    }
  });
