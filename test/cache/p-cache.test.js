import { DO_NOT_CACHE, NEVER_EXPIRE, PCache } from 'sqlite-collections/cache';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { open, tempFile } from '../support/files.js';
import { latch, stopClock } from '../support/origin.js';
import { ROOT, start } from '../support/programs.js';
import { range } from '../support/random.js';

describe.each([
  ['stored', (options) => new PCache({ connection: open(), ...options })],
  ['derived', (options) => new PCache(options).copy()],
])('a %s cache', (_, make) => {
  test('hides expired entries from ordinary reads, and keeps them until asked', () => {
    const wait = stopClock();
    const cache = make({ ttl: { minutes: 1, seconds: 30 } });
    cache
      .set('own', 1)
      .set('short', 2, { ttl: 10_000 })
      .set('never', 3, { ttl: NEVER_EXPIRE })
      .set('date', 4, { ttl: new Date(Date.now() + 20_000) });
    wait(9.999);
    expect(cache.get('short')).toBe(2);
    wait(0.001);
    expect([cache.get('short'), cache.has('short'), cache.size, [...cache.keys()]]).toEqual([
      undefined,
      false,
      3,
      ['own', 'never', 'date'],
    ]);
    wait(80);
    expect([cache.toJSON(), cache.count(), cache.count({ expired: true })]).toEqual([
      [['never', 3]],
      1,
      4,
    ]);
    expect([cache.expiresAt('own'), cache.expiresAt('never'), cache.expiresAt('none')]).toEqual([
      new Date(),
      null,
      undefined,
    ]);
    expect([
      cache.delete('own'),
      cache.getOrInsert('date', 5),
      cache.deleteExpired(),
      cache.count({ expired: true }),
    ]).toEqual([false, 5, 1, 2]);
    expect([
      cache.equals(
        new Map([
          ['date', 5],
          ['never', 3],
        ]),
      ),
      cache.equals(
        new Map([
          ['date', 4],
          ['never', 3],
        ]),
      ),
    ]).toEqual([true, false]);
  });

  test('lists by expiry, size and key', () => {
    stopClock();
    const cache = make()
      .set('b', 'xxx', { ttl: 1 })
      .set('c', 'éé', { ttl: 3 })
      .set('a', 'x')
      .set('old', '', { ttl: 0 });
    const keys = (options) =>
      cache
        .sorted(options)
        .map(([key]) => key)
        .join();
    expect([
      keys(),
      keys({ by: 'size' }),
      keys({ by: 'key', reverse: true, limit: 2 }),
      keys({ expired: true, limit: 2 }),
    ]).toEqual(['b,c,a', 'a,b,c', 'c,b', 'old,b']);
    cache.resetExpiration({ hours: 1 });
    expect([cache.size, cache.expiresAt('a') - Date.now()]).toEqual([4, 3_600_000]);
  });

  test('evicts what has expired before what is merely old, and nothing without need', () => {
    const cache = make({ maxEntries: 3, maxBytes: 30 })
      .set('a', 1)
      .set('b', 2)
      .set('dead', 0, { ttl: 0 });
    cache.set('c', 3).set('c', 4).set('huge', 'x'.repeat(40));
    expect([...cache.keys()]).toEqual(['a', 'b', 'c']);
    cache.get('a');
    expect([...cache.set('d', 5).keys()]).toEqual(['a', 'c', 'd']);
    expect([...cache.set('d', 6, { ttl: DO_NOT_CACHE }).keys()]).toEqual(['a', 'c']);
  });
});

test.each([
  [{ ttl: -1 }, /ttl must be 0 or more.*NEVER_EXPIRE/],
  [{ ttl: NaN }, /ttl/],
  [{ ttl: '5m' }, /ttl must be milliseconds/],
  [{ ttl: {} }, /ttl must be milliseconds/],
  [{ ttl: { minute: 5 } }, /Did you mean "minutes"/],
  [{ ttl: { hours: -1 } }, /ttl.hours/],
  [{ ttl: new Date(NaN) }, /invalid Date/],
  [{ maxEntries: 1.5 }, /maxEntries/],
  [{ maxbytes: 1 }, /Did you mean "maxBytes"/],
])('%j is an error at once', (options, message) => {
  const db = open();
  expect(() => new PCache({ connection: db, ...options })).toThrow(message);
  expect(db.collections()).toEqual([]);
});

test('a read is no change, and works on a read-only database', () => {
  const file = tempFile();
  const options = { tableName: 'c', maxEntries: 2 };
  const cache = new PCache(
    [
      ['a', 1],
      ['b', 2],
      ['c', 3],
    ],
    { connection: open(file), ...options },
  );
  const { revision } = cache;
  expect([cache.get('a'), cache.get('b'), cache.revision]).toEqual([undefined, 2, revision]);
  expect(new PCache({ connection: open(file, { readOnly: true }), ...options }).get('c')).toBe(3);
});

test('a pickle, a copy and a live value keep the expiries and the limits', () => {
  const wait = stopClock();
  const cache = new PCache([['a', { n: 1 }]], { ttl: 5000, maxEntries: 1, reads: 'live' });
  wait(1);
  cache.get('a').n++;
  const twins = [PCache.unpickle(structuredClone(cache.pickle())), cache.copy()];
  twins[1].persist = true;
  for (const twin of twins) {
    expect([twin.get('a').n, twin.expiresAt('a') - Date.now(), twin.set('b', 2).size]).toEqual([
      2, 4000, 1,
    ]);
  }
});

test('processes that share a cache keep it within its limits', async () => {
  const file = tempFile();
  const program = `const { PCache } = require(args[2]);
    const cache = new PCache({ connection: args[0], tableName: 'c', maxEntries: 50, maxBytes: 900 });
    for (let i = 0; i < 400; i++) cache.set(args[1] + i, 'x'.repeat(i % 40)).get(args[1] + (i - 5));`;
  await Promise.all(
    ['a', 'b', 'c'].map((name) =>
      start(program, [file, name, `${ROOT}dist/node/cache.cjs`]).finished(),
    ),
  );
  const bytes = [...new PCache({ connection: open(file), tableName: 'c' }).values()].reduce(
    (sum, text) => sum + text.length + 2,
    0,
  );
  expect(bytes).toBeLessThanOrEqual(900);
  expect(bytes).toBeGreaterThan(900 - 42);
});

describe('memoize', () => {
  test('runs a function once for equal arguments, until the result expires', () => {
    const wait = stopClock();
    const calls = [];
    const cache = new PCache({ ttl: 1000 });
    const first = cache.memoize((a) => void calls.push(a));
    const second = cache.memoize((a) => calls.push(a));
    expect([
      first({ x: 1, y: 2 }),
      first({ y: 2, x: 1 }),
      second({ x: 1, y: 2 }),
      calls.length,
    ]).toEqual([undefined, undefined, 2, 2]);
    wait(1);
    first({ x: 1, y: 2 });
    expect(calls).toHaveLength(3);
  });

  test('keeps functions of one name apart', () => {
    const [cache, users, orders] = [
      new PCache(),
      { get: (id) => `user ${id}` },
      { get: (id) => `order ${id}` },
    ];
    expect([cache.memoize(users.get)(1), cache.memoize(orders.get)(1)]).toEqual([
      'user 1',
      'order 1',
    ]);
  });

  test('keeps closures and bound methods apart, in whatever order a later run makes them', async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const file = tempFile();
    function label(id) {
      return `${this} ${id}`;
    }
    for (const owners of [
      ['a', 'b'],
      ['b', 'a'],
    ]) {
      const connection = open(file);
      const memoized = (fn) => new PCache({ connection, tableName: 'c' }).memoize(fn);
      const bound = owners.map((owner) => memoized(label.bind(owner)));
      const closures = owners.map((owner) =>
        memoized(function tag(id) {
          return `${owner} ${id}`;
        }),
      );
      for (const twins of [bound, closures])
        expect(twins.map((fn) => fn(1))).toEqual(owners.map((owner) => `${owner} 1`));
      await connection.close();
    }
    expect(warn.mock.calls.join()).toMatch(/"bound label" is bound[^]*called "tag"/);
  });

  test('finds the results of a function that has no twin in a later run', async () => {
    const file = tempFile();
    let calls = 0;
    for (const _ of range(2)) {
      const cache = new PCache({ connection: open(file), tableName: 'c' });
      const count = () => ++calls;
      expect([cache.memoize(count)(), cache.memoize(count)()]).toEqual([1, 1]);
      await cache.database.close();
    }
  });

  test('stores no generator or promise as what a serializer makes of it', () => {
    const cache = new PCache({ serializer: JSON.stringify, deserializer: JSON.parse });
    expect(cache.memoize(function* () {})).toThrow(/generator/);
    expect(() => cache.getOrInsertComputed('k', async () => 1)).toThrow(/promise/);
    expect(cache.size).toBe(0);
  });

  test('shares one run among calls that overlap, and gives each its own copy', async () => {
    const gate = latch();
    const run = vi.fn(() => gate.then(() => ({ list: [] })));
    const load = new PCache().memoize(run);
    const results = Promise.all(range(3).map(async (i) => (await load('k')).list.push(i)));
    gate.open();
    expect([await results, await load('k'), run.mock.calls.length]).toEqual([
      [1, 1, 1],
      { list: [] },
      1,
    ]);
  });

  test('keeps no failure, and gives a promise in a later run too', async () => {
    const options = { connection: open(), tableName: 'c' };
    const run = vi.fn().mockRejectedValueOnce(new Error('down')).mockResolvedValue(7);
    const load = new PCache(options).memoize(run, { name: 'load' });
    await expect(load()).rejects.toThrow('down');
    expect(await load()).toBe(7);
    const later = new PCache(options).memoize(() => 0, { name: 'load' })();
    expect([later instanceof Promise, await later]).toEqual([true, 7]);
  });
});
