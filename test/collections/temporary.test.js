// A small temporary collection has no table at first, and nothing may show that.
import { Database, PDict, PList, PSet } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { codeOf, thrownBy } from '../support/files.js';
import { run } from '../support/programs.js';
import { range } from '../support/random.js';

describe.each([
  ['list', () => new PList([0]), (list, n) => list.push(n)],
  ['set', () => new PSet([0]), (set, n) => set.add(n)],
  ['dict', () => new PDict([[0, 0]]), (dict, n) => dict.set(n, n)],
])('a temporary %s', (kind, make, add) => {
  const rollBack = (db, body) => thrownBy(() => db.transaction(() => (body(), [][0].fail)));

  test('is rolled back, again and again', () => {
    const collection = make();
    for (const n of [1, 2]) {
      rollBack(collection.database, () => add(collection, -n));
      add(collection, n);
    }
    expect([...collection.values()]).toEqual([0, 1, 2]);
  });

  test('that was made in a transaction that failed has its first contents', () => {
    let collection;
    rollBack(make().database, () => add((collection = make()), 1));
    expect([...collection.values()]).toEqual([0]);
  });

  test('is found by its name, even one that was asked for in a transaction that failed', () => {
    const collection = make();
    const db = collection.database;
    let name;
    rollBack(db, () => (name = collection.tableName));
    add(db[kind](name), 1);
    expect([...collection.values()]).toEqual([0, 1]);
  });

  test('tells its subscribers, and has revisions', () => {
    const [heard, counted] = [make(), make()];
    const { revision } = counted;
    let calls = 0;
    heard.subscribe(() => calls++);
    [heard, counted].forEach((each) => add(each, 1));
    expect([calls, counted.revision === revision]).toEqual([1, false]);
  });

  test('grows under an iterator', () => {
    const collection = make();
    const seen = [];
    for (const n of collection.values()) if (seen.push(n) < 2000) add(collection, n + 1);
    expect(seen).toEqual(range(2000));
  });

  test('can be kept, renamed, dropped and disposed', () => {
    const [kept, dropped, disposed] = [make(), make(), make()];
    expect(kept.persist).toBe(false);
    kept.persist = true;
    kept.rename(`kept ${kind}`);
    dropped.drop();
    disposed[Symbol.dispose]();
    expect([...new Database(kept.database.export())[kind](`kept ${kind}`).values()]).toEqual([0]);
    expect([dropped, disposed].map((each) => codeOf(() => add(each, 1)))).toEqual([
      'CLOSED',
      'CLOSED',
    ]);
    kept.drop();
  });
});

test('it is listed until it is garbage, is replaced by an import, and ends with its handle', () => {
  const program = `const list = new PList([1, 2]);
    const db = list.database;
    (() => void new PSet([1]))();
    for (let i = 0; i < 3; i++) await new Promise((resolve) => (gc(), setTimeout(resolve, 10)));
    say(db.collections().map(({ kind, size }) => kind + size));
    const [other, last] = [new PList([3]), new Database(':memory:')];
    last.list('l');
    db.import(last.export());
    say(other.length);
    const closed = new PList([4]);
    await db.close();
    try { closed[0]; } catch (error) { say(error.code); }`;
  expect(run(program, [], { flags: ['--expose-gc'] })).toBe('list2\n0\nCLOSED');
});
