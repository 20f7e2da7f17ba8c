import { range, seeded } from '../support/random.js';
import { outcome, same } from './compare.js';
import { rangeOf, selected } from './ordered-models.js';
import { sortedSetStep, timeSeriesStep } from './ordered-steps.js';
import { rollBack } from './scenarios.js';

const MINUTE = 60_000;

export const orderedScenarios = {
  async 'a sorted set agrees with its model, stored and derived'({ db, reopen }) {
    for (const derived of [false, true]) {
      const [random, model] = [seeded(derived ? 11 : 12), new Map()];
      let set = derived ? db.sortedSet('empty').copy() : db.sortedSet('s');
      const combine = (method, others, aggregate, range) =>
        set[method](...others, { aggregate }).range(range);
      for (let step = 0; step < 400; step++) {
        await sortedSetStep(random, set, model, combine);
        if (!derived && step % 20 === 0) rollBack(db, () => set.add('gone', 1).pop({ count: 3 }));
        if (!derived && step % 150 === 0) set = (db = await reopen()).sortedSet('s');
        same([set.size, [...set]], [model.size, rangeOf(model)]);
      }
      set.persist = true;
      same(set.range(), rangeOf(model));
    }
  },

  async 'a time series agrees with its model, stored and derived'({ db, reopen }) {
    for (const derived of [false, true]) {
      const [random, model] = [seeded(derived ? 21 : 22), []];
      let series = derived ? db.timeSeries('empty').copy() : db.timeSeries('t');
      for (let step = 0; step < 400; step++) {
        await timeSeriesStep(random, series, model);
        if (!derived && step % 20 === 0)
          rollBack(db, () => series.add({ timestampMillis: 1 }).expire(5));
        if (!derived && step % 150 === 0) series = (db = await reopen()).timeSeries('t');
        same(series.size, model.length);
      }
      series.persist = true;
      same([...series], selected(model, {}));
    }
  },

  async 'long runs of one weight or one time are read in pages, both ways'({ db }) {
    const pairs = range(700).map((i) => [`e${String(i).padStart(3, '0')}`, Math.floor(i / 300)]);
    const set = db.sortedSet('s', { defaults: pairs });
    same(
      [[...set], set.range({ ascending: false, start: 5 })],
      [pairs, pairs.toReversed().slice(5)],
    );
    const series = db
      .timeSeries('t')
      .addMany(pairs.map(([name, time]) => ({ timestampMillis: time, metadata: { name } })));
    const names = (ascending) =>
      Array.from(series.query({ ascending }), (event) => event.metadata.name);
    same([names(true), names(false).reverse()], [[...set.keys()], [...set.keys()]]);
    same([set.deleteRange({ start: 1, max: 1 }), series.expire(2)], [599, 600]);
  },

  async 'a filter may have as many conditions as an event has keys'({ db }) {
    const fields = (count, value) =>
      Object.fromEntries(range(count).map((i) => [`k${i}`, value(i)]));
    const event = {
      timestampMillis: 0,
      metadata: fields(100, String),
      dimensions: fields(400, Number),
    };
    const series = db.timeSeries('t').add(event);
    same([...series.query({ metadata: event.metadata, dimensions: event.dimensions })], [event]);
    same(
      [
        ...series.query({
          metadata: event.metadata,
          dimensions: { ...event.dimensions, k399: '<1' },
        }),
      ],
      [],
    );
  },

  async 'a cache evicts the least recently used, by count and by bytes'({ db, reopen, PCache }) {
    const [random, limits] = [seeded(31), { maxEntries: 8, maxBytes: 200 }];
    const open = () => new PCache({ connection: db, tableName: 'c', ...limits });
    const model = new Map();
    const bytes = () => [...model.values()].reduce((sum, value) => sum + 2 * value.length + 2, 0);
    let cache = open();
    for (let step = 0; step < 400; step++) {
      const [key, value] = [random(14), 'é'.repeat(random(25))];
      const known = model.get(key);
      if (random(2)) {
        cache.set(key, value, { ttl: 60 * MINUTE });
        model.delete(key);
        model.set(key, value);
        while (model.size > limits.maxEntries || bytes() > limits.maxBytes)
          model.delete(model.keys().next().value);
      } else if (random(5)) {
        same(cache.get(key), known);
        if (model.delete(key)) model.set(key, known);
      } else {
        same(cache.delete(key), model.delete(key));
      }
      if (step % 20 === 0) rollBack(db, () => cache.set('gone', 'x'.repeat(150)));
      if (step === 100) for (const name of ['renamed', 'c']) cache.rename(name);
      if (step === 200) db = await reopen();
      if (step === 200) cache = open();
      same(
        cache.sorted({ by: 'key' }),
        [...model].sort((a, b) => a[0] - b[0]),
      );
    }
    same(
      outcome(() => db.dict('c')),
      'threw MISMATCH',
    );
  },
};
