import assert from 'node:assert';
import vm from 'node:vm';
import { reactive } from '@vue/reactivity';
import fc from 'fast-check';
import { CodecError, PDict, PList, PSet } from 'sqlite-collections';
import SuperJSON from 'superjson';
import { describe, expect, test } from 'vitest';
import { codeOf, open, thrownBy } from '../support/files.js';

const dict = new PDict();
const stored = (value) => dict.set('k', value).get('k');
const AT_DEPTH = [(x) => x, (x) => ({ a: [x] }), (x) => new Map([['m', new Set([x])]])];

class Point {
  constructor(x) {
    this.x = x;
  }
}

describe('comes back equal, at any depth', () => {
  const large = new Uint8Array(1000).map((_, i) => i);
  test.each(
    Object.entries({
      'a Buffer': Buffer.from('abc'),
      'an ArrayBuffer': large.buffer,
      'a DataView': new DataView(large.buffer, 3, 4),
      'a small view of a large buffer': large.subarray(10, 13),
      'other typed arrays': [Float64Array.of(-0, NaN), BigInt64Array.of(-1n), new Int16Array(0)],
      'bytes that look like our header': Uint8Array.of(0xf5, 0x53, 0x43, 1, 2),
      'no bytes': new Uint8Array(0),
      undefined: undefined,
      'odd numbers': [-0, NaN, Infinity, -Infinity, 5e-324, 10n ** 400n],
      'NUL, a BOM and lone surrogates': ['a\0b', '\ufeffx', '\ud800', 'x\udc00'],
      'dangerous keys': JSON.parse('{"__proto__":{"x":1},"constructor":2,"prototype":3}'),
      'dangerous keys beside a Date': {
        ...JSON.parse('{"__proto__":{"x":1}}'),
        constructor: { prototype: new Date(1) },
      },
      'keys like our own marks': { $meta: 1, $value: 2, $type: ['ref', 0], $id: 0, $$x: 1n },
      'an object like a superjson payload': { json: 1, meta: { values: ['Date'] } },
      'keys like superjson paths': { 'a.b': 1n, 'a\\': { b: 2n }, '': { '': 3n }, toJSON: 1 },
      'an object with no prototype': Object.assign(Object.create(null), { a: 1 }),
      'a sparse array': Object.assign([], { 2: 'x', length: 5 }),
      'a regular expression match': /(?<letter>b)/.exec('abc'),
      'a RegExp and a URL': [/a\/b/giu, new URL('https://example.com/?q=1')],
      errors: [
        new TypeError('bad', { cause: new RangeError('worse') }),
        new AggregateError([new Error('one')], 'many'),
        Object.assign(new Error('gone'), { code: 'ENOENT', errno: -2 }),
      ],
    }),
  )('%s', (_name, value) => {
    for (const wrap of AT_DEPTH) assert.deepStrictEqual(stored(wrap(value)), wrap(value));
    expect({}.x).toBeUndefined();
  });

  test('an invalid Date', () => {
    expect(stored([new Date(NaN)])[0].getTime()).toBeNaN();
  });

  test('whatever fast-check can make', () => {
    const anything = fc.anything({
      ...{ withBigInt: true, withMap: true, withSet: true, withTypedArray: true },
      ...{ withNullPrototype: true, withSparseArray: true, stringUnit: 'binary' },
      key: fc.oneof(fc.string({ maxLength: 2 }), fc.constantFrom('__proto__', '$type', '.', '0')),
    });
    const roundTrips = (value) => assert.deepStrictEqual(stored(value), value);
    fc.assert(fc.property(anything, roundTrips), { numRuns: 2000, seed: 1 });
  });
});

test('an Error subclass keeps its name, message, stack and properties', () => {
  class HttpError extends RangeError {
    name = 'HttpError';
    status = 404;
  }
  const error = new HttpError('not found');
  const back = stored(error);
  expect(back).toBeInstanceOf(RangeError);
  expect([back.name, back.message, back.stack, back.status]).toEqual([
    'HttpError',
    'not found',
    error.stack,
    404,
  ]);
});

test('cycles and shared objects come back, whichever path is first', () => {
  for (const order of [
    ['a', 'b'],
    ['b', 'a'],
  ]) {
    const node = { list: [], map: new Map(), when: new Date(1) };
    node.list.push(node, node.list, node.when);
    node.map.set(node, node.map);
    const parts = { a: { deep: node }, b: node };
    const back = stored(Object.fromEntries(order.map((key) => [key, parts[key]])));
    expect(back.a.deep).toBe(back.b);
    expect(back.b.list[0]).toBe(back.b);
    expect(back.b.list[1]).toBe(back.b.list);
    expect(back.b.list[2]).toBe(back.b.when);
    expect(back.b.map.get(back.b)).toBe(back.b.map);
  }
});

test('an object shared at 60 levels is stored once', () => {
  let value = [];
  for (let i = 0; i < 60; i++) value = [value, value];
  const back = stored(value);
  expect(back[0]).toBe(back[1]);
});

test.each([
  ['a function', () => {}, /function/],
  ['a symbol', Symbol('s'), /registerSymbol/],
  ['a Promise', Promise.resolve(), /Promise.*Await/],
  ['a WeakMap', new WeakMap(), /WeakMap/],
  ['a class instance', new Point(1), /Point.*registerClass/],
  ['a subclass of Map', new (class Tally extends Map {})(), /Tally/],
  ['a symbol as a property key', { [Symbol('s')]: 1 }, /symbol/],
  ['a Date with properties', Object.assign(new Date(), { zone: 'UTC' }), /zone/],
  [
    'a getter that throws',
    Object.defineProperty([], 0, { get: assert.fail, enumerable: true }),
    /reading it/,
  ],
])('%s is refused with its path, and nothing changes', (_name, bad, message) => {
  dict.set('k', 'before');
  const error = thrownBy(() => dict.set('k', { a: [1, { 'b c': bad }] }));
  expect(error).toBeInstanceOf(CodecError);
  expect(error.path.slice(0, 3)).toEqual(['a', 1, 'b c']);
  expect(error.message).toContain('value.a[1]["b c"]');
  expect(error.message).toMatch(message);
  expect(dict.get('k')).toBe('before');
});

test('a read is a copy, of bytes too', () => {
  const bytes = Uint8Array.of(1);
  for (const list of [new PList(), new PList().copy()]) {
    list.push(bytes, { n: 1 });
    bytes[0] = list[0][0] = list[1].n = 9;
    expect([...list]).toEqual([Uint8Array.of(1), { n: 1 }]);
    bytes[0] = 1;
  }
});

test('Proxies, values of another realm, and collections are stored as their contents', () => {
  const make = '({ list: [1], map: new Map([[1, { a: 2 }]]), set: new Set([3]), at: new Date(4) })';
  const plain = vm.runInThisContext(make);
  assert.deepStrictEqual(stored(reactive(vm.runInThisContext(make))), plain);
  assert.deepStrictEqual(stored(vm.runInNewContext(make)), plain);
  const [list, map, set] = [new PList([1]), new PDict(plain.map), new PSet([3])];
  assert.deepStrictEqual(stored({ list, map, set, at: plain.at }), plain);
});

test('nesting works up to its limit, and is TOO_BIG past it', () => {
  const nest = (wrap, depth) => Array.from({ length: depth }).reduce(wrap, 1n);
  for (const wrap of [(x) => [x], (x) => ({ x }), (x) => new Map([[1, x]])]) {
    expect(new PList([nest(wrap, 500)]).includes(nest(wrap, 500))).toBe(true);
    expect([...new PSet([nest(wrap, 500)])]).toHaveLength(1);
    expect(codeOf(() => dict.set('k', nest(wrap, 501)))).toBe('TOO_BIG');
    expect(codeOf(() => dict.set(nest(wrap, 100_000), 1))).toBe('TOO_BIG');
  }
});

describe("with the user's superjson", () => {
  class Money {
    #cents;
    constructor(cents) {
      this.#cents = cents;
    }
    get cents() {
      return this.#cents;
    }
  }
  class Timeout extends Error {}
  const symbol = Symbol('mine');
  const superjson = new SuperJSON();
  superjson.registerClass(Point);
  superjson.registerClass(Timeout);
  superjson.registerSymbol(symbol);
  superjson.registerCustom(
    {
      isApplicable: (value) => value instanceof Money,
      serialize: (money) => ({ $type: money.cents }),
      deserialize: (json) => new Money(json.$type),
    },
    'money',
  );

  test('what is registered comes back, as values and as keys', () => {
    const value = [new Point(new Point(1n)), symbol, new Money(5), new Timeout('slow')];
    const mine = new PDict([[value, value]], { superjson });
    for (const back of [...mine][0]) {
      expect(back.slice(0, 2)).toStrictEqual(value.slice(0, 2));
      expect([back[2].cents, back[3].constructor, back[3].message]).toEqual([5, Timeout, 'slow']);
      expect(mine.has(back)).toBe(true);
    }
    expect(mine.has([...value.slice(0, 2), new Money(6), value[3]])).toBe(false);
  });

  test('a cycle through an instance comes back', () => {
    const point = new Point();
    point.x = [point];
    const [back] = new PList([point], { superjson });
    expect(back.x[0]).toBe(back);
  });

  test('a row that cannot be decoded is named, and harms no other', () => {
    const db = open(':memory:');
    db.dict('d', { superjson, defaults: { a: 1, bad: new Point(1), worse: new Point(2), z: 2 } });
    db.list('l', { superjson, defaults: [1, new Point(1), 3] });
    const [plain, list] = [db.dict('d'), db.list('l')];
    expect(thrownBy(() => plain.get('bad'))).toBeInstanceOf(CodecError);
    expect(() => [...plain]).toThrow(/key "bad" of "d".*Point/);
    expect(() => [...list]).toThrow(/item 1 of "l"/);
    expect(() => plain.pop('bad')).toThrow(CodecError);
    expect([plain.size, plain.get('z'), list[2]]).toEqual([4, 2, 3]);
    plain.set('worse', 0).delete('bad');
    list.deleteSlice({ start: 1, stop: 2 });
    expect([Object.fromEntries(plain), [...list]]).toEqual([{ a: 1, worse: 0, z: 2 }, [1, 3]]);
  });

  test("the package's default export stands for its shared instance", () => {
    SuperJSON.registerClass(Point);
    expect(new PList([new Point(1)], { superjson: SuperJSON })[0]).toBeInstanceOf(Point);
    expect(() => new PList([new Point(1)])).toThrow(CodecError);
  });
});
