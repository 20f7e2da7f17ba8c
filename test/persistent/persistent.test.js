import fs from 'node:fs';
import { inspect } from 'node:util';
import { collectionOf, Database, PDict, persistent, PList, PSet } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { codeOf, open, tempFile } from '../support/files.js';

test('initial gives the kind and the first contents, which are copied', () => {
  const [db, item] = [open(), { n: 1 }];
  for (const [initial, Class] of [
    [[item], PList],
    [new Set([item]), PSet],
    [new Map([[1, item]]), PDict],
  ]) {
    const collection = persistent(initial, db, Class.name);
    const [first] = collection.values();
    expect([collection instanceof Class, first === item, first]).toEqual([true, false, item]);
    collection.clear();
    expect([...persistent(initial, db, Class.name)]).toEqual([]);
  }
});

test('bad arguments are refused before anything is made', () => {
  const file = tempFile();
  for (const [args, problem] of [
    [[[], undefined, 'l'], /second argument/],
    [[[], file], /table name/],
    [[[], file, ''], /non-empty/],
    [[5, file, 'l'], /not 5/],
    [[new Date(), file, 'l'], /takes an array/],
    [[new (class Config {})(), file, 'l'], /Config/],
    [[[], file, 'l', { reads: 'copy' }], /supplies the option reads/],
    [[[], file, 'l', { clases: [] }], /Did you mean "classes"/],
  ]) {
    expect(() => persistent(...args)).toThrow(problem);
    expect(() => persistent(...args)).toThrow(TypeError);
  }
  expect(fs.existsSync(file)).toBe(false);
  expect(() => collectionOf({})).toThrow(TypeError);
});

test('an object behaves as the original, and has no members of ours', () => {
  const initial = () => ({
    theme: 'light',
    10: 'ten',
    2: 'two',
    nothing: undefined,
    nested: { a: [1] },
  });
  const observe = (object) => {
    Object.assign(object, { size: 1, get: 2, database: 3, toJSON: 4, constructor: 5, 1: 'one' });
    delete object.theme;
    object.theme = 'dark';
    Object.defineProperty(object, 'size', { value: 9 });
    const visited = [];
    for (const key in object) visited.push(key);
    const tests = ['nothing', 'subscribe', 'toString', 'missing'].map((key) => [
      key in object,
      Object.hasOwn(object, key),
    ]);
    return [
      visited,
      Reflect.ownKeys(object),
      { ...object },
      JSON.stringify(object),
      inspect(object),
      `${object}`,
      tests,
      Object.getPrototypeOf(object),
    ];
  };
  const object = persistent(initial(), open(), 'o');
  expect(observe(object)).toEqual(observe(initial()));
  expect(collectionOf(object).get('theme')).toBe('dark');
  for (const misuse of [
    () => (object[Symbol()] = 1),
    () => Object.freeze(object),
    () => Object.defineProperty(object, 'x', { get: () => 1 }),
    () => Object.setPrototypeOf(object, null),
  ]) {
    expect(misuse).toThrow(TypeError);
  }
});

test('an object without a prototype stays so, and takes any key', () => {
  const counts = persistent(Object.create(null), open(), 'o');
  for (const word of ['constructor', '__proto__', 'constructor'])
    counts[word] = (counts[word] ?? 0) + 1;
  expect(Object.entries(counts)).toEqual([
    ['constructor', 2],
    ['__proto__', 1],
  ]);
});

test("a new version's defaults show at any depth, and deleted properties stay deleted", async () => {
  const file = tempFile();
  async function runVersion(initial, change = () => {}, name = 'settings', options = {}) {
    const db = new Database(file, options);
    try {
      const settings = persistent(initial, db, name);
      change(settings, db);
      return { ...settings };
    } finally {
      await db.close();
    }
  }
  const one = { theme: 'light', tips: true, window: { width: 1, x: 0 }, list: [1] };
  const two = {
    ...one,
    font: { size: 9 },
    own: 'default',
    window: { ...one.window, height: 2 },
    list: [1, 2],
  };
  await runVersion(
    one,
    (s) => (delete s.tips, delete s.window.x, (s.own = 'mine'), (s.theme = 'dark')),
  );
  await expect(runVersion(two, undefined, undefined, { readOnly: true })).rejects.toMatchObject({
    code: 'READ_ONLY',
  });
  const wanted = {
    theme: 'dark',
    own: 'mine',
    font: { size: 9 },
    window: { width: 1, height: 2 },
    list: [1],
  };
  expect(await runVersion(two)).toEqual(wanted);
  await runVersion(two, (s) => (delete s.font, collectionOf(s).rename('renamed')));
  delete wanted.font;
  for (const version of [one, two])
    expect(await runVersion(version, undefined, 'renamed')).toEqual(wanted);
  expect(await runVersion(two, undefined, 'renamed', { readOnly: true })).toEqual(wanted);
  await runVersion(
    two,
    (s, db) => {
      expect(db.collections().map(({ name }) => name)).toEqual(['renamed']);
      s.window.width++;
      collectionOf(s).drop();
      expect(codeOf(() => s.theme)).toBe('CLOSED');
      expect({ ...persistent(two, db, 'renamed') }).toEqual(two);
    },
    'renamed',
  );
  expect(two.window.width).toBe(1);
});

test('nested defaults fill in data that came by another way, and only once', () => {
  const db = open();
  db.dict('s').update({ ui: { a: 1, deep: { x: 1 } }, size: 3 });
  const initial = { ui: { a: 0, b: 2, deep: { x: 0, y: 2 } }, size: { n: 1 }, more: { z: 1 } };
  const settings = persistent(initial, db, 's');
  const wanted = { ui: { a: 1, b: 2, deep: { x: 1, y: 2 } }, size: 3, more: { z: 1 } };
  expect({ ...settings }).toEqual(wanted);

  delete settings.ui.deep.y;
  delete wanted.ui.deep.y;
  settings.own = { p: 1 };
  db.save();
  const later = persistent({ ...initial, own: { p: 0, q: 2 } }, db, 's');
  expect({ ...later }).toEqual({ ...wanted, own: { p: 1, q: 2 } });
});
