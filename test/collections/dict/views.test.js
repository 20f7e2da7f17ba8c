import { inspect } from 'node:util';
import { DictFactory, PDict, PList, PSet } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { open } from '../../support/files.js';

const json = { serializer: JSON.stringify, deserializer: JSON.parse };
const jsonKeys = { keySerializer: JSON.stringify, keyDeserializer: JSON.parse };

describe.each([{}, { reads: 'tracked' }, json, jsonKeys])(
  'the views of a dict with %j',
  (options) => {
    const make = () => open().dict('d', { ...options, defaults: { a: [1], b: [2], c: [2] } });

    test('have a size, members and a reverse, follow the dict, and are still iterators', () => {
      const dict = make();
      const views = [dict.keys(), dict.values(), dict.items()];
      const [keys, values, entries] = views;
      expect(views.map((view) => view.next().value)).toEqual(['a', [1], ['a', [1]]]);
      dict.set('d', [3]).delete('b');
      expect(views.map((view) => view.size)).toEqual([3, 3, 3]);
      expect([keys.has('a'), values.has([3]), entries.has(['c', [2]])]).toEqual([true, true, true]);
      expect([
        keys.has('b'),
        values.has(3),
        entries.has(['c', [1]]),
        entries.has('c'),
      ]).not.toContain(true);
      expect(views.map((view) => [...view.reversed()][0])).toEqual(['d', [3], ['d', [3]]]);
      expect([...keys, Object.prototype.toString.call(keys)]).toEqual([
        'c',
        'd',
        '[object Map Iterator]',
      ]);
    });

    test('of keys and of entries have set algebra', () => {
      const dict = make();
      const other = dict.database.dict('e', { ...options, defaults: { c: [2], b: [9], z: [0] } });
      const results = (view) =>
        ['union', 'intersection', 'difference', 'symmetricDifference'].map((name) =>
          Array.from(dict[view]()[name](other[view]()), String).join(' '),
        );
      expect(results('keys')).toEqual(['a b c z', 'b c', 'a', 'a z']);
      expect(results('entries')).toEqual([
        'a,1 b,2 c,2 b,9 z,0',
        'c,2',
        'a,1 b,2',
        'a,1 b,2 b,9 z,0',
      ]);
      expect([
        dict.keys().isSubsetOf('abcd'),
        dict.keys().isDisjointFrom(other),
        dict.entries().isSupersetOf([['a', [1]]]),
      ]).toEqual([true, false, true]);
      const copy = dict.keys().union();
      copy.add('new').persist = true;
      const pair = options.keySerializer && json;
      expect([[...dict.database.set(copy.tableName, pair)], dict.size]).toEqual([
        [...'abc', 'new'],
        3,
      ]);
    });
  },
);

test.each(['copy', 'tracked'])(
  'a view serves as an operand again and again, until it is advanced (%s)',
  (reads) => {
    const [keys, set] = [PDict.fromObject({ a: 1, b: 2 }).keys(), new PSet({ reads })];
    expect([[...set.union(keys)], [...set.union(keys)]]).toEqual([[...'ab'], [...'ab']]);
    keys.next();
    expect([[...set.union(keys)], [...keys.keys()]]).toEqual([['b'], [...'ab']]);
  },
);

test('set algebra with no operand gives a copy, and with undefined an error', () => {
  const set = new PSet([1, 2]);
  for (const name of ['union', 'intersection', 'difference']) {
    expect([[...set[name]().add(3)], set.size]).toEqual([[1, 2, 3], 2]);
    expect(() => set[name](undefined)).toThrow(TypeError);
  }
});

test('update() takes several sources, all or none', () => {
  const dict = new PDict();
  dict.update({ a: 1 }, new Map([['b', 2]]), [['a', 3]]);
  expect(() => dict.update({ c: 1 }, { d() {} })).toThrow('function');
  expect(() => dict.update({ c: 1 }, 5, { d: 1 })).toThrow(TypeError);
  new Map([['name', { e: 3 }]]).forEach(dict.update, dict);
  [{ e: 4 }].forEach(dict.update, dict);
  expect(Object.fromEntries(dict)).toEqual({ a: 3, b: 2, e: 4 });
});

test('collections and factories tell their options', () => {
  const pairOf = ({ serializer, deserializer }) => ({ serializer, deserializer });
  for (const Class of [PList, PSet, PDict]) {
    const made = new Class({ ...json, picklingStrategy: 'onlyFileName' });
    expect([pairOf(made.copy()), made.picklingStrategy]).toEqual([json, 'onlyFileName']);
    expect([pairOf(new Class()), new Class().picklingStrategy]).toEqual([{}, 'wholeTable']);
  }
  const [byKeys, byValues] = [new PDict(jsonKeys), new PDict(json)];
  expect([byKeys.keyDeserializer, pairOf(byKeys), byValues.keySerializer]).toEqual([
    JSON.parse,
    json,
    undefined,
  ]);
  const { options } = new DictFactory(json).table('t');
  expect([options, Object.isFrozen(options)]).toEqual([{ ...json, tableName: 't' }, true]);
});

test('a method of a dict or a set refuses any other receiver', () => {
  const [dict, set] = [new PDict([[1, 1]]), new PSet([1])];
  for (const [own, other, names] of [
    [dict, set, ['get', 'set']],
    [set, dict, ['add', 'union']],
  ]) {
    for (const name of [
      ...names,
      'has',
      'delete',
      'clear',
      'forEach',
      'keys',
      'values',
      'entries',
      Symbol.iterator,
    ]) {
      for (const receiver of [other, new PList([1]), new Map(), {}, undefined])
        expect(() => own[name].call(receiver, () => {}), String(name)).toThrow(TypeError);
    }
  }
  expect([dict.size, set.size]).toEqual([1, 1]);
});

test("on any other array-like, a list's method does just what Array's does", () => {
  const trace = (prototype, name, args) => {
    const steps = [];
    const log =
      (trap) =>
      (target, key, ...rest) => (
        steps.push(`${trap} ${String(key)}`),
        Reflect[trap](target, key, ...rest)
      );
    const traps = Object.fromEntries(
      ['get', 'set', 'has', 'deleteProperty'].map((trap) => [trap, log(trap)]),
    );
    const target = { 0: 'b', 2: ['a'], length: 3 };
    const result = prototype[name].apply(new Proxy(target, traps), args);
    return [result?.next ? [...result] : JSON.stringify(result), steps, target];
  };
  for (const [name, ...args] of [
    ['includes', 'b'],
    ['flat'],
    ['fill', 1, 1],
    ['copyWithin', 0, 1],
    ['sort'],
    ['reverse'],
    ['splice', 0, 1],
    ['keys'],
    ['pop'],
  ])
    expect(trace(PList.prototype, name, args), name).toEqual(trace(Array.prototype, name, args));
});

test('what the algebra of a view gives is shown and pickled as a set', () => {
  const both = PDict.fromObject({ a: 1, b: 2 }).keys().intersection(['b']);
  expect([inspect(both), [...PSet.unpickle(both.pickle())]]).toEqual(["PSet(1) { 'b' }", ['b']]);
});
