// Random steps on a sorted set or a time series, each compared with the model. Results are awaited,
// so that the same steps serve the collections and the stores.
import { same } from './compare.js';
import {
  aggregated,
  combined,
  rangeOf,
  selected,
  sortedSetWork,
  timeSeriesWork,
} from './ordered-models.js';

/** `combine(method, others, aggregate, range)` gives that range of the union or intersection with some Maps. */
export async function sortedSetStep(random, set, model, combine) {
  const work = sortedSetWork(random);
  const [entry, weight, range] = [work.entry(), work.weight(), work.range()];
  const remove = (pairs) => pairs.filter(([each]) => model.delete(each));
  const steps = {
    add: async () => (await set.add(entry, weight), model.set(entry, weight)),
    async addMany() {
      const pairs = work.pairs();
      await set.addMany(pairs);
      for (const pair of pairs) model.set(...pair);
    },
    increment: async () =>
      same(
        await set.increment(entry, weight),
        model.set(entry, (model.get(entry) ?? 0) + weight).get(entry),
      ),
    lookUp: async () =>
      same([await set.weight(entry), await set.has(entry)], [model.get(entry), model.has(entry)]),
    delete: async () => same(await set.delete(entry), model.delete(entry)),
    deleteRange: async () =>
      same(
        await set.deleteRange({ count: 3, ...range }),
        remove(rangeOf(model, { count: 3, ...range })).length,
      ),
    pop: async () => same(await set.pop(range), remove(rangeOf(model, { count: 1, ...range }))),
    range: async () => same(await set.range(range), rangeOf(model, range)),
    async ends() {
      const bounds = { min: range.min, max: range.max };
      same(
        [await set.first(bounds), await set.last(bounds)],
        [rangeOf(model, bounds)[0], rangeOf(model, bounds).at(-1)],
      );
    },
    async combine() {
      const [method, aggregate] = [random(2) ? 'union' : 'intersection', work.aggregate()];
      const others = [0, 1].slice(random(2)).map(() => new Map([...work.pairs(), ...work.pairs()]));
      same(
        await combine(method, others, aggregate, range),
        rangeOf(combined(method, [model, ...others], aggregate), range),
      );
    },
  };
  await runOne(random, { ...steps, more: steps.addMany }, range);
}

export async function timeSeriesStep(random, series, model) {
  const work = timeSeriesWork(random);
  const [query, text, number] = [work.query(), work.textKey(), work.numberKey()];
  const having = (of, key) => selected(model, query, (event) => key in event[of]);
  const remove = (events) => events.map((event) => model.splice(model.indexOf(event), 1)).length;
  const steps = {
    async add() {
      const events = work.events();
      await (events.length === 1 ? series.add(events[0]) : series.addMany(events));
      model.push(...events);
    },
    async query() {
      const shown = ({ payload, ...event }) =>
        payload && query.includePayloads ? { ...event, payload } : event;
      same([...(await series.query(query))], selected(model, query).map(shown));
    },
    metadataValues: async () =>
      same(
        await series.metadataValues(text, query),
        [...new Set(having('metadata', text).map((event) => event.metadata[text]))].sort(),
      ),
    async dimension() {
      const cut = ({ timestampMillis, dimensions }) => ({
        timestampMillis,
        metadata: {},
        dimensions: { [number]: dimensions[number] },
      });
      same([...(await series.dimension(number, query))], having('dimensions', number).map(cut));
    },
    async aggregate() {
      const [interval, fn] = [1 + random(15), work.fn()];
      const wanted = aggregated(having('dimensions', number), number, interval, fn);
      const isNear = (a, b) => Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(b));
      const got = await series.aggregate(number, { interval, fn }, query);
      same(
        got.map(([start, value], i) => [
          start,
          isNear(value, wanted[i]?.[1]) ? wanted[i][1] : value,
        ]),
        wanted,
      );
    },
    delete: async () =>
      same(
        await series.delete({ limit: 6, ...query }),
        remove(selected(model, { limit: 6, ...query })),
      ),
    async expire() {
      const before = work.time() - 20;
      same(
        await series.expire(before),
        remove(model.filter((event) => event.timestampMillis < before)),
      );
    },
  };
  await runOne(random, { ...steps, again: steps.query }, query);
}

async function runOne(random, steps, detail) {
  const name = Object.keys(steps)[random(Object.keys(steps).length)];
  try {
    await steps[name]();
  } catch (cause) {
    throw new Error(`${name} with ${JSON.stringify(detail)}: ${cause.message}`, { cause });
  }
}
