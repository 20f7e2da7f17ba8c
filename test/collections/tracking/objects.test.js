import { Database, PDict, persistent, PList, PSet } from 'sqlite-collections';
import SuperJSON from 'superjson';
import { describe, expect, test } from 'vitest';
import { codeOf, open, tempFile, thrownBy } from '../../support/files.js';
import { run } from '../../support/programs.js';
import { range } from '../../support/random.js';

const tracked = { reads: 'tracked' };
const undo = (db, body) =>
  expect(() => db.transaction(() => (body(), JSON.parse('')))).toThrow(SyntaxError);

test('constructors, static makers and second openings keep the objects themselves', () => {
  const [db, o] = [open(), { n: 1 }];
  const where = (tableName) => ({ ...tracked, connection: db, tableName });
  const found = [
    new PList([o], where('l'))[0],
    db.list('l', tracked)[0],
    [...new PSet([o], tracked)][0],
    new PDict([[1, o]], tracked).get(1),
    PDict.fromObject({ a: o }, tracked).get('a'),
    PDict.groupBy([o], () => 1, tracked).get(1)[0],
    db.dict('d', tracked).getOrInsert(1, o),
    db.dict('d', tracked).toJSON()[0][1],
    db.dict('d', tracked).pop(1),
    db.list('l', tracked).repeat(2)[1],
    new PSet([o, {}], tracked).difference([{}]).pop(),
    new PSet([1], tracked).symmetricDifference(new PSet([o], tracked)).pop(),
  ];
  expect(found.map((each) => each === o)).toEqual(found.map(() => true));
  expect([new PList([], tracked).persist, db.list('l').persist]).toEqual([false, true]);
  expect(() => new PList([() => {}], where('l'))).toThrow(/function/);
  expect(db.list('l', tracked)[0]).toBe(o);
});

test('searches go by identity, then by value, and see edits that are not yet stored', () => {
  const [a, b] = [{ n: 1 }, { n: 1 }];
  const [list, dict, set] = [
    new PList([a, b], tracked),
    new PDict(
      [
        [1, a],
        [2, b],
      ],
      tracked,
    ),
    new PSet([a], tracked),
  ];
  expect([
    list.indexOf(b),
    list.lastIndexOf(a),
    list.indexOf(a, 1),
    list.indexOf({ n: 1 }),
    list.count(b),
  ]).toEqual([1, 0, -1, 0, 2]);
  expect([dict.deleteValues([b]), [...dict.keys()]]).toEqual([1, [1]]);
  a.n = 2;
  expect([list.indexOf({ n: 1 }), list.includes({ n: 2 })]).toEqual([1, true]);
  expect([
    set.has(a),
    set.has({ n: 2 }),
    set.has({ n: 1 }),
    set.add({ n: 2 }).size,
    set.add(b).size,
  ]).toEqual([true, true, false, 1, 2]);
  a.n = 3;
  expect([
    list.equals([{ n: 3 }, b]),
    dict.equals(new Map([[1, { n: 3 }]])),
    set.isSupersetOf([{ n: 3 }]),
  ]).toEqual([true, true, true]);
  a.n = 4;
  expect([
    new PList(list)[0],
    new PSet([{ n: 4 }]).isSubsetOf(set),
    PDict.unpickle(dict.pickle()).get(1),
  ]).toEqual([a, true, a]);
  a.n = 5;
  expect([set.delete({ n: 5 }), [...set]]).toEqual([true, [b]]);
});

test('members of a set can swap values, and two that become equal are reported and kept', () => {
  const db = open();
  const set = db.set('s', { ...tracked, defaults: range(4).map((n) => ({ n })) });
  const members = [...set];
  const stored = () => [...db.set('s')].map(({ n }) => n);
  for (const member of members) member.n = (member.n + 1) % 4;
  set.save();
  expect(stored()).toEqual([1, 2, 3, 0]);
  [members[0].n, members[1].n, members[3].n] = [2, 3, 9];
  expect(() => set.save()).toThrow(/equals another member/);
  expect([stored(), set.size]).toEqual([[1, 2, 3, 9], 4]);
  set.delete(members[2]);
  set.save();
  expect(stored()).toEqual([2, 3, 9]);
});

test('rare edits are found too', () => {
  const db = open();
  const value = {
    list: [1],
    url: new URL('http://a.test/'),
    error: new Error('a'),
    sparse: Array(2),
    self: null,
  };
  value.self = value;
  const dict = db.dict('d', tracked).set(1, value);
  for (const edit of [
    () => (value.list.total = 5),
    () => (value.url.pathname = '/b'),
    () => (value.error.message = 'b'),
    () => (value.sparse.length = 3),
    () => (value.list[0] = -0),
  ]) {
    edit();
    dict.save();
    expect(db.dict('d').get(1)).toEqual(value);
  }
  value[Symbol('s')] = 1;
  expect(() => dict.save()).toThrow(/symbol/);
  dict.delete(1);
});

describe('transactions', () => {
  test('a rollback puts back the very parts, and keeps earlier edits', () => {
    const db = open();
    const users = persistent(
      new Map([[1, { name: 'a', tags: ['x'], seen: new Set([1]) }]]),
      db,
      'users',
    );
    const user = users.get(1);
    const { tags } = user;
    user.name = 'earlier';
    undo(db, () => {
      tags.push('y');
      delete user.name;
      user.tags = [];
      user.seen.clear();
      users.save();
      users.delete(1);
      user.more = 1;
    });
    expect([users.get(1) === user, user.tags === tags]).toEqual([true, true]);
    expect(Object.entries(user)).toEqual([
      ['name', 'earlier'],
      ['tags', ['x']],
      ['seen', new Set([1])],
    ]);
    expect(db.dict('users').get(1)).toEqual(user);
  });

  test('an unstorable edit fails its own transaction, and no later one', async () => {
    const db = open(tempFile(), { onError: () => {} });
    const list = persistent([{ n: 0 }, { n: 0 }], db, 'l');
    expect(() => db.transaction(() => (list[0].n++, (list[1].f = () => {})))).toThrow(
      /item 1.*value\.f/,
    );
    expect([...list]).toEqual([{ n: 0 }, { n: 0 }]);
    list[1].f = isNaN;
    db.transaction(() => list[0].n++);
    undo(db, () => list[1].n++);
    expect([[...list], [...db.list('l')]]).toEqual([
      [{ n: 1 }, { n: 0, f: isNaN }],
      [{ n: 1 }, { n: 0 }],
    ]);
    await expect(db.flush()).rejects.toThrow(/function/);
    list.pop();
    await db.flush();
  });

  test('a modify() that throws leaves the object as it was', () => {
    for (const collection of [
      new PList([{ n: 1 }], tracked),
      new PDict([[0, { n: 1 }]], tracked),
    ]) {
      const [object] = collection.values();
      object.n = 2;
      expect(() => collection.modify(0, (value) => JSON.parse(`${value.n++}x`))).toThrow(
        SyntaxError,
      );
      expect(collection.modify(0, (value) => (value.n++, value))).toBe(object);
      expect(object).toEqual({ n: 3 });
    }
  });

  test('what an untracked collection wrote in it is undone in the held object too', () => {
    const db = open();
    const dict = persistent(new Map([[1, { n: 0 }]]), db, 'd');
    const object = dict.get(1);
    undo(db, () => {
      db.dict('d').set(1, { n: 5 });
      expect(dict.get(1).n).toBe(5);
    });
    expect(object.n).toBe(0);
  });
});

describe('another process', () => {
  const setUp = (initial) => {
    const db = open();
    const other = (body) =>
      run(
        `const c = new Database(args[0]).${initial instanceof Map ? 'dict' : initial instanceof Set ? 'set' : 'list'}('c', { reads: 'tracked' }); ${body}`,
        [db.location],
      );
    return [persistent(initial, db, 'c'), other];
  };

  test.each([3, 600])('its changes show in place, with %i objects held', async (count) => {
    for (const initial of [range(count).map((n) => ({ n, tags: [] }))].flatMap((all) => [
      all,
      new Set(all),
      new Map(all.entries()),
    ])) {
      const [collection, other] = setUp(initial);
      const [first, second] = [...collection.values()];
      const { tags } = first;
      other(`const [a, b] = c.values(); a.tags.push('x'); b.n = -1; c.reverse?.();`);
      // Through the old references alone, and then through a read.
      if (count > 3) await expect.poll(() => second.n).toBe(-1);
      expect([...collection.values()].includes(first)).toBe(true);
      expect([tags, second.n]).toEqual([['x'], -1]);
      first.n = 'ours';
      collection.save();
      expect(other(`say([...c.values()].filter(({ n }) => n === 'ours' || n === -1).length)`)).toBe(
        '2',
      );
    }
  });

  test('the later save wins, a deleted row stays deleted, and an unedited one is left alone', () => {
    const [dict, other] = setUp(new Map(range(4).map((n) => [n, { n }])));
    const held = [...dict.values()];
    held[0].n = held[1].n = 'ours';
    other(`c.get(0).n = 'theirs'; c.delete(1); c.get(2).n = 'theirs'; c.set(3, [3]);`);
    held[3].n = 3;
    dict.save();
    expect([...dict]).toEqual([
      [0, { n: 'ours' }],
      [2, { n: 'theirs' }],
      [3, [3]],
    ]);
    expect(other('say(JSON.stringify(c))')).toBe(JSON.stringify(dict));
  });

  test.each([
    ['a swap', '[l[0], l[2]] = [l[2], l[0]]', [2, 1, '0!', 3]],
    ['a rotation', '[l[0], l[1], l[2]] = [l[1], l[2], l[0]]', [1, 2, '0!', 3]],
    [
      'a sift',
      'const [first] = l; for (const i of [0, 1, 2]) l.setAt(i, l[i + 1]); l[3] = first',
      [1, 2, 3, '0!'],
    ],
    [
      'a filter',
      'l.setSlice({}, [{ id: 9 }, ...l.filter(({ id }) => id % 2 === 0)])',
      [9, '0!', 2],
    ],
    ['a sorted copy', 'l.setSlice({}, [{ id: 9 }, ...l.toReversed().slice(1)])', [9, 2, 1, '0!']],
    ['the pop of a heap', 'l[0] = l.pop()', [3, 1, 2]],
  ])('an edit here stays with its object through %s there', (_, code, expected) => {
    const file = tempFile();
    const list = persistent(
      range(4).map((id) => ({ id })),
      open(file),
      'l',
    );
    const [first] = list;
    run(`const l = persistent([], args[0], 'l'); ${code}`, [file]);
    first.id += '!';
    list.save();
    expect([...list.database.list('l')].map(({ id }) => id)).toEqual(expected);
  });

  test('its change of one row does not spread through a part that rows share', () => {
    const [dict, other] = setUp(new Map());
    const [role, same] = [{ name: 'admin' }, { n: 0 }];
    dict.set(1, { role }).set(2, { role }).set(3, same).set(4, same);
    other(`c.get(1).role = { name: 'guest' }; c.get(3).n = 3; c.get(4).n = 4;`);
    const wanted = [{ role: { name: 'guest' } }, { role: { name: 'admin' } }, { n: 3 }, { n: 4 }];
    expect([[...dict.values()], role.name]).toEqual([wanted, 'admin']);
    dict.save();
    expect([...dict.database.dict('c').values()]).toEqual(wanted);
  });
});

test('two handles share their objects, and either may close first', async () => {
  for (const closing of [0, 1]) {
    const file = tempFile();
    const dbs = [open(file), open(file)];
    const [a, b] = dbs.map((db) => persistent({ at: { x: 0, y: 0 } }, db, 's').at);
    a.x++;
    b.y++;
    await dbs[closing].close();
    a.x++;
    await dbs[1 - closing].close();
    expect(open(file).dict('s').get('at')).toEqual({ x: 2, y: 1 });
  }
});

test('a program whose value contains its own collection ends', () => {
  const code = `const l = persistent([], args[0], 'l'); l.push({ l }); say(l.length)`;
  expect(run(code, [tempFile()], { timeout: 20_000 })).toBe('1');
});

test('a property that is put on a list draws a warning', () => {
  const code = `console.warn = say; const l = persistent([], ':memory:', 'l'); l.cursor = 1; l.cursor++; l.persist = true;`;
  expect(run(code)).toMatch(
    /^sqlite-collections: The property "cursor" of a list is not stored[^\n]*$/,
  );
});

test('held objects follow an import, and a drop lets them go', () => {
  const db = open();
  const [list, object] = [persistent([{ n: 0 }], db, 'l'), persistent({ a: { n: 0 } }, db, 'o')];
  const [item, { a }] = [list[0], object];
  const backup = db.export();
  item.n = a.n = 1;
  db.import(backup);
  expect([list[0] === item, object.a === a, item.n, a.n]).toEqual([true, true, 0, 0]);
  list.drop();
  item.n = 2;
  db.save();
  expect(db.collections().map(({ name }) => name)).toEqual(['o']);
});

test('release() stores, then lets go', () => {
  const db = open();
  const list = persistent([{ n: 0 }], db, 'l');
  const item = list[0];
  item.n = 1;
  list.release();
  item.n = 2;
  list.save();
  expect([list[0] === item, list[0]]).toEqual([false, { n: 1 }]);
  expect(() => db.transaction(() => list.release())).toThrow(/inside a transaction/);
});

test('a derived collection that is made persistent goes on tracking', () => {
  const db = open();
  const copy = persistent([{ n: 0 }], db, 'l').copy();
  const [item] = copy;
  item.n = 1;
  copy.persist = true;
  item.more = true;
  db.save();
  expect([...db.list(copy.tableName)]).toEqual([{ n: 1, more: true }]);
});

test('an edit through a read-only database is refused', async () => {
  const file = tempFile();
  await persistent([{ n: 0 }], new Database(file), 'l').database.close();
  const list = persistent([], open(file, { readOnly: true }), 'l');
  list[0].n++;
  expect(codeOf(() => list.save())).toBe('READ_ONLY');
  list[0].n--;
  list.save();
});

describe('classes', () => {
  class User {
    tags = [];
    constructor(name) {
      this.name = name;
    }
    greet() {
      return `Hi ${this.name}`;
    }
  }
  class Secret {
    #n = 0;
    get n() {
      return this.#n;
    }
    set n(n) {
      this.#n = n;
    }
  }

  test.each(['copy', 'frozen', 'live', 'tracked'])(
    'instances come back with their prototype under %s',
    (reads) => {
      const db = open();
      db.dict('d', { classes: [User] }).set(new User('key'), { friend: new User('Ann') });
      const dict = db.dict('d', { classes: [User], reads });
      expect([dict.get(new User('key')).friend.greet(), [...dict.keys()][0].greet()]).toEqual([
        'Hi Ann',
        'Hi key',
      ]);
    },
  );

  test('edits of an instance are tracked, and names can outlast a renaming', () => {
    const db = open();
    const list = persistent([new User('Ann')], db, 'l', { classes: [User] });
    list[0].tags.push('x');
    list.save();
    class Renamed {}
    expect(db.list('l', { classes: { User: Renamed } })[0]).toStrictEqual(
      Object.assign(new Renamed(), list[0]),
    );
    expect(() => db.list('l')[0]).toThrow(/User is not registered, with the option classes/);
  });

  test('what would not come back whole is refused', () => {
    class Tagged {}
    const hidden = Object.defineProperty(new Tagged(), 'id', { value: 3 });
    expect(() => new PList([hidden], { classes: [Tagged] })).toThrow('"id" is not enumerable');
    expect(() => persistent({ inc() {} }, open(), 'o')).toThrow('the key "inc"');
    expect(thrownBy(() => new PList([new User()])).message).toContain('classes: [User]');
    for (const [classes, problem] of [
      [[Secret], /#private/],
      [[class Child extends Secret {}], /#private/],
      [[class Stack extends Array {}], /extends Array/],
      [[User, class User {}], /two classes named User/],
      [[class {}], /no name/],
      [User, /an array or an object/],
    ]) {
      expect(() => new PList({ classes })).toThrow(problem);
    }
  });

  test('state that only a serializer can see is tracked, and rolled back', () => {
    const superjson = new SuperJSON();
    const deserialize = (n) => Object.assign(new Secret(), { n });
    superjson.registerCustom(
      { isApplicable: (v) => v instanceof Secret, serialize: (v) => v.n, deserialize },
      'Secret',
    );
    const db = open();
    const list = persistent([{ secret: new Secret() }], db, 'l', { superjson });
    list[0].secret.n = 1;
    undo(db, () => (list[0].secret.n = 2));
    list.save();
    expect([list[0].secret.n, db.list('l', { superjson })[0].secret.n]).toEqual([1, 1]);
  });
});
