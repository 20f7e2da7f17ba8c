// Ordinary mistakes in a program, none of which may cost data without a word.
import { Database, PDict, PList, PSet } from 'sqlite-collections';
import { FileDict, PCache } from 'sqlite-collections/cache';
import { describe, expect, test } from 'vitest';
import { computed, reactive, readonly, ref } from 'vue';
import { open, tempFile, tempFolder, thrownBy } from '../support/files.js';
import { run } from '../support/programs.js';

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const record = () => ({ name: 'Ann', at: { x: 1 }, tags: new Set(['a']), jobs: [{ n: 1 }] });

const HOLDERS = {
  ...Object.fromEntries(
    ['copy', 'live', 'tracked'].flatMap((reads) => [
      [`a dict with ${reads} reads`, (value) => [new PDict([['k', value]], { reads }), 'k']],
      [`a list with ${reads} reads`, (value) => [new PList([value], { reads }), 0]],
    ]),
  ),
  'a FileDict': (value) => [new FileDict({ directory: tempFolder() }).set('k', value), 'k'],
};

describe.each(Object.keys(HOLDERS))('modify() of %s', (name) => {
  test('refuses what a short arrow happens to return, and nothing at all', () => {
    for (const [value, change] of [
      [record(), (user) => (user.name = 'Bo')],
      [record(), (user) => (user.name = 'Ann')],
      [record(), (user) => (user.name = null)],
      [record(), (user) => (user.at = { x: 2 })],
      [record(), (user) => user.at.x++],
      [record(), (user) => user.jobs.push(2)],
      [record(), (user) => user.tags.add('a')],
      [record(), (user) => delete user.missing],
      [record(), (user) => void user],
      [[{ n: 1 }, { n: 2 }], (jobs) => jobs.pop()],
      [[1], (items) => items.push(2)],
      [[1], (items) => items.splice(1, 0, ')')],
      [record(), (user) => user.jobs.splice(0, 1)],
      [record(), (user) => user.jobs.find(() => true).n--],
      [record(), (user) => Object.assign(user.at, { x: 1 })],
      [record(), (user) => user.at.x > 0 && user.at.x--],
      [
        record(),
        function (user) {
          return (user['name'] ??= 'Bo');
        },
      ],
      [
        record(),
        (user) => {
          user.name = 'Bo';
          return true;
        },
      ],
      [record(), (user) => ((it) => (it.name = 'Bo'))(user)],
      [5, (n) => void n],
      [5, async (n) => n + 1],
      [5, (n) => Promise.resolve(n)],
      [
        5,
        (n) =>
          (function* () {
            yield n;
          })(),
      ],
    ]) {
      const before = structuredClone(value);
      const [holder, key] = HOLDERS[name](value);
      expect(() => holder.modify(key, change), String(change)).toThrow(TypeError);
      expect(JSON.stringify([...holder.values()])).toBe(JSON.stringify([before]));
    }
  });

  test('stores what is meant', () => {
    for (const change of [
      (user) => ((user.name = 'Bo'), user),
      (user) => (user.at.x++, { ...user }),
      (user) => (user.at.x++, { user }),
      (user) => user.name,
      (user) => user.jobs.filter(({ n }) => n >= 1),
      () => null,
      (user) => user.at.x >= 1,
      (user) => user.jobs.slice().pop(),
      (user) => Object.assign({}, user, { more: 1 }),
      (user) => {
        user.jobs.pop();
        return user.jobs.length > 0 ? user : null;
      },
      (user) => {
        user.name = 'Bo';
        return JSON.stringify(user);
      },
      (user) => {
        user.at.y = 2;
        return user.at;
      },
    ]) {
      const [holder, key] = HOLDERS[name](record());
      expect(holder.modify(key, change)).toEqual(change(record()));
    }
  });
});

test('the fallback of modify() is copied for each missing key', () => {
  for (const dict of [
    new PDict(),
    new PDict({ reads: 'tracked' }),
    new FileDict({ directory: tempFolder() }),
  ]) {
    const none = [];
    for (const key of ['a', 'b', 'a']) dict.modify(key, (seen) => (seen.push(key), seen), none);
    expect(() => dict.modify('c', (seen = []) => void seen.push(1))).toThrow('returned nothing');
    expect(() => dict.modify('c', (seen = []) => seen.push(1))).toThrow('edited the value');
    expect([dict.get('a'), dict.get('b'), dict.has('c'), none]).toEqual([
      ['a', 'a'],
      ['b'],
      false,
      [],
    ]);
  }
});

test('a promise is not stored as an empty object', () => {
  const dict = new PDict({ serializer: JSON.stringify, deserializer: JSON.parse });
  expect(() => dict.getOrInsertComputed('k', async () => 1)).toThrow('promise');
  expect(() => dict.set('k', Promise.resolve(1))).toThrow('Await it');
  expect(dict.size).toBe(0);
});

describe('a callback that goes on later', () => {
  const WAYS = {
    transaction: (db, _, body) => db.transaction(body),
    exclusive: (db, _, body) => db.exclusive(body),
    modify: (_, dict, body) => dict.modify('other', body),
  };
  const cases = Object.keys(WAYS).flatMap((way) => [
    [way, () => sleep(5)],
    [way, () => undefined],
  ]);

  test.each(cases)(
    'stores neither half through %s, and its caller can still write',
    async (way, wait) => {
      const db = open();
      const dict = db.dict('d');
      let rest;
      const halves = async () => (dict.set('first', 1), await wait(), db.list('l').push('second'));
      db.list('l');
      await expect((async () => WAYS[way](db, dict, () => (rest = halves())))()).rejects.toThrow(
        'must be synchronous',
      );
      dict.set('caller', 1);
      await expect(rest).rejects.toThrow('the rest of an async function');
      await sleep(1);
      expect([[...dict.keys()], db.list('l').push('later')]).toEqual([['caller'], 1]);
    },
  );

  test('is refused if it is a generator, and an iterator over a collection is none', () => {
    const db = open();
    const list = db.list('l', { defaults: [1] });
    function* steps() {
      yield list.push(2);
    }
    for (const body of [steps, () => (list.clear(), steps()), async function* () {}])
      expect(() => db.transaction(body)).toThrow('must be synchronous');
    expect([...db.transaction(() => list.values())]).toEqual([1]);
  });
});

test('a missing bound removes nothing', () => {
  const db = open();
  const series = db.timeSeries('t').addMany([1, 2].map((timestampMillis) => ({ timestampMillis })));
  const [ranks, list] = [
    db.sortedSet('r').add('a', 1).add('b', 2),
    db.list('l', { defaults: [1, 2] }),
  ];
  const _ = undefined;
  for (const remove of [
    ...[
      { end: _ },
      { start: 2, end: _ },
      { start: _, end: 1 },
      { metadata: _ },
      { start: 0, limit: _ },
      { metadata: {} },
      { dimensions: {} },
    ].map((query) => () => series.delete(query)),
    ...[_, null, { max: _ }, { min: 0, max: _ }, { count: _ }, { start: _ }].map(
      (range) => () => ranks.deleteRange(range),
    ),
    () => ranks.pop({ max: _ }),
    () => ranks.deleteRange(new Date()),
    () => series.delete(new Date()),
    () => series.delete({ ascending: false }),
    () => list.deleteSlice({ step: _ }),
    () => list.deleteSlice({ stop: _ }),
    () => list.deleteSlice({ start: _, stop: _ }),
    () => list.setSlice({ start: _ }, []),
  ])
    expect(remove).toThrow(TypeError);
  expect([series.size, ranks.size, list.length]).toEqual([2, 2, 2]);
});

test('no operand is dropped', () => {
  const [set, dict, list] = [new PSet([1, 2, 3]), new PDict([[1, 1]]), new PList()];
  set.symmetricDifferenceUpdate([3, 4], new Set([1, 5]), [4, 4, 6], set);
  expect([...set].sort()).toEqual([1, 3, 5, 6]);
  for (const call of [
    () => dict.deleteMany([1], [2]),
    () => dict.deleteValues([1], [2]),
    () => dict.getMany([1], [2]),
    () => list.plus([1], [2]),
    () => list.append('a', 'b'),
    () => list.insert(0, 1, 2),
    () => open().sortedSet('r').addMany([], []),
    () => open().timeSeries('t').addMany([], []),
  ])
    expect(call).toThrow(/takes one/);
  new Set(['a']).forEach(list.append, list);
  expect([dict.size, [...list]]).toEqual([1, ['a']]);
});

test.each([
  [`new PDict({ connection: args[0] })`, 'no tableName'],
  [`new PList([{}], { connection: args[0], reads: 'tracked' })`, 'no tableName'],
  [`new PSet({ tableName: 's' })`, 'no connection'],
  [
    `new PList([{}], { tableName: 's', connection: process.env.UNSET, reads: 'tracked' })`,
    'no connection',
  ],
  [`new Database(process.env.UNSET)`, 'is undefined'],
  [`await Database.open(process.env.UNSET)`, 'is undefined'],
  [`new PList([1, 2]).deleteSlice({ start: 1, stop: undefined })`, 'pass null'],
  [`new PList().append(1, 2)`, 'use push()'],
  [`new PDict().deleteMany('12')`, 'its characters'],
  [`new Database().timeSeries('t').delete({})`, 'use clear()'],
])('%s draws one warning', (code, words) => {
  const lines = run(`console.warn = say; ${code}; ${code};`, [tempFile()]).split('\n');
  expect(lines).toEqual([expect.stringContaining(words)]);
});

test('what is temporary or unnamed on purpose draws no warning', () => {
  const code = `console.warn = say; new PList(); new PList([{}], { reads: 'tracked' }); (await Database.open()).list('l');
    const list = new PList(); [1, 2].forEach(list.append, list);
    new PSet({ connection: ':memory:' }); new PSet({ connection: ':temporary:', tableName: 's' });
    for (const persist of [true, false]) new PDict({ connection: args[0], persist }).copy().persist = true;`;
  expect(run(code, [tempFile()])).toBe('');
});

test.each(['reads', 'writes'])(
  'defaults outlast the rollback of their table, for a program that first %s',
  async (first) => {
    const file = tempFile();
    const db = new Database(file);
    let [dict, list] = [];
    for (let round = 0; round < 2; round++) {
      thrownBy(() =>
        db.transaction(() => {
          dict ??= db.dict('d', { defaults: { theme: 'dark' } });
          list ??= db.list('l', { defaults: [{ n: 1 }], reads: 'tracked' });
          dict.set('undone', list.push(2));
          throw new Error('undo');
        }),
      );
    }
    if (first === 'reads') expect([dict.get('theme'), [...list]]).toEqual(['dark', [{ n: 1 }]]);
    dict.set('language', 'en');
    list.push(3);
    list[0].n++;
    await db.close();
    const again = open(file);
    expect([[...again.dict('d').keys()], [...again.list('l')]]).toEqual([
      ['theme', 'language'],
      [{ n: 2 }, 3],
    ]);
  },
);

test('every way of reading a live value sees a change through another', () => {
  const db = open();
  const [mine, theirs] = [0, 1].map(() => db.dict('d', { reads: 'live' }));
  const value = () => ({ set: new Set(), map: new Map(), date: new Date(0), list: [] });
  const change = (it) => (
    it.set.add(1),
    it.map.set(1, 2),
    it.date.setTime(1e11),
    it.list.push(1),
    (it.more = 1),
    it
  );
  for (const read of [
    ({ root }) => 'more' in root,
    ({ root }) => Object.keys(root),
    ({ root }) => Object.hasOwn(root, 'more'),
    ({ list }) => Object.keys(list),
    ({ set }) => set.has(1),
    ({ set }) => set.size,
    ({ set }) => [...set],
    ({ map }) => map.get(1),
    ({ map }) => [...map.values()],
    ({ date }) => +date,
    ({ date }) => JSON.stringify(date),
  ]) {
    const root = mine.set('k', value()).get('k');
    const [parts, plain] = [{ ...root, root }, change(value())];
    change(theirs.get('k'));
    expect(read(parts), String(read)).toEqual(read({ ...plain, root: plain }));
  }
});

describe.each([
  ['reactive', reactive],
  ['ref', (value) => ref(value).value],
])("inside Vue's %s", (_, wrap) => {
  test('later arguments arrive', () => {
    const [dict, cache] = [wrap(new PDict([['a', undefined]])), wrap(new PCache())];
    const seen = computed(() => [dict.get('b', 7), readonly(dict).get('b', 7), cache.get('k')]);
    expect([dict.get('a', 7), seen.value]).toEqual([undefined, [7, 7, undefined]]);
    expect(dict.set('b', 1)).toBe(dict);
    cache.set('k', 2, { ttl: 60_000 }).set('lasting', 3);
    expect([seen.value, cache.expiresAt('k'), cache.expiresAt('lasting')]).toEqual([
      [1, 1, 2],
      expect.any(Date),
      null,
    ]);
    expect([dict instanceof PDict, cache instanceof Map]).toEqual([true, true]);
  });

  test('the methods that the built-ins lack are followed', () => {
    const [dict, set] = [wrap(new PDict([['a', 1]])), wrap(new PSet([1]))];
    const views = [
      () => dict.get('a'),
      () => dict.at(-1),
      () => [...set],
      () => set.isSubsetOf([1]),
    ];
    const values = views.map((view) => computed(view));
    for (const change of [
      () => dict.modify('a', (n) => n + 1),
      () => dict.set('b', 1),
      () => dict.deleteMany(['a', 'b']),
      () => set.update([2]),
      () => set.pop(),
    ]) {
      values.forEach((each) => each.value);
      change();
      expect(values.map((each) => each.value)).toEqual(views.map((view) => view()));
    }
  });
});
