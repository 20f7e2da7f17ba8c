import { PDict, PSet } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { open } from '../../support/files.js';
import { range } from '../../support/random.js';

test('several operands are taken in turn', () => {
  const set = new PSet([1, 2, 3]);
  expect([...set.union([4], new Set([5]))]).toEqual([1, 2, 3, 4, 5]);
  expect([...set.intersection([1, 2], [2, 3])]).toEqual([2]);
  expect([...set.difference([1], PDict.fromKeys([2], 0))]).toEqual([3]);
  expect([...set.symmetricDifference([3, 4], [4, 1])]).toEqual([2]);
});

test('objects in a built-in Set are compared by value, whichever side is larger', () => {
  const set = new PSet([{ a: 1 }, { a: 2 }]);
  expect([...set.intersection(new Set([{ a: 1 }]))]).toEqual([{ a: 1 }]);
  expect([...set.intersection(new Set([{ a: 1 }, 7, 8]))]).toEqual([{ a: 1 }]);
  const twins = new Set([{ a: 1 }, { a: 1 }, { a: 2 }]);
  expect([set.isSupersetOf(twins), set.isProperSubsetOf(twins)]).toEqual([true, false]);
});

test("a set-like is used by ECMAScript's protocol", () => {
  const set = new PSet([1, 2]);
  const evens = { size: Infinity, has: (n) => n % 2 === 0, keys: () => expect.unreachable() };
  expect([[...set.intersection(evens)], [...set.difference(evens)]]).toEqual([[2], [1]]);

  let closed = 0;
  const keys = () => ({ next: () => ({ value: 9 }), return: () => (closed++, {}) });
  expect(set.isSupersetOf({ size: 1, has: () => expect.unreachable(), keys })).toBe(false);
  expect(closed).toBe(1);

  for (const bad of [undefined, 1, {}, { ...evens, size: NaN }, { ...evens, has: 1 }]) {
    expect(() => set.union(bad)).toThrow(TypeError);
  }
  expect(() => set.union({ ...evens, size: -1 })).toThrow(RangeError);
});

test('between stored sets of one codec nothing is decoded or encoded', () => {
  let calls = 0;
  const counting = { serializer: (n) => (calls++, `${n}`), deserializer: (s) => (calls++, +s) };
  const db = open();
  const [a, b] = [range(900), range(900).map((n) => n * 3)].map((defaults, i) =>
    db.set(`s${i}`, { ...counting, defaults }),
  );
  calls = 0;
  const results = [a.union(b), a.intersection(b), a.difference(b), a.symmetricDifference(b)];
  expect(results.map((set) => set.size)).toEqual([1500, 300, 600, 1200]);
  expect([a.isSubsetOf(b), a.isDisjointFrom(b), a.equals(b)]).toEqual([false, false, false]);
  a.differenceUpdate(b);
  a.symmetricDifferenceUpdate(b);
  a.intersectionUpdate(b);
  expect([a.size, calls]).toEqual([900, 0]);
});

test('a set of another codec is compared by its members', () => {
  const other = new PSet([1, 2], { serializer: String, deserializer: Number });
  expect([...new PSet([2, 3]).union(other)]).toEqual([2, 3, 1]);
  expect(other.equals(new PSet([2, 1]))).toBe(true);
});

test('equals asks for the same kind and the same contents', () => {
  const dict = new PDict([[{ k: 1 }, { a: 1, b: 2 }]]);
  expect(dict.equals(new PDict([[{ k: 1 }, { b: 2, a: 1 }]]))).toBe(true);
  expect(dict.equals(new Map([[{ k: 1 }, { a: 1 }]]))).toBe(false);
  expect([
    dict.equals(null),
    new PSet([1]).equals([1]),
    new PSet([1]).equals(new Set([2])),
  ]).toEqual([false, false, false]);
});
