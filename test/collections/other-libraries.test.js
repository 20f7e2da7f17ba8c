// Collections in the hands of code that was written for the built-ins, and the manual's ways round.
import assert from 'node:assert';
import { inspect } from 'node:util';
import { computed, reactive, ref } from '@vue/reactivity';
import { enableMapSet, produce } from 'immer';
import { observable } from 'mobx';
import * as R from 'ramda';
import * as library from 'sqlite-collections';
import { PDict, persistent, PList, PSet } from 'sqlite-collections';
import { expect, test } from 'vitest';
import YAML from 'yaml';
import { thrownBy } from '../support/files.js';
import { run } from '../support/programs.js';

test('console.dir and a failed assertion show what a list or a persistent object holds', () => {
  const [list, object] = [new PList([{ a: 1 }, 2]), persistent({ a: [1] }, ':memory:', 'o')];
  const dir = (value) => inspect(value, { customInspect: false });
  expect([dir(list), dir(object), inspect(object)]).toEqual([
    'PList(2) [ { a: 1 }, 2 ]',
    '{ a: [ 1 ] }',
    '{ a: [ 1 ] }',
  ]);
  list.pop();
  delete object.a;
  // Being shown has left nothing behind.
  expect([Reflect.ownKeys(list), 1 in list, Reflect.ownKeys(object), object.a]).toEqual([
    ['0', 'length'],
    false,
    [],
    undefined,
  ]);
  expect([dir(list), dir(object)]).toEqual(['PList(1) [ { a: 1 } ]', '{}']);
  expect(thrownBy(() => assert.deepStrictEqual(list, [])).message).toContain('a: 1');
});

test('every exported class has its own name in the build', () => {
  const names = Object.keys(library).filter((name) => typeof library[name] === 'function');
  const printed = run(
    `const all = { ...require('sqlite-collections'), ...require('sqlite-collections/cache') };
    say(args.map((name) => all[name].name))`,
    [...names, 'PCache', 'FileDict'],
  );
  expect(printed).toBe([...names, 'PCache', 'FileDict'].join());
});

const WRITES = [
  ['push', 4],
  ['pop'],
  ['shift'],
  ['unshift', 0],
  ['splice', 0, 1, 9],
  ['fill', 7],
  ['copyWithin', 0, 1],
  ['reverse'],
  ['sort'],
  ['clear'],
  ['append', 4],
  ['extend', [4]],
  ['insert', 0, 4],
  ['setAt', 0, 4],
  ['modify', 0, () => 4],
  ['remove', 3],
  ['setSlice', { stop: 1 }, [4]],
  ['deleteSlice', { stop: 1 }],
  ['repeatInPlace', 2],
  ['deleteWhere', (item) => item === 3],
];

test('every method of a list is known to only read, or is tried under Vue below', () => {
  const reads = 'count index equals getSlice plus repeat copy indexBy reversed'.split(' ');
  const unknown = Object.getOwnPropertyNames(PList.prototype).filter(
    (name) =>
      typeof Object.getOwnPropertyDescriptor(PList.prototype, name).value === 'function' &&
      !(name in Array.prototype || reads.includes(name) || WRITES.some(([each]) => each === name)),
  );
  // One that writes must also be in WRITING of src/collections/list/other-receivers.ts.
  expect(unknown).toEqual([]);
});

test.each(WRITES)("Vue's computed values follow %s", (method, ...args) => {
  for (const wrap of [reactive, (list) => ref(list).value]) {
    const [list, plain] = [wrap(new PList([3, 1, 2])), new PList([3, 1, 2])];
    const views = [(l) => l.length, (l) => l[0], (l) => l[3], (l) => l.join(), (l) => [...l]];
    const values = views.map((view) => computed(() => view(list)));
    values.forEach((each) => each.value);
    for (const each of [list, plain]) each[method](...args);
    expect(values.map((each) => each.value)).toEqual(views.map((view) => view(plain)));
  }
});

test("immer's drafts leave a collection alone", () => {
  enableMapSet();
  const [list, dict] = [new PList([{ n: 1 }]), new PDict([['a', 1]])];
  const next = produce(list, (draft) => {
    draft.push({ n: 2 });
    for (const item of draft) item.n *= 10;
  });
  expect([next, [...list]]).toEqual([[{ n: 10 }, { n: 20 }], [{ n: 1 }]]);
  expect([...produce(new Map(dict), (draft) => void draft.set('b', 2)).keys(), dict.size]).toEqual([
    'a',
    'b',
    1,
  ]);
});

test("a list's Array methods work on anything like an array", () => {
  const like = { 0: 'b', 1: 'a', length: 2 };
  expect(PList.prototype.includes.call(like, 'a')).toBe(true);
  expect(PList.prototype.sort.call(like)).toEqual({ 0: 'a', 1: 'b', length: 2 });
});

test('Ramda knows an empty collection', () => {
  const collections = [
    new PList(),
    new PSet(),
    new PDict(),
    new PList([1]),
    new PSet([1]),
    new PDict([[1, 1]]),
  ];
  expect(collections.map(R.isEmpty)).toEqual([true, true, true, false, false, false]);
});

test('the ways round for MobX and yaml work', () => {
  const dict = new PDict([['a', 1]]);
  expect(observable({ dict }, { dict: false }).dict).toBe(dict);
  expect(YAML.stringify(new Map(dict))).toBe('a: 1\n');
});
