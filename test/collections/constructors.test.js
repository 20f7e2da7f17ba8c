import fs from 'node:fs';
import vm from 'node:vm';
import { DictFactory, ListFactory, PDict, PList, PSet, SetFactory } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { open, tempFile } from '../support/files.js';

describe.each([
  [PList, [1], [2]],
  [PSet, [1], [2]],
  [PDict, [[1, 1]], [[2, 2]]],
])('%o', (Class, one, two) => {
  test('data replaces what was stored, and defaults fill only a new table', () => {
    const options = { connection: open(), tableName: 't' };
    expect([...new Class({ ...options, defaults: one })]).toEqual(one);
    expect([...new Class({ ...options, defaults: two })]).toEqual(one);
    expect([...new Class(null, options)]).toEqual(one);
    expect([...new Class(two, options)]).toEqual(two);
    expect([...new Class([], options)]).toEqual([]);
    expect([...new Class({ ...options, defaults: one })]).toEqual([]);
  });

  test('without a name, each gets a table of its own', () => {
    const [a, b] = [new Class(one), new Class()];
    expect([[...b], a.database === b.database, a.persist]).toEqual([[], true, false]);
    expect(a.tableName).not.toBe(b.tableName);
  });

  test.each([
    [['app.db'], /connection: "app.db"/],
    [[{ tablename: 't' }], /Did you mean "tableName"/],
    [[{ path: 'x' }], /Did you mean "connection"/],
    [[{ serializer: String }], /both or neither/],
    [[{ persist: 'no' }], /persist must be a boolean/],
    [[{ tableName: '' }], /non-empty/],
    [[{ tableName: 'a\0' }], /NUL/],
    [[{ tableName: 'sqlite_x' }], /reserved/],
    [[{ connection: '' }], /connection must be/],
    [[{ connection: Promise.resolve() }], /Await it/],
    [[{ connection: 'https://example.com/a.db' }], /not a file path/],
    [[{ superjson: JSON }], /SuperJSON instance/],
    [[{ reads: 'lazy' }], /'copy' or 'frozen'/],
    [[{ defaults: 1 }], /not 1/],
    [[{ connection: 'file:a.db' }], /absolute/],
    [[(async function* () {})()], /fromAsync/],
    [[true], /must be an object/],
    [[{}, {}], /must be iterable/],
  ])('%j is a TypeError', (args, message) => {
    expect(() => new Class(...args)).toThrow(TypeError);
    expect(() => new Class(...args)).toThrow(message);
  });

  test('a refused option or item makes no file', () => {
    const connection = tempFile();
    expect(() => new Class({ connection, tabelName: 't' })).toThrow(TypeError);
    expect(() => new Class([[1, () => {}]], { connection })).toThrow(/function/);
    expect(fs.existsSync(connection)).toBe(false);
  });

  test('it can be subclassed', () => {
    class Mine extends Class {
      #secret = 7;
      get secret() {
        return this.#secret;
      }
    }
    const mine = new Mine(one);
    expect([mine instanceof Mine, mine.secret, [...mine]]).toEqual([true, 7, one]);
  });
});

test("PList takes a length, and has Array's static methods", async () => {
  expect([...new PList(2)]).toEqual([undefined, undefined]);
  for (const bad of [-1, 1.5, 2 ** 32 - 1]) expect(() => new PList(bad)).toThrow(RangeError);
  const lists = [
    PList.of(0, 2),
    PList.from({ length: 2 }, (_, i) => i * 2),
    PList.from('02', Number),
    await PList.fromAsync([Promise.resolve(0), 1], async (n) => n * 2),
  ];
  for (const list of lists) expect([list instanceof PList, ...list]).toEqual([true, 0, 2]);
});

test('PDict is made from objects, keys and groups', () => {
  expect([...PDict.fromObject({ a: 1 })]).toEqual([['a', 1]]);
  expect([...PDict.fromKeys('ab', 0).keys()]).toEqual(['a', 'b']);
  expect(PDict.groupBy([1, 2, 3], (n) => [n % 2]).get([1])).toEqual([1, 3]);
  expect(() => new PDict({ apples: 1 })).toThrow(/fromObject/);
  expect(() => new PDict(['ab'])).toThrow(/pair/);
});

test('a factory is callable, and its collections share one database', () => {
  const list = new ListFactory({
    connection: ':memory:',
    serializer: String,
    deserializer: Number,
  });
  const [a, b, c] = [list(['1']), list.create([2]), list.table('guests')([3])];
  expect([...a, ...b, ...c, ...list.table('guests').create()]).toEqual([1, 2, 3, 3]);
  expect([a.database === c.database, c.tableName, list.table('x') instanceof ListFactory]).toEqual([
    true,
    'guests',
    true,
  ]);
  expect([...new SetFactory()([1, 1])]).toEqual([1]);
  const dict = new DictFactory();
  expect(Object.fromEntries(dict({ a: 1, b: 1 }, { b: 2 }))).toEqual({ a: 1, b: 2 });
  expect(Object.fromEntries(dict.create([['a', 1]], { c: 3 }))).toEqual({ a: 1, c: 3 });
  expect(() => new ListFactory({ conection: 'x' })).toThrow(/"connection"/);
  expect(() => list({ tableName: 'x' })).toThrow(/iterable/);
});

test('options, data and bytes from another realm are like any others', () => {
  const foreign = vm.runInNewContext(`({
    options: { tableName: 't', defaults: { a: Uint8Array.of(1) }, reads: 'live' },
    members: new Set([[1], new Date(2)]),
    slice: { step: -1 },
  })`);
  expect([...new PDict(foreign.options)]).toEqual([['a', Uint8Array.of(1)]]);
  expect(new PSet([new Date(2), [1]]).equals(foreign.members)).toBe(true);
  expect([...new PList(foreign.members).getSlice(foreign.slice)]).toEqual([new Date(2), [1]]);
  const bytes = vm.runInNewContext('Uint8Array.from(bytes)', { bytes: open().export() });
  expect(open(bytes).collections()).toEqual([]);
});
