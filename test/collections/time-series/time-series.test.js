import { PDict, PTimeSeries } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { hasShell, open, shell, tempFile } from '../../support/files.js';
import { range, seeded } from '../../support/random.js';

const at = (timestampMillis, more) => ({ timestampMillis, metadata: {}, dimensions: {}, ...more });
const many = (count, value) => Object.fromEntries(range(count).map((i) => [i, value]));

test.each([
  [(series) => series.add({ timestamp: 1 }), /no property "timestamp"/],
  [(series) => series.add(at(1.5)), /whole milliseconds/],
  [(series) => series.add(at(new Date())), /whole milliseconds/],
  [
    (series) => series.addMany([at(1), at(2, { metadata: { n: 1 } })]),
    /metadata "n" must be a string/,
  ],
  [(series) => series.add(at(1, { dimensions: { n: NaN } })), /"n" must be a finite number/],
  [(series) => series.add(at(1, { metadata: new Map() })), /plain object/],
  [(series) => series.add(at(1, { metadata: many(101, '') })), /100 keys, not 101/],
  [(series) => series.add(at(1, { dimensions: many(401, 0) })), /400 keys, not 401/],
  [(series) => series.add(at(1, { payload: 'text' })), /Uint8Array/],
  [(series) => series.delete(), /clear\(\)/],
  [(series) => series.delete({ metadata: { host: undefined } }), /"host" must be a string/],
  [(series) => series.delete({ dimensions: { cpu: '>>1' } }), /"cpu" must be like/],
  [(series) => series.delete({ dimensions: { cpu: '' } }), /"cpu" must be like/],
  [(series) => series.delete({ metadata: { host: [] } }), /empty array/],
  [(series) => series.delete({ strat: 5 }), /Did you mean "start"/],
  [(series) => series.expire(), /needs a time/],
  [(series) => series.aggregate('cpu', { fn: 'avg' }), /interval/],
  [(series) => series.aggregate('cpu', { interval: 1, fn: 'median' }), /stddevSamp/],
])('bad input is named, and changes nothing: %s', (misuse, message) => {
  const series = open().timeSeries('t').add(at(0));
  expect(() => misuse(series)).toThrow(message);
  expect([...series]).toEqual([at(0)]);
});

test('a variance is right for large values that lie close together', () => {
  const series = new PTimeSeries([4, 7, 13, 16].map((n) => at(0, { dimensions: { n: 1e9 + n } })));
  expect(series.aggregate('n', { interval: 1, fn: 'varSamp' })).toEqual([[0, 30]]);
});

test('keys that objects have already are keys like any other', () => {
  const metadata = JSON.parse('{"__proto__":"a"}');
  const series = new PTimeSeries([at(0, { metadata }), at(1)]);
  expect([...series.query({ metadata })]).toEqual([at(0, { metadata })]);
  expect([series.metadataValues('constructor'), [...series.copy().dimension('toString')]]).toEqual([
    [],
    [],
  ]);
});

test('a query is lazy, and follows what is added and deleted meanwhile', () => {
  const series = open().timeSeries('t', { defaults: range(1000).map((i) => at(i)) });
  const events = series.query();
  range(30).forEach(() => events.next());
  series.delete({ start: 30, end: 998 });
  series.add(at(5)).add(at(2000));
  expect([...events]).toEqual([at(999), at(2000)]);
});

test('it has what every collection has', () => {
  const db = open();
  const event = at(1, { metadata: { a: 'x', b: 'y' }, payload: Uint8Array.of(1) });
  const series = db.timeSeries('t', { reads: 'frozen' });
  let heard = 0;
  series.subscribe(() => heard++);
  series.addMany([event, event]).expire(1);
  expect([heard, db.collections()]).toEqual([1, [{ name: 't', kind: 'timeSeries', size: 2 }]]);
  expect(() => ([...series][0].metadata.a = 'z')).toThrow(TypeError);
  expect(series.equals(PTimeSeries.unpickle(structuredClone(series.pickle())))).toBe(true);
  expect(series.equals(new PTimeSeries([event, { ...event, metadata: { b: 'y', a: 'x' } }]))).toBe(
    true,
  );
  expect(series.equals(new PTimeSeries([event, { ...event, payload: Uint8Array.of(2) }]))).toBe(
    false,
  );
  expect(new PDict([[1, series]]).get(1)).toEqual([event, event]);
});

test.runIf(hasShell)(
  'SQL can read it, and an event that SQL has spoilt can still be expired',
  async () => {
    const file = tempFile();
    await open(file)
      .timeSeries('t')
      .addMany([at(1, { dimensions: { cpu: 0.5 } }), at(2)])
      .database.close();
    expect(
      shell(
        file,
        `select dimensions ->> 'cpu' from t; update t set metadata = '{' where timestamp = 1`,
      ),
    ).toBe('0.5');
    const series = open(file).timeSeries('t');
    expect(() => [...series]).toThrow(/the event at 1/);
    expect([series.expire(2), [...series]]).toEqual([1, [at(2)]]);
  },
);

test('data given to the constructor replaces the events, and a large copy is whole', () => {
  const where = { connection: open(), tableName: 't' };
  const copy = new PTimeSeries(
    range(20_000).map((i) => at(-i)),
    where,
  ).copy();
  expect([
    [...new PTimeSeries([at(5)], where)],
    copy.size,
    copy.expire(-9),
    [...copy.query({ limit: 1 })],
  ]).toEqual([[at(5)], 20_000, 19_990, [at(-9)]]);
});

test('an aggregate in SQL is that of the same events in memory', () => {
  const random = seeded(11);
  const pick = (items) => items[random(items.length)];
  const stored = open().timeSeries('t');
  const hosts = ['web-1', 'web-2', 'Web-1', 'w?b', '[a]', 'a\nb', 'ünï', '', '5'];
  const numbers = [0, 0.1, 0.30000000000000004, -7, 1e9 + 0.5, 2 ** 60, 5e-324];
  stored.addMany(
    range(500).map(() => ({
      timestampMillis: random(2000) - 1000,
      metadata: random(9) ? { host: pick(hosts) } : {},
      dimensions: random(9) ? { v: pick(numbers), w: pick(numbers) } : { w: 1 },
    })),
  );
  const derived = stored.copy();
  for (let step = 0; step < 400; step++) {
    const fn = pick(['count', 'sum', 'avg', 'min', 'max', 'varPop', 'stddevSamp']);
    const query = {
      start: random(1500) - 1200.5,
      end: pick([Infinity, 300.5]),
      ascending: !random(2),
      metadata: random(2)
        ? { host: pick(['=', '!=', '~', '!~']) + pick([...hosts, 'web*', '*b', '*n*']) }
        : {},
      dimensions: random(2) ? { w: pick(['=', '!=', '<', '>', '>=']) + pick(numbers) } : {},
    };
    const [got, wanted] = [stored, derived].map((each) =>
      each.aggregate('v', { interval: 70, fn }, query),
    );
    const isExact = ['count', 'min', 'max'].includes(fn);
    const isNear = (a, b) => !isExact && Math.abs(a - b) <= 1e-12 * Math.max(1, Math.abs(b));
    const near = got.map(([start, value], i) => [
      start,
      isNear(value, wanted[i]?.[1]) ? wanted[i][1] : value,
    ]);
    expect(near, JSON.stringify([fn, query])).toEqual(wanted);
  }
});
