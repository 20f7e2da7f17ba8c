import assert from 'node:assert';
import vm from 'node:vm';
import { CodecError, PDict, PList, PSet } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { codeOf, open, tempFile } from '../../support/files.js';
import { range } from '../../support/random.js';

const sample = () => ({
  tags: ['b', 'a'],
  map: new Map([['k', { n: 1 }]]),
  set: new Set([1]),
  at: new Date(0),
});
const CHANGES = [
  (value) => (value.name = 'x'),
  (value) => delete value.set,
  (value) => value.tags.push('c'),
  (value) => value.tags.sort(),
  (value) => (value.tags.length = 0),
  (value) => value.map.set('j', []).get('j').push(1),
  (value) => value.map.get('k').n++,
  (value) => value.set.add(2),
  (value) => value.set.clear(),
  (value) => value.at.setUTCFullYear(2000),
  (value) => Object.assign(value, { deep: { list: [] } }).deep.list.push(new Date(1)),
];

describe('frozen', () => {
  test.each(CHANGES)('%s throws', (change) => {
    const options = { reads: 'frozen' };
    const values = [
      new PList([sample()], options)[0],
      new PDict([[1, sample()]], options).get(1),
      [...new PSet([sample()], options)][0],
    ];
    for (const value of values) {
      expect(() => change(value)).toThrow(TypeError);
      assert.deepStrictEqual(value, sample());
    }
  });

  test('it throws in sloppy mode too, and modify() still works', () => {
    const list = new PList([{ n: 1 }], { reads: 'frozen' });
    expect(() => vm.runInNewContext('item.n = 2', { item: list[0] })).toThrow(/frozen/);
    list.modify(0, (item) => Object.assign(item, { n: 3 }));
    expect(list[0].n).toBe(3);
  });
});

describe('live', () => {
  const live = { reads: 'live' };

  test.each(CHANGES)('%s writes back', (change) => {
    const db = open(':memory:');
    const expected = sample();
    change(expected);
    change(db.list('l', { ...live, defaults: [sample()] })[0]);
    change(db.dict('d', live).getOrInsert(1, sample()));
    const derived = db.list('empty', live).plus([sample()]);
    change(derived.find(Boolean));
    assert.deepStrictEqual([db.list('l')[0], db.dict('d').get(1)], [expected, expected]);
    assert.deepStrictEqual(derived.toJSON(), [expected]);
  });

  test('a method that moves many items is one commit', () => {
    const dict = new PDict([[1, range(50)]], live);
    let commits = 0;
    dict.subscribe(() => commits++);
    dict.get(1).reverse();
    expect([commits, dict.get(1)[0]]).toEqual([1, 49]);
  });

  test("two values of one row do not undo each other's changes", () => {
    const dict = new PDict([[1, { n: 0, items: [{ id: 1 }, { id: 2 }] }]], live);
    const twin = new PDict({ ...live, connection: dict.database, tableName: dict.tableName });
    const [a, b] = [dict.get(1), twin.get(1)];
    const [first, second] = a.items;
    a.n++;
    b.n++;
    b.items.shift();
    dict.modify(1, (value) => Object.assign(value, { n: value.n + 1 }));
    second.seen = true;
    first.seen = 'gone';
    expect(dict.toJSON()).toEqual([[1, { n: 3, items: [{ id: 2, seen: true }] }]]);
  });

  test('reading a row again gives the same objects, so idioms on identity work', () => {
    const list = new PList([{ p: { id: 1 }, q: { id: 2 }, twins: [{}, {}] }], live);
    [list[0].p, list[0].q] = [list[0].q, list[0].p];
    const second = list[0].twins[1];
    list[0].twins.splice(list[0].twins.indexOf(list[0].twins[0]), 1);
    second.kept = true;
    expect(list.toJSON()).toEqual([{ p: { id: 2 }, q: { id: 1 }, twins: [{ kept: true }] }]);
  });

  test('a value whose removal was rolled back stands for its row again', () => {
    const list = open().list('l', { ...live, defaults: [{ n: 0 }] });
    const [item] = list;
    const failing = () => [list.shift(), item.n++, assert.fail('undo')];
    expect(() => list.database.transaction(failing)).toThrow('undo');
    item.k = 1;
    expect(list.toJSON()).toEqual([{ n: 0, k: 1 }]);
  });

  test('an item is followed through respacing, reversing and a spill to scratch storage', () => {
    for (const list of [new PList(live), new PList(live).copy()]) {
      list.push({ id: 'a' }, { id: 'b' });
      const [a, b] = list;
      for (let i = 0; i < 200; i++) list.insert(1, 'x'.repeat(10_000));
      b.n = 1;
      list.reverse();
      a.n = 2;
      expect([list[0], list.at(-1)]).toEqual([
        { id: 'b', n: 1 },
        { id: 'a', n: 2 },
      ]);
    }
  });

  test('a value whose row is gone or overwritten changes nothing else', () => {
    const [list, dict] = [new PList([[0], [1], [2]], live), PDict.fromKeys('abc', [], live)];
    const old = [list[0], list[1], list[2], ...dict.values()];
    list.shift();
    list.pop();
    list.push([3]);
    list[0] = [4];
    dict.deleteMany('ab');
    dict.set('b', []).set('c', [5]);
    for (const value of old) value.push('late');
    expect(JSON.stringify([list, dict])).toBe('[[[4],[3]],[["c",[5]],["b",[]]]]');
    dict.drop();
    expect(old[3].push('later')).toBe(2);
  });

  test('after a rollback a value catches up, or lets go if its row never was', () => {
    const db = open();
    const list = db.list('l', { ...live, defaults: [{ n: 0 }] });
    const [kept] = list;
    let never;
    const failing = () => {
      kept.n = 5;
      never = list[list.push({ n: 1 }) - 1];
      throw new Error('undo');
    };
    expect(() => db.transaction(failing)).toThrow('undo');
    list.push({ n: 1 });
    never.n = 9;
    kept.n++;
    expect(list.toJSON()).toEqual([{ n: 1 }, { n: 1 }]);
  });

  test('a refused change is undone in the value too', async () => {
    const file = tempFile();
    const db = open(file);
    const value = db.dict('d', live).setDefault(1, { tags: [] });
    expect(() => value.tags.push(1, () => {})).toThrow(CodecError);
    value.tags.push(2);
    const readOnly = open(file, { readOnly: true }).dict('d', live).get(1);
    expect(codeOf(() => readOnly.tags.push(3))).toBe('READ_ONLY');
    await db.close();
    expect(codeOf(() => value.tags.push(4))).toBe('CLOSED');
    expect([value, readOnly]).toEqual([{ tags: [2] }, { tags: [2] }]);
  });
});

test('the Maps, Sets, Dates and arrays inside a live value catch up in place', () => {
  const db = open();
  const live = db.dict('d', { reads: 'live' }).getOrInsert('k', sample());
  const { tags, map, set, at } = live;
  const inner = map.get('k');
  const newer = {
    ...sample(),
    tags: ['c'],
    map: new Map([
      ['k', { n: 2 }],
      ['l', 3],
    ]),
    set: new Set([2]),
    at: new Date(9),
  };
  db.dict('d').modify('k', (value) => Object.assign(value, newer));
  inner.n++;
  expect([
    [...tags],
    [...set],
    at.getTime(),
    map.get('l'),
    db.dict('d').get('k').map.get('k'),
  ]).toEqual([['c'], [2], 9, 3, { n: 3 }]);
});
