import { range, seeded } from '../support/random.js';
import { outcome, same } from './compare.js';

export function rollBack(db, body) {
  const failing = () =>
    db.transaction(() => {
      body();
      throw new EvalError();
    });
  same(outcome(failing), 'threw EvalError');
}

export const scenarios = {
  async 'a long list agrees with an array through edits of every size'({ db, reopen }) {
    const random = seeded(7);
    const model = range(3000);
    let list = db.list('long', { defaults: model });
    let next = model.length;
    const fresh = (count) => range(count).map(() => next++);
    for (let round = 0; round < 400; round++) {
      const at = random(3) ? random(model.length + 1) : [0, model.length][random(2)];
      const [gone, added] = [random([1, 4, 700][random(3)]), fresh(random([2, 4, 700][random(3)]))];
      same(list.splice(at, gone, ...added), model.splice(at, gone, ...added));
      if (round % 9 === 0) rollBack(db, () => list.splice(random(500), random(500), ...fresh(300)));
      if (round % 50 === 0) list = (db = await reopen()).list('long');
      for (const i of [0, at, random(model.length), model.length - 1]) same(list[i], model[i]);
    }
    same(list, model);
  },

  async 'inserts at one spot keep their order'({ db, reopen }) {
    const spots = [() => 300, (i) => 300 + i, (_, length) => length >> 1, () => 1];
    for (const [name, spot] of spots.entries()) {
      const model = range(600);
      const list = db.list(`spot ${name}`, { defaults: model });
      db.transaction(() => {
        for (let i = 0; i < 1500; i++) {
          list.insert(spot(i, model.length), -i);
          model.splice(spot(i, model.length), 0, -i);
        }
      });
      db = await reopen();
      const again = db.list(`spot ${name}`);
      same(again, model);
      for (let i = 0; i < model.length; i += 97) same(again[i], model[i]);
    }
  },

  'two collections on one table agree at once, through a rename and a drop'({ db }) {
    const [a, b] = [db.dict('d'), db.dict('d')];
    a.set('k', 1);
    same([b.size, b.get('k')], [1, 1]);
    a.rename('e');
    same([b.tableName, b.set('j', 2).size, a.size], ['e', 2, 2]);
    b.drop();
    same(
      [() => a.size, () => a.set('k', 1), () => b.get('k')].map(outcome),
      Array(3).fill('threw CLOSED'),
    );
    same(db.collections(), []);
  },

  'a rollback of the transaction that made a table leaves it empty and usable'({ db }) {
    let list;
    rollBack(db, () => (list = db.list('new')).push(1, 2));
    same([list.length, [...list], db.collections()], [0, [], []]);
    list.push(3);
    same([db.list('new'), db.collections()], [[3], [{ name: 'new', kind: 'list', size: 1 }]]);
  },

  async 'an index finds values, stays unique, and outlasts a reopening'(context) {
    const day = new Date(86_400_000);
    const users = context.db.dict('users').set(1, { email: 'a', at: { day }, seen: day });
    users.indexBy('email', { unique: true });
    users.set(2, { email: 'b', seen: day, at: { day } });
    same([...users.indexBy(['at.day', 'email']).keys({ prefix: [day], ascending: false })], [2, 1]);
    const again = (await context.reopen()).dict('users');
    same(
      outcome(() =>
        again.update([
          [3, {}],
          [4, { email: 'a' }],
        ]),
      ),
      'threw ValueError',
    );
    same(
      [again.size, again.indexBy('email').get('b').seen, [...again.range({ min: 2 })].length],
      [2, day, 1],
    );
  },

  'a rollback undoes a drop and a rename'({ db }) {
    const set = db.set('s').add(1);
    rollBack(db, () => set.drop());
    rollBack(db, () => set.rename('t'));
    same([set.tableName, [...set]], ['s', [1]]);
  },

  'an iterator skips what was rolled back, and sees what is added afterwards'({ db }) {
    const set = db.set('s').add('a');
    const iterator = set.values();
    rollBack(db, () => {
      set.add('b').add('c');
      same([iterator.next().value, iterator.next().value], ['a', 'b']);
    });
    set.add('d');
    same([[...iterator], set.size], [['d'], 2]);
  },

  'a source that throws changes nothing, inside a transaction too'({ db, PList }) {
    function* failing(item) {
      yield item;
      throw new EvalError();
    }
    const [list, set, dict] = [db.list('l', { defaults: [1] }), db.set('s'), db.dict('d')];
    db.transaction(() => {
      const attempts = [
        () => list.extend(failing(2)),
        () => list.setSlice({}, failing(2)),
        () => new PList(failing(2), { connection: db, tableName: 'l' }),
        () => set.update([1], failing(2)),
        () => set.symmetricDifferenceUpdate(failing(2)),
        () => dict.update(failing([1, 2])),
      ];
      same(attempts.map(outcome), Array(6).fill('threw EvalError'));
      list.push(3);
    });
    same([list, set.size, dict.size], [[1, 3], 0, 0]);
  },

  'a collection can be its own argument'({ db, PList }) {
    const list = db.list('l', { defaults: [1, 2] });
    list.extend(list);
    list.setSlice({ start: 1, stop: 1 }, list);
    same(new PList(list, { connection: db, tableName: 'l' }), [1, 1, 2, 1, 2, 2, 1, 2]);
    const dict = db.dict('d').set(1, 2);
    dict.update(dict);
    same([...dict], [[1, 2]]);
    const sizes = ['update', 'intersectionUpdate', 'differenceUpdate', 'symmetricDifferenceUpdate'];
    const set = db.set('s');
    same(
      sizes.map((method) => set.add(1).add(2)[method](set) ?? set.size),
      [2, 2, 0, 0],
    );
  },

  'large derived collections and every sorting strategy work'({ db }) {
    const random = seeded(3);
    const items = range(24_000).map((id) => ({ id, rank: random(500), pad: 'x'.repeat(60) }));
    const sorted = items.toSorted((a, b) => b.rank - a.rank).map(({ id }) => id);
    for (const sortingStrategy of ['fastest', 'balanced', 'memorySaving']) {
      const copy = db.list('l', { sortingStrategy, defaults: items }).copy();
      copy.sort({ key: (item) => item.rank, reverse: true });
      same(
        copy.map(({ id }) => id),
        sorted,
        sortingStrategy,
      );
    }
    const set = db.set('s', { defaults: range(30_000) });
    same(set.union([-1, 5]).size, 30_001);
  },

  'subscribers hear of each commit once, and of no rollback'({ db }) {
    const [list, other] = [db.list('l'), db.list('other')];
    const heard = [];
    const stop = list.subscribe(() => heard.push(list.length));
    db.list('l').push(1);
    db.transaction(() => [list.push(2), db.transaction(() => list.push(3))]);
    rollBack(db, () => list.push(4));
    db.transaction(() => [other.push(1), rollBack(db, () => list.push(5))]);
    stop();
    list.push(6);
    same(heard, [1, 3]);
  },

  async 'a live value writes back, and follows its item'({ db, reopen }) {
    const list = db.list('l', { reads: 'live', defaults: [{ n: 2 }, { n: 1 }] });
    const [two, one] = list;
    list.sort({ key: (item) => item.n });
    list.unshift({ n: 0 });
    two.tags = ['x'];
    two.tags.push('y');
    list.splice(1, 1);
    one.n = 9;
    same((await reopen()).list('l'), [{ n: 0 }, { n: 2, tags: ['x', 'y'] }]);
  },

  async 'a volatile table is gone after a close'({ db, reopen }) {
    db.list('kept').push(1);
    db.list('volatile', { persist: false }).push(1);
    same((await reopen()).collections(), [{ name: 'kept', kind: 'list', size: 1 }]);
  },

  async 'odd names are separate tables, and a name that is taken is refused'({ db, reopen }) {
    const names = ['order', 'a-b', 'ab', 'a"b', '1x', 'größe', "x'); DROP TABLE ab; --", ' ', '?'];
    for (const name of names) db.list(name).push(name);
    db = await reopen();
    const custom = { serializer: String, deserializer: String };
    const refused = [() => db.list('AB'), () => db.dict('ab'), () => db.list('ab', custom)];
    same(refused.map(outcome), Array(3).fill('threw MISMATCH'));
    for (const name of names) same(db.list(name), [name]);
  },
};
