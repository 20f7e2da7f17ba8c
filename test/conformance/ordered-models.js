// What a sorted set and a time series must do, written as plainly as possible, and random work for them.
import { range } from '../support/random.js';

const pickWith = (random) => (choices) => choices[random(choices.length)];

/** Leaves about half of the properties out. */
const some = (random, object) => Object.fromEntries(Object.entries(object).filter(() => random(2)));

const utf8 = (text) =>
  Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');

export const ENTRIES = [
  'a',
  'B',
  'ab',
  'é',
  '😀',
  '\uffee',
  '10',
  '9',
  'a/b',
  'a"b',
  '__proto__',
  ...range(12).map((i) => `e${i}`),
];
const WEIGHTS = [0, 0, 1, 1, 2, -1, -2, 0.5, 2 ** 40, -7.25];

export function sortedSetWork(random) {
  const pick = pickWith(random);
  const work = {
    entry: () => pick(ENTRIES),
    weight: () => pick(WEIGHTS),
    pairs: () => range(random(9)).map(() => [work.entry(), work.weight()]),
    range: () =>
      some(random, {
        min: work.weight(),
        max: work.weight(),
        start: random(4),
        count: random(6),
        ascending: !random(2),
      }),
    aggregate: () => pick(['max', 'min', 'sum']),
  };
  return work;
}

export function rangeOf(
  map,
  { min = -Infinity, max = Infinity, start = 0, count = Infinity, ascending = true } = {},
) {
  const pairs = [...map]
    .filter(([, weight]) => weight >= min && weight <= max)
    .sort((a, b) => a[1] - b[1] || (utf8(a[0]) < utf8(b[0]) ? -1 : 1));
  return (ascending ? pairs : pairs.reverse()).slice(start, start + count);
}

export function combined(method, maps, aggregate) {
  const entries = [...new Set(maps.flatMap((map) => [...map.keys()]))];
  const pairs = entries
    .map((entry) => [entry, maps.filter((map) => map.has(entry)).map((map) => map.get(entry))])
    .filter(([, weights]) => method === 'union' || weights.length === maps.length)
    .map(([entry, weights]) => [
      entry,
      aggregate === 'sum' ? weights.reduce((a, b) => a + b) : Math[aggregate](...weights),
    ]);
  return new Map(pairs);
}

const TEXT_KEYS = ['host', 'a"b', 'x.y', 'k=v', 'ü'];
const TEXTS = [
  'web-1',
  'web-2',
  'db',
  '',
  'a\nb',
  'nul\0x',
  'w?b',
  '[a]',
  'ünï',
  '~tilde',
  'x'.repeat(70),
];
const GLOBS = [
  '*',
  'web-*',
  '*b',
  'w?b',
  '[a]',
  '*n*',
  'a*b',
  'ü*',
  'nul*x',
  `${'x'.repeat(60)}*`,
  '*e*-*',
];
const NUMBER_KEYS = ['cpu', 'a\\b', 'x>y'];
const NUMBERS = [0, 1, -1, 0.1, 0.3, 0.1 + 0.2, 1e21, 2.2250738585072014e-308, 5];

export function timeSeriesWork(random) {
  const pick = pickWith(random);
  const fields = (keys, value) =>
    some(random, Object.fromEntries(keys.map((key) => [key, value()])));
  const few = (keys, value) =>
    random(2) ? {} : random(4) ? { [pick(keys)]: value() } : { [pick(keys)]: [value(), value()] };
  const time = () => random(40) - 10;
  const textCondition = () =>
    random(2)
      ? pick(['=', '!=']) + pick(TEXTS)
      : random(6)
        ? pick(['~', '!~']) + pick(GLOBS)
        : 'db';
  const numberCondition = () =>
    random(4)
      ? pick(['', '=', '!=', '>', '>=', '<', '<=']) + pick(NUMBERS)
      : `${pick(NUMBERS)}..${pick(NUMBERS)}`;
  return {
    time,
    textKey: () => pick(TEXT_KEYS),
    numberKey: () => pick(NUMBER_KEYS),
    fn: () => pick(Object.keys(AGGREGATES)),
    events: () =>
      range(random(12)).map(() => ({
        timestampMillis: time(),
        metadata: fields(TEXT_KEYS, () => pick(TEXTS)),
        dimensions: fields(NUMBER_KEYS, () => pick(NUMBERS)),
        ...(random(2) && { payload: Uint8Array.from(range(random(3)), () => random(256)) }),
      })),
    query: () => ({
      ...some(random, {
        start: time() - 5,
        end: time() + 5,
        includePayloads: true,
        ascending: !random(2),
        limit: random(20),
      }),
      metadata: few(TEXT_KEYS, textCondition),
      dimensions: few(NUMBER_KEYS, numberCondition),
    }),
  };
}

function meetsText(value, condition) {
  if (condition.startsWith('!')) return !meetsText(value, condition.slice(1));
  if (!condition.startsWith('~')) return value === condition.replace(/^=/, '');
  const parts = condition
    .slice(1)
    .split('*')
    .map((part) => part.replace(/\W/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's').test(value);
}

function meetsNumber(value, condition) {
  const [low, high] = condition.split('..').map(Number);
  if (high !== undefined) return value >= low && value <= high;
  const [, operator, text] = /^([!<>=]*)(.*)/.exec(condition);
  const n = Number(text);
  return {
    '': value === n,
    '=': value === n,
    '!=': value !== n,
    '>': value > n,
    '>=': value >= n,
    '<': value < n,
    '<=': value <= n,
  }[operator];
}

/** The very objects of `events` that a query selects. `needs` narrows them before the limit. */
export function selected(events, query, needs = () => true) {
  const {
    start = -Infinity,
    end = Infinity,
    metadata = {},
    dimensions = {},
    ascending = true,
    limit,
  } = query;
  const all = (fields, conditions, meets) =>
    Object.entries(conditions).every(
      ([key, texts]) => key in fields && [texts].flat().every((text) => meets(fields[key], text)),
    );
  const found = events
    .filter(
      (event) => event.timestampMillis >= start && event.timestampMillis <= end && needs(event),
    )
    .filter(
      (event) =>
        all(event.metadata, metadata, meetsText) && all(event.dimensions, dimensions, meetsNumber),
    )
    .sort((a, b) => a.timestampMillis - b.timestampMillis);
  return (ascending ? found : found.reverse()).slice(0, limit);
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const squares = (values) => sum(values.map((value) => (value - sum(values) / values.length) ** 2));
const AGGREGATES = {
  count: (values) => values.length,
  sum,
  avg: (values) => sum(values) / values.length,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
  varPop: (values) => squares(values) / values.length,
  varSamp: (values) => squares(values) / (values.length - 1),
  stddevPop: (values) => Math.sqrt(AGGREGATES.varPop(values)),
  stddevSamp: (values) => Math.sqrt(AGGREGATES.varSamp(values)),
};

export function aggregated(events, key, interval, fn) {
  const startOf = (event) => Math.floor(event.timestampMillis / interval) * interval;
  return [...new Set(events.map(startOf))]
    .map((start) => [
      start,
      AGGREGATES[fn](
        events.filter((event) => startOf(event) === start).map((event) => event.dimensions[key]),
      ),
    ])
    .filter(([, value]) => !Number.isNaN(value));
}
