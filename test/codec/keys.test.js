import assert from 'node:assert';
import fc from 'fast-check';
import { CodecError, PDict, PList, PSet } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { codeOf } from '../support/files.js';

test('keys that differ are distinct, and come back', () => {
  const keys = [
    ...[
      1,
      '1',
      1n,
      true,
      'true',
      '~true',
      null,
      undefined,
      NaN,
      '',
      'a.b',
      0,
      1.5,
      2 ** 60,
      -1e300,
    ],
    ...['a', 'a\0', 'a\0b', '\ud800', '\ud801', '\ufffd', '\ufeffa', '~', '~"~"', Infinity],
    ...[[], {}, [1], { 0: 1 }, new Set([1]), new Date(1), { $Date: 1 }, { $$Date: 1 }, [undefined]],
    ...[[null], { a: undefined }, Uint8Array.of(97), Buffer.from('a'), [Uint8Array.of(97)], /a/],
    JSON.parse('{"__proto__":1}'),
  ];
  for (const set of [new PSet(keys), new PSet().union(keys)]) {
    assert.deepStrictEqual([...set], keys);
    expect([...set].filter((key) => !set.has(key))).toEqual([]);
  }
});

const shared = { o: 1 };
test.each([
  [0, -0],
  [[0], [-0]],
  [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
  ],
  [
    [shared, shared],
    [{ o: 1 }, { o: 1 }],
  ],
  [new Set([1, 'a']), new Set(['a', 1])],
  [new Map(Object.entries({ a: 1, b: 2 })), new Map(Object.entries({ b: 2, a: 1 }))],
  [new PSet([1, 2]), new Set([2, 1])],
  [new Error('same'), new Error('same')],
])('%o and %o are one key, and equal items', (a, b) => {
  expect(new PSet([a, b]).size).toBe(1);
  expect(new PList([a]).indexOf(b)).toBe(0);
});

test('every key that comes out is found again', () => {
  const anything = fc.anything({ withBigInt: true, withMap: true, withSet: true, withDate: true });
  const set = new PSet();
  const isFound = (key) => set.add(key).has([...set][0]) && set.delete(key);
  fc.assert(fc.property(anything, isFound), { numRuns: 1500, seed: 1 });
});

test('a cycle is refused as a key, and found as an item', () => {
  const cyclic = () => {
    const value = { self: [] };
    value.self.push(value);
    return value;
  };
  expect(() => new PSet().add(cyclic())).toThrow(/key\.self\[0\].*contains itself/);
  expect(() => new PDict().set(cyclic(), 1)).toThrow(CodecError);
  expect(new PList([{ self: [] }, cyclic()]).indexOf(cyclic())).toBe(1);
});

test('looking up what cannot be stored finds nothing', () => {
  const [list, set, dict] = [new PList([{}, null]), new PSet([{}]), new PDict([[{}, 1]])];
  for (const key of [() => {}, Symbol(), new WeakMap(), { deep: [() => {}] }]) {
    expect([set.has(key), set.delete(key), dict.has(key), dict.delete(key)]).not.toContain(true);
    expect([dict.get(key), list.includes(key), list.count(key)]).toEqual([undefined, false, 0]);
    expect([set.isSupersetOf([key]), set.difference([key]).size]).toEqual([false, 1]);
    expect(() => set.union([key])).toThrow(CodecError);
  }
});

test('a key that would be huge when written out is TOO_BIG', () => {
  let key = 'x'.repeat(1000);
  for (let i = 0; i < 60; i++) key = [key, key];
  const set = new PSet();
  expect(codeOf(() => set.add(key))).toBe('TOO_BIG');
  expect(codeOf(() => set.add('x'.repeat(2 ** 24 + 1)))).toBe('TOO_BIG');
  expect([set.has(key), set.size]).toEqual([false, 0]);
});
