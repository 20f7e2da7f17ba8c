import assert from 'node:assert';
import { inspect } from 'node:util';
import { computed, reactive } from '@vue/reactivity';
import lodash from 'lodash';
import { PDict, PList, PSet } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { open } from '../support/files.js';
import { range, seeded } from '../support/random.js';

function deepProxy(target) {
  if (typeof target !== 'object' || target === null) return target;
  return new Proxy(target, { get: (raw, key, self) => deepProxy(Reflect.get(raw, key, self)) });
}

describe.each([
  [PList, Array, [{ a: 1 }], [{ a: 2 }]],
  [PSet, Set, [{ a: 1 }], [{ a: 2 }]],
  [PDict, Map, [['k', { a: 1 }]], [['k', { a: 2 }]]],
])('%o', (Class, BuiltIn, one, two) => {
  test('is an instance of its built-in, with all its methods', () => {
    const collection = new Class(one);
    expect(collection).toBeInstanceOf(BuiltIn);
    expect(Array.isArray(collection)).toBe(BuiltIn === Array);
    expect(JSON.stringify(collection)).toBe(JSON.stringify(one));
    if (BuiltIn === Array) return;
    // A method inherited from Set or Map would throw, for lack of their insides.
    const names = Object.getOwnPropertyNames(BuiltIn.prototype).filter((name) => name !== 'size');
    expect(names.filter((name) => collection[name] === BuiltIn.prototype[name])).toEqual([]);
  });

  test('deep comparisons give the right answer', () => {
    const [a, same, other] = [new Class(one), new Class(one), new Class(two)];
    expect([lodash.isEqual(a, same), lodash.isEqual(a, other)]).toEqual([true, false]);
    assert.deepStrictEqual(a, same);
    assert.notDeepStrictEqual(a, other);
    assert.notDeepEqual(a, other);
    assert.notDeepEqual(a, new BuiltIn());
    assert.notDeepEqual(new BuiltIn(), a);
    expect(a).toEqual(same);
    expect(a).not.toEqual(other);
    expect(a).not.toEqual(new BuiltIn());
  });

  test('cloning gives the contents or an error', () => {
    const original = new Class(one);
    const clone = lodash.cloneDeep(original);
    expect([...clone]).toEqual(one);
    clone.clear();
    expect([...original]).toEqual(one);
    expect(() => structuredClone(original)).toThrow(/could not be cloned/);
  });

  test('works through a Proxy', () => {
    for (const wrap of [reactive, deepProxy]) {
      const wrapped = wrap(new Class(one));
      expect([...wrapped]).toEqual(one);
      expect(wrapped.copy().equals(wrapped)).toBe(true);
      wrapped.clear();
      expect(wrapped.size ?? wrapped.length).toBe(0);
    }
  });

  test('a callback that throws leaves everything working', () => {
    const db = open();
    const collection = new Class(one, { connection: db });
    expect(() => collection.forEach(() => assert.fail('mine'))).toThrow('mine');
    collection.values().next();
    // These fail while any statement is open.
    db.vacuum();
    collection.drop();
    expect(db.collections()).toEqual([]);
  });

  test('an iterator is like a built-in one, and logging it consumes nothing', () => {
    const iterator = new Class([...one, ...two]).entries();
    const helpers = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
    expect(Object.prototype.isPrototypeOf.call(helpers, iterator)).toBe(true);
    expect(inspect(iterator)).toContain(`${BuiltIn.name} Iterator`);
    expect([iterator.return, [...iterator].length]).toEqual([undefined, BuiltIn === Map ? 1 : 2]);
  });
});

test('Vue tracks a wrapped collection', () => {
  const [list, dict] = [reactive(new PList()), reactive(new PDict())];
  const total = computed(() => list.length + dict.size);
  expect(total.value).toBe(0);
  list[0] = 1;
  dict.set('a', 1);
  expect(total.value).toBe(2);
});

test('the console.log form is short, and never throws', () => {
  expect(inspect(new PList([1, 'a']))).toBe("PList(2) [ 1, 'a' ]");
  expect(inspect(new PDict([['a', { b: 1 }]]))).toBe("PDict(1) { 'a' => { b: 1 } }");
  for (const [Class, builtIn] of [
    [PSet, new Set(range(120))],
    [PList, range(120)],
  ]) {
    for (const maxArrayLength of [0, 3, 100, 119, null]) {
      const words = (value) =>
        inspect(value, { maxArrayLength })
          .match(/[[{][^]*/)[0]
          .split(/\s+/);
      expect(words(new Class(builtIn))).toEqual(words(builtIn));
    }
  }
  const set = new PSet();
  set.drop();
  expect(inspect(set)).toBe('PSet <CLOSED>');
});

test('a list spreads, destructures and concatenates, and its methods make plain arrays', () => {
  const list = new PList([1, 2, 3]);
  const [first, ...rest] = list;
  expect([first, rest, Math.max(...list), [0].concat(list)]).toEqual([1, [2, 3], 3, [0, 1, 2, 3]]);
  const made = [
    list.map(String),
    list.filter(Boolean),
    list.slice(),
    list.concat(),
    list.splice(0),
  ];
  for (const array of made) expect(array.constructor).toBe(Array);
});

test('a list refuses what it could not store', () => {
  const list = new PList([1]);
  expect(() => (list[-1] = 2)).toThrow(/setAt/);
  expect(() => (list[2 ** 32] = 2)).toThrow(RangeError);
  expect(() => (list[1e9] = 2)).toThrow(RangeError);
  expect(() => (list.length = 2 ** 32 - 1)).toThrow(RangeError);
  expect(() => list.repeat(1e12)).toThrow(RangeError);
  expect(() => list.repeatInPlace(1e12)).toThrow(RangeError);
  expect(() => Object.freeze(list)).toThrow(TypeError);
  expect(() => list.pop(0.5)).toThrow(RangeError);
  expect(() => list.getSlice({ end: 1 })).toThrow(/start, stop, step/);
  expect([...list]).toEqual([1]);
});

test('get and pop can be callbacks', () => {
  const dict = PDict.fromObject({ a: 1 });
  expect(['a', 'b'].map(dict.get, dict)).toEqual([1, undefined]);
  const list = new PList([1, 2, 3]);
  expect([0, 0].map(list.pop, list)).toEqual([3, 2]);
});

test('an index that changes the list as it is coerced acts as on an array', () => {
  const calls = [
    (list, index) => list.includes(undefined, index),
    (list, index) => list.indexOf(undefined, index),
    (list, index) => list.lastIndexOf(1, index),
    (list, index) => list.at(index),
  ];
  for (const call of calls) {
    const results = [[1, 2, 3], new PList([1, 2, 3])].map((list) => [
      call(list, { valueOf: () => (list.length = 1) }),
      [...list],
    ]);
    expect(results[1]).toEqual(results[0]);
  }
  // V8's own `fill` stops at the new length here, where ECMAScript keeps to the old one.
  const list = new PList([1, 2, 3]);
  expect([...list.fill(9, { valueOf: () => (list.length = 1) })]).toEqual([1, 9, 9]);
});

test('modify() refuses a callback that changes the value and returns nothing', () => {
  for (const collection of [new PList([{ n: 1 }]), new PDict([[0, { n: 1 }]])]) {
    expect(() => collection.modify(0, (value) => void value.n++)).toThrow(/Return it/);
    expect([...collection.values()]).toEqual([{ n: 1 }]);
    collection.modify(0, () => undefined);
    expect([...collection.values()]).toEqual([undefined]);
  }
});

test('a second source is refused instead of being lost, but the arguments of forEach are no source', () => {
  const [list, dict] = [new PList(), new PDict()];
  for (const misuse of [
    () => list.extend([1], [2]),
    () => list.plus([1], [2]),
    () => dict.deleteMany([1], [2]),
  ])
    expect(misuse).toThrow(/one source/);
  [[1], [2]].forEach(list.extend, list);
  expect([[...list], dict.size]).toEqual([[1, 2], 0]);
});

test('an item can be defined as it can on an array, but not made special', () => {
  const list = new PList([1, 2]);
  Object.defineProperty(list, 1, { value: 'b' });
  Object.defineProperty(list, 'length', { value: 3 });
  expect([
    Reflect.defineProperty(list, 0, { get: () => 0 }),
    Reflect.defineProperty(list, 0, { writable: false }),
  ]).toEqual([false, false]);
  expect([...list]).toEqual([1, 'b', undefined]);
});

test('at() follows a long dict through deletes and additions', () => {
  const random = seeded(1);
  const keys = range(2000);
  const dict = PDict.fromKeys(keys, 0);
  for (let step = 0; step < 1500; step++) {
    if (random(3) > 0) dict.deleteMany(keys.splice(random(keys.length), random(20) ? 1 : 30));
    else dict.set(keys[keys.push(2000 + step) - 1], 0);
    const index = random(keys.length);
    if (random(2)) expect(dict.at(index)?.[0]).toBe(keys[index]);
  }
});
