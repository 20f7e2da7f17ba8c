import assert from 'node:assert';
import { inspect } from 'node:util';
import { PDict, PSortedSet } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { codeOf, hasShell, open, shell, tempFile } from '../../support/files.js';
import { range, seeded } from '../../support/random.js';

describe.each(['stored', 'derived'])('the weights of a %s set', (place) => {
  test('are exact over all 64-bit integers, and numbers where those are exact', () => {
    const random = seeded(7);
    const stored = open().sortedSet('s');
    const [set, model] = [place === 'stored' ? stored : stored.copy(), new Map()];
    const near = [-(2n ** 63n), -(2n ** 53n), 0n, 2n ** 53n, 2n ** 62n, 2n ** 63n - 9n];
    const some = () => near[random(6)] + BigInt(random(9));
    const shown = (weight) => (BigInt(Number(weight)) === weight ? Number(weight) : weight);
    for (let entry = 0; entry < 400; entry++) set.add(entry, model.set(entry, some()).get(entry));
    const pairs = [...model]
      .sort(([a, x], [b, y]) => Number(x - y) || a - b)
      .map(([entry, weight]) => [entry, shown(weight)]);
    const copies = [set, PSortedSet.unpickle(structuredClone(set.pickle())), set.union([])];
    for (const copy of copies) expect([...copy]).toEqual(pairs);
    for (let step = 0; step < 40; step++) {
      const [min, max, [entry]] = [some(), some(), pairs[step * 9]];
      expect(set.range({ min, max })).toEqual(pairs.filter(([, w]) => w >= min && w <= max));
      expect([set.rank(entry), set.weight(entry)]).toEqual([step * 9, pairs[step * 9][1]]);
    }
    expect([set.deleteMany([1, 2, 'none']), set.size]).toEqual([2, 398]);
  });
});

test('a weight that would be rounded or overflow is refused', () => {
  const set = new PSortedSet([['a', 2n ** 63n - 2n]]);
  expect(() => set.add('b', 2n ** 63n + 1n)).toThrow(/9223372036854775809.*exactly/);
  expect(set.increment('a')).toBe(2n ** 63n - 1n);
  for (const by of [1, 0.5]) expect(() => set.increment('a', by)).toThrow(RangeError);
  expect(() => set.add('big', Number.MAX_VALUE).increment('big', Number.MAX_VALUE)).toThrow(
    /finite/,
  );
  expect([...set.keys()]).toEqual(['a', 'big']);
});

test('bounds may be of any size, and are not rounded outwards', () => {
  const edge = 2n ** 53n;
  const set = new PSortedSet([
    ['low', -edge],
    ['at', edge],
    ['above', edge + 2n],
    ['far', edge + 4n],
  ]);
  const within = (bounds) => set.range(bounds).map(([entry]) => entry);
  expect(within({ min: edge + 1n, max: edge + 3n })).toEqual(['above']);
  expect(within({ max: -edge - 1n })).toEqual([]);
  expect(within({ min: -(10n ** 400n), max: 10n ** 400n })).toHaveLength(4);
  expect(within({ min: Infinity })).toEqual([]);
});

test.each([
  [(set) => set.add('a', NaN), /finite/],
  [(set) => set.add('a', '1'), /must be a number/],
  [(set) => set.addMany([['b', 1], 'c']), /pairs/],
  [
    (set) =>
      set.addMany([
        ['b', 1],
        [() => {}, 2],
      ]),
    /function/,
  ],
  [(set) => set.pop({ cout: 2 }), /Did you mean "count"/],
  [(set) => set.pop(2), /must be an object/],
  [(set) => set.deleteRange({ count: -1 }), /count.*not negative/],
  [(set) => set.deleteRange({ min: NaN }), /min/],
  [(set) => set.union(set, { aggregate: 'mean' }), /aggregate/],
])('bad input is named, and changes nothing: %s', (misuse, message) => {
  const set = open().sortedSet('s').add('a', 5);
  expect(() => misuse(set)).toThrow(message);
  expect(set.range()).toEqual([['a', 5]]);
});

test('entries are equal by value, and ties put numbers before text before bytes', () => {
  const entries = [2, 10, 'a', { a: 1, b: 2 }, Uint8Array.of(1)];
  const stored = open().sortedSet('s', {
    defaults: entries.toReversed().map((entry) => [entry, 0]),
  });
  expect([[...stored.keys()], [...stored.copy().keys()]]).toEqual([entries, entries]);
  expect([stored.increment({ b: 2, a: 1 }), stored.weight(() => {}), stored.size]).toEqual([
    1,
    undefined,
    5,
  ]);
});

test('it has what every collection has', () => {
  const db = open();
  const set = db.sortedSet('s');
  let heard = 0;
  set.subscribe(() => heard++);
  db.transaction(() => set.add('b', 2).add('a', 1));
  set.pop({ min: 9 });
  expect(heard).toBe(1);
  set.rename('t');
  expect(db.collections()).toEqual([{ name: 't', kind: 'sortedSet', size: 2 }]);
  expect([inspect(set), JSON.stringify(set)]).toEqual([
    "PSortedSet(2) { 'a' => 1, 'b' => 2 }",
    '[["a",1],["b",2]]',
  ]);
  const twin = PSortedSet.unpickle(structuredClone(set.pickle()));
  expect([set.equals(twin), set.equals(twin.add('a', 3))]).toEqual([true, false]);
  expect(() => assert.deepStrictEqual(set, twin)).toThrow();
  expect(new PDict([[1, set]]).get(1)).toEqual(new Map(set));
  expect(codeOf(() => db.dict('t'))).toBe('MISMATCH');
});

test('a union too large for memory is whole, and leaves its sources alone', () => {
  const db = open();
  const [a, b] = [0, 10_000].map((from) =>
    db.sortedSet(`from ${from}`).addMany(range(20_000).map((i) => [from + i, 1])),
  );
  const sum = a.union(b, { aggregate: 'sum' });
  expect([sum.size, sum.range({ min: 2 }).length, a.intersection(b).size, a.size]).toEqual([
    30_000, 10_000, 10_000, 20_000,
  ]);
});

test.runIf(hasShell)('SQL can read it', async () => {
  const file = tempFile();
  await open(file).sortedSet('s').add('b', 1.5).add('a', 2).database.close();
  expect(shell(file, 'select key, weight from s order by weight')).toBe('b|1.5\na|2');
});
