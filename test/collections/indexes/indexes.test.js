import {
  Database,
  PDict,
  persistent,
  PList,
  PSet,
  PSortedSet,
  ValueError,
} from 'sqlite-collections';
import { describe, expect, test, vi } from 'vitest';
import { codeOf, hasShell, open, shell, tempFile, thrownBy } from '../../support/files.js';
import { run } from '../../support/programs.js';
import { range, seeded } from '../../support/random.js';
import { hasReleased, released } from '../../support/released.js';

const KEYS = [
  ...[-Infinity, -2.5, -0, 0, 0.1 + 0.2, 1, 7, 2 ** 60, 1e300, Infinity],
  ...[
    '',
    '1',
    '2020-01-01T00:00:00.000Z',
    'Infinity',
    'a',
    'a\0b',
    "a'",
    'ab',
    'b',
    '~x',
    'é',
    '\uffff',
    '😀',
  ],
  false,
  true,
  ...[-8e15, -7e15, -1, 0, 1577836800000, 8e15].map((time) => new Date(time)),
];
const NO_KEYS = [
  undefined,
  null,
  NaN,
  5n,
  [1],
  { a: 1 },
  /1/,
  new Date(NaN),
  new Set([1]),
  new URL('a:1'),
];

const typeOf = (key) => (key instanceof Date ? 'date' : typeof key);
const rankOf = (key) =>
  KEYS.findIndex((each) => typeOf(each) === typeOf(key) && each.valueOf() === key.valueOf());
const isKey = (key) => key !== undefined && key !== null && rankOf(key) >= 0;
const compare = (a, b) =>
  a.reduce((order, key, i) => order || (i < b.length ? rankOf(key) - rankOf(b[i]) : 0), 0);

/** What a range means, on `[key parts, place]` pairs in the order of the collection. */
function expected(
  rows,
  { min = [], max = [], prefix, equal = [], start = 0, count = Infinity, ascending = true },
) {
  const kept = rows
    .filter(
      ([key]) =>
        key.every(isKey) &&
        compare(key, equal) === 0 &&
        compare(key, min) >= 0 &&
        compare(key, max) <= 0,
    )
    .filter(([[first]]) =>
      [min[0], max[0], prefix].every(
        (bound) => bound === undefined || typeOf(bound) === typeOf(first),
      ),
    )
    .filter(([[first]]) => prefix === undefined || first.startsWith(prefix))
    .sort(([a], [b]) => compare(a, b));
  return (ascending ? kept : kept.reverse()).slice(start, start + count).map(([, place]) => place);
}

function chooser(seed) {
  const random = seeded(seed);
  const pick = (items) => items[random(items.length)];
  const some = (entries) =>
    Object.fromEntries(Object.entries(entries).filter(() => random(3) === 0));
  return {
    random,
    pick,
    some,
    paging: () => some({ start: random(9), count: random(30), ascending: false }),
  };
}

describe.each(['dict', 'list'])('an index of a %s', (kind) => {
  test.each([['k'], ['at.k'], [['k', 'at.k']]])('on %j agrees with a scan', (path) => {
    const { random, pick, some, paging } = chooser(3);
    const key = () => (random(5) === 0 ? pick(NO_KEYS) : pick(random(2) ? KEYS : KEYS.slice(5, 7)));
    const record = () => {
      const [k, at] = [key(), { k: key() }];
      // The same object or Date twice is stored as a reference.
      return pick([
        { k, at },
        { k, at },
        { first: at, k, at },
        { first: k, k, at: { k } },
        { k, at: 1, $odd: 1 },
        k,
        new Uint8Array(2),
      ]);
    };
    const collection = open(':memory:')[kind]('t');
    const put = (i) =>
      kind === 'dict' ? collection.set(i, record()) : collection.splice(i, random(2), record());
    range(150).forEach(put);
    const index = collection.indexBy(path);
    const [isTuple, paths] = [Array.isArray(path), [path].flat()];
    const given = (parts) => (isTuple ? parts : parts[0]);
    for (const _ of range(150)) {
      put(random(200));
      const rows = [...collection.entries()].map(([place, value]) => [
        paths.map((each) => (each === 'k' ? value?.k : value?.at?.k)),
        place,
      ]);
      const parts = () =>
        paths.slice(0, 1 + random(2)).map(() => pick(random(2) ? KEYS : KEYS.slice(5, 7)));
      const [bounds, page, equal] = [some({ min: parts(), max: parts() }), paging(), parts()];
      const more = isTuple ? page : { ...page, ...some({ prefix: pick(['', 'a', 'a\0', '~']) }) };
      const query = {
        ...Object.fromEntries(Object.entries(bounds).map(([name, key]) => [name, given(key)])),
        ...more,
      };
      const wanted = expected(rows, { ...bounds, ...more });
      expect([[...index.keys(query)], index.count(query)], JSON.stringify(query)).toEqual([
        wanted,
        wanted.length,
      ]);

      const places = expected(rows, { equal });
      const values = places.map((place) =>
        kind === 'dict' ? collection.get(place) : collection[place],
      );
      expect([[...index.keys(given(equal))], index.count(given(equal))]).toEqual([
        places,
        places.length,
      ]);
      expect([...index.getAll(given(equal))]).toEqual(values);
      if (equal.length === paths.length) expect(index.get(given(equal))).toEqual(values[0]);
      if (isTuple)
        expect([...index.keys({ prefix: equal, ...page })]).toEqual(
          expected(rows, { equal, ...page }),
        );
    }
  });

  const filled = (db, options) =>
    db[kind]('t', {
      ...options,
      defaults: ['a', 'b'].map((email, i) => (kind === 'dict' ? [i, { email }] : { email })),
    });
  const add = (collection, ...values) =>
    kind === 'dict'
      ? collection.update(values.map((value, i) => [collection.size + i, value]))
      : collection.push(...values);
  const emails = (collection) => [...collection.values()].map(({ email }) => email);

  test('that is unique refuses a write, which changes nothing, also inside a transaction', () => {
    const db = open();
    const users = filled(db);
    users.indexBy('email', { unique: true });
    const twice = () => add(users, { email: 'c' }, { email: 'a' });
    expect(thrownBy(twice)).toEqual(
      new ValueError(
        'Two values of "t" would have the same "email", which its index says is unique.',
      ),
    );
    db.transaction(() => {
      expect(twice).toThrow(ValueError);
      expect(() => users.modify(1, () => ({ email: 'a' }))).toThrow(ValueError);
      users.modify(0, (user) => ({ ...user, age: 1 }));
      add(users, {}, {});
      expect(() => users.indexBy(['email', 'age'], { unique: true }).drop()).not.toThrow();
    });
    expect(emails(users)).toEqual(['a', 'b', undefined, undefined]);
    users.indexBy('email').drop();
    twice();
    expect(() => users.indexBy('email', { unique: true })).toThrow(ValueError);
    expect(users.indexBy('email').count('a')).toBe(2);
  });

  test('that is unique refuses an object that it cannot look into', () => {
    const users = filled(open());
    users.indexBy('to.city', { unique: true });
    const place = { city: 'Oslo' };
    expect(() => add(users, { from: place, to: place })).toThrow('Copy that object');
  });

  test('sees tracked edits, gives the held objects, and lets those pass that break no rule', () => {
    const users = filled(open(), { reads: 'tracked', onError() {} });
    const byEmail = users.indexBy('email', { unique: true });
    const [a, b] = users.values();
    [a.email, b.email] = ['b', 'c'];
    expect([byEmail.get('b') === a, byEmail.get('a')]).toEqual([true, undefined]);
    [a.email, b.more] = ['c', 1];
    expect(() => users.save()).toThrow(ValueError);
    expect([...users.database[kind]('t').values()]).toEqual([
      { email: 'b' },
      { email: 'c', more: 1 },
    ]);
    b.email = 'd';
    expect([...byEmail.range()]).toEqual([a, b]);
  });

  test('that is unique goes by tracked edits, which may give up a key or trade two', () => {
    const users = filled(open(), { reads: 'tracked' });
    users.indexBy('email', { unique: true });
    const stored = () => (users.save(), emails(users.database[kind]('t')));
    const [a, b] = users.values();
    a.email = 'c';
    add(users, { email: 'a' });
    expect(stored()).toEqual(['c', 'b', 'a']);
    [a.email, b.email] = [b.email, a.email];
    expect(stored()).toEqual(['b', 'c', 'a']);
    [a.email, b.email] = ['a', 'b'];
    expect(stored).toThrow(ValueError);
    expect(emails(users.database[kind]('t'))).toEqual(['b', 'c', 'a']);
    a.email = 'd';
    expect(stored()).toEqual(['d', 'b', 'a']);
  });

  test('that is unique lets a trade pass beside a clash, or once the clash that held it up is gone', () => {
    const users = filled(open(), { reads: 'tracked', onError() {} });
    add(users, { email: 'c' }, { email: 'd' });
    users.indexBy('email', { unique: true });
    const stored = () => (thrownBy(() => users.save()), emails(users.database[kind]('t')).join(''));
    const [a, b, c] = users.values();
    [a.email, b.email, c.email] = 'bad';
    expect(stored()).toBe('bacd');
    [a.email, b.email, c.email] = 'dbc';
    expect(stored()).toBe('bacd');
    users.deleteWhere((_, place) => place === 3);
    users.save();
    expect(emails(users.database[kind]('t')).join('')).toBe('dbc');
  });

  test('that is unique stays so through an import and a rollback, unless the data breaks it', () => {
    const db = open();
    const users = filled(db);
    users.rename(kind);
    const plain = db.export();
    add(users, { email: 'a' });
    const broken = db.export();
    db.import(plain);
    const twice = () => add(users, { email: 'a' });
    thrownBy(() => db.transaction(() => (users.indexBy('email', { unique: true }), twice())));
    expect(twice).toThrow(ValueError);
    db.import(plain);
    expect(twice).toThrow(ValueError);
    db.import(broken);
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    users.clear();
    expect(warn.mock.calls).toEqual([[expect.stringContaining('That index is gone')]]);
    warn.mockRestore();
    expect([...users]).toEqual([]);
  });

  test('passes over a tracked value that the loop has taken out of the range', () => {
    const jobs = open()[kind]('t', { reads: 'tracked' });
    add(jobs, ...range(4).map((id) => ({ id, state: 'open' })));
    const all = [...jobs.values()];
    const ids = Array.from(jobs.indexBy('state').getAll('open'), ({ id }) => {
      all[id + 1].state = 'done';
      return id;
    });
    expect(ids).toEqual([0, 2]);
  });

  test('on what is worked out and not stored is refused', () => {
    const users = filled(open());
    expect(() => users.indexBy('email.length')).toThrow('"length" is worked out');
  });

  test.each(['live', 'tracked'])(
    'gives each row once to a loop that moves it, with %s reads',
    (reads) => {
      const counters = open()[kind]('t', { reads });
      add(counters, ...range(20).map((n) => ({ n })));
      for (const counter of counters.indexBy('n').range()) {
        counter.n += 100;
        if (counter.n % 3 === 0) counters.save();
      }
      expect([...counters.values()]).toEqual(range(20).map((n) => ({ n: n + 100 })));
    },
  );

  test('is right after a rollback, a rename, an import and the writes of those who never asked for it', () => {
    const file = tempFile();
    const db = open(file);
    const users = filled(db);
    const plain = db.export();
    let index;
    thrownBy(() =>
      db.transaction(
        () => ((index = users.indexBy('email')), add(users, { email: 'x' }), index.get()),
      ),
    );
    expect(index.count()).toBe(2);
    users.rename('u');
    const write = (email) =>
      `.${kind}('u').${kind === 'dict' ? `set('${email}', ` : 'push('}{ email: '${email}' })`;
    run(`new Database(args[0])${write('c')}`, [file]);
    if (hasReleased)
      run(`new (require(args[1]).Database)(args[0])${write('c2')}`, [
        file,
        released('node/index.cjs'),
      ]);
    expect(index.count({ prefix: 'c' })).toBe(hasReleased ? 2 : 1);
    if (hasShell) expect(shell(file, 'pragma integrity_check')).toBe('ok');
    db.import(plain);
    expect([...index.entries()]).toEqual([
      [0, { email: 'a' }],
      [1, { email: 'b' }],
    ]);
    index.drop();
    expect(codeOf(() => index.get('a'))).toBe('CLOSED');
  });

  test('is opened without a write, and done without where none is allowed', async () => {
    const db = new Database(tempFile());
    filled(db).indexBy('email');
    await db.close();
    const users = open(db.location, { readOnly: true })[kind]('t');
    expect([users.indexBy('email').get('b'), users.indexBy('other').count()]).toEqual([
      { email: 'b' },
      0,
    ]);
  });
});

test('a list with a unique index can be sorted and reversed', () => {
  const list = persistent(
    range(5).map((id) => ({ id })),
    open(),
    'l',
  );
  const byId = list.indexBy('id', { unique: true });
  list.reverse().sort((a, b) => (a.id % 2) - (b.id % 2));
  list.setSlice({}, list.toReversed());
  expect([...byId.keys()]).toEqual([2, 0, 3, 1, 4]);
  list.setSlice({}, structuredClone([...list].reverse()));
  expect([...byId.keys()]).toEqual([2, 4, 1, 3, 0]);
});

test('what cannot be indexed or looked for is refused', () => {
  const dict = new PDict([[1, { "it's": 1, Name: 'a', name: 'b' }]]);
  for (const misuse of [
    ...['', 'a..b', 'tags.0', '$meta', 'a"b', 'a.constructor', 5].map(
      (path) => () => dict.indexBy(path),
    ),
    ...[undefined, null, NaN, 1n].map((key) => () => dict.indexBy('name').count(key)),
    () => dict.indexBy(['a', 'b']).get(['x']),
    () => dict.copy().indexBy('name'),
    () => new PList({ serializer: JSON.stringify, deserializer: JSON.parse }).indexBy('name'),
    () => dict.range({ min: new Date() }),
  ])
    expect(misuse).toThrow(TypeError);
  expect([
    dict.indexBy("it's").count(1),
    dict.indexBy('Name').count('a'),
    dict.indexBy('name').count('b'),
  ]).toEqual([1, 1, 1]);
});

test('range() of a dict agrees with a sort of its keys', () => {
  const { pick, some, paging } = chooser(5);
  const keys = KEYS.filter((key) => typeof key === 'string' || Number.isFinite(key));
  const stored = new PDict(
    [...KEYS.toReversed(), ...NO_KEYS, new Uint8Array(1)].map((key) => [key, 1]),
  );
  const rows = [...stored.keys()]
    .filter((key) => keys.includes(key))
    .map((key) => [[key], [key, 1]]);
  for (const dict of [stored, stored.copy()]) {
    for (const _ of range(300)) {
      const query = {
        ...some({ min: pick(keys), max: pick(keys), prefix: pick(['', 'a', '~']) }),
        ...paging(),
      };
      const bounds = Object.fromEntries(
        ['min', 'max'].filter((name) => name in query).map((name) => [name, [query[name]]]),
      );
      expect([...dict.range(query)], JSON.stringify(query)).toEqual(
        expected(rows, { ...query, ...bounds }),
      );
    }
  }
});

describe.each(['copy', 'tracked'])('deleteWhere() with %s reads', (reads) => {
  const items = () => range(300).map((n) => ({ n }));
  const isDoomed = ({ n }) => n % 7 < 3 || n > 290;
  test.each([
    ['list', () => new PList(items(), { reads })],
    ['set', () => new PSet(items(), { reads })],
    ['dict', () => new PDict(items().entries(), { reads })],
    ['derived list', () => new PList(items(), { reads }).copy()],
  ])('removes from a %s what filter would, or nothing', (_, make) => {
    const collection = make();
    for (const failing of [
      ({ n }) => n < 200 || JSON.parse('{'),
      async () => false,
      () => Promise.resolve(false),
    ])
      expect(() => collection.deleteWhere(failing)).toThrow();
    expect(collection.deleteWhere(isDoomed)).toBe(items().filter(isDoomed).length);
    expect([...collection.values()]).toEqual(items().filter((item) => !isDoomed(item)));
  });

  test('goes by the edits of tracked members, and refuses a callback that changes the length', () => {
    const [set, list] = [new PSet(items(), { reads }), new PList([1, 2], { reads })];
    for (const member of set) member.n += 1000;
    expect(set.deleteWhere(({ n }) => n >= 1100)).toBe(reads === 'tracked' ? 200 : 0);
    expect(() => list.deleteWhere(() => list.unshift(0))).toThrow(ValueError);
  });
});

test('rank() is the place in range()', () => {
  const stored = new PSortedSet(range(40).map((n) => [n % 2 ? `e${n}` : n, n % 5]));
  for (const set of [stored, stored.copy()])
    for (const ascending of [true, false]) {
      expect(set.range({ ascending }).map(([entry]) => set.rank(entry, { ascending }))).toEqual(
        range(40),
      );
      expect(set.rank('missing')).toBe(undefined);
    }
});
