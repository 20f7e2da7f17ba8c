// The work is counted by the server, in rows, so no clock is involved.
import { expect, test } from 'vitest';
import { rangeOf } from '../../conformance/ordered-models.js';
import { range } from '../../support/random.js';

export function scaleTests(current) {
  test('a short call on much data reads few rows, and a long union comes whole', async () => {
    const [{ objects, sets, events }, server] = current();
    for (const family of [objects, sets, events]) await family.create('big');
    const pairs = range(20_100).map((i) => [`e${i}`, i % 2]);
    await sets.addMany('big', 'a', pairs);
    await sets.addMany('big', 'b', pairs.slice(0, 3000));
    await sets.addMany('big', 'few', pairs.slice(0, 5));
    await objects.store(
      'big',
      range(3000).map((i) => [`k${i}`, new Uint8Array(0)]),
    );
    await events.addMany(
      'big',
      range(3000).map((i) => ({ timestampMillis: i, dimensions: { i } })),
    );
    expect(await sets.union('big', ['few', 'a'], { start: 5 })).toEqual(
      rangeOf(new Map(pairs), { start: 5 }),
    );

    const rowsRead = async () =>
      (await server.query(`SHOW GLOBAL STATUS LIKE 'Handler_read%'`)).reduce(
        (sum, { Value }) => sum + Number(Value),
        0,
      );
    const few = { count: 5, min: 0, max: 1, ascending: false };
    const calls = [
      () => objects.get('big', ['k1', 'k2999']),
      () => objects.keys('big', { prefix: 'k2', count: 5 }),
      () => objects.delete('big', ['k1', 'k2']),
      () => sets.range('big', 'a', few),
      () => sets.range('big', 'a', { min: 1, count: 5 }),
      () => sets.union('big', ['a', 'b'], few),
      () => sets.union('big', ['a', 'b'], { count: 5, boundsPerSet: true, min: 1 }),
      () => sets.union('big', ['a'], { count: 5, min: 1 }),
      () => sets.intersection('big', ['a', 'few', 'b']),
      () => sets.intersection('big', ['a', 'few'], { aggregate: 'sum' }),
      () => sets.pop('big', 'a', few),
      () => sets.deleteRange('big', 'a', { ...few, start: 2 }),
      () => sets.add('big', 'a', 'e7'),
      () => sets.size('big', 'a'),
      () => events.query('big', { limit: 5, ascending: false }),
      () => events.aggregate('big', 'i', { interval: 2, fn: 'sum' }, { start: 50, end: 60 }),
      () => events.expire('big', 5),
    ];
    // Each page of these must start where the last one ended.
    const lists = [
      () => objects.keys('big'),
      ...[true, false].flatMap((ascending) => [
        () => sets.range('big', 'a', { ascending, count: 5000 }),
        () => events.query('big', { ascending }),
      ]),
    ];
    for (const call of [...calls, ...lists]) {
      const before = await rowsRead();
      const { length = 0 } = (await call()) ?? {};
      expect.soft((await rowsRead()) - before, String(call)).toBeLessThan(1000 + length);
    }
    expect([
      await sets.deleteRange('big', 'b', { start: 7, count: 2500 }),
      await sets.range('big', 'b'),
    ]).toEqual([2500, rangeOf(new Map(pairs.slice(0, 3000))).toSpliced(7, 2500)]);
  });
}
