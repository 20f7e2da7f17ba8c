// What must hold on every borrowed connection. `own` is the app's side of it: `sql(text)` gives
// rows, `rollBack(fn)` and `commit(fn)` run a transaction, and `other()` opens a second connection.
import { outcome, same } from '../conformance/compare.js';
import { range } from '../support/random.js';

export const borrowing = {
  "our calls roll back with the app's transaction"({ db, own }) {
    const [list, dict] = [db.list('l', { defaults: range(600) }), db.dict('d').set('a', 1)];
    let made;
    own.rollBack(() => {
      list.splice(100, 400, 'x');
      dict.set('b', 2).delete('a');
      (made = db.set('s')).add(1);
      same([list.length, list[100], [...dict], made.size], [201, 'x', [['b', 2]], 1]);
    });
    same([list.length, list[100], list[599], [...dict], dict.size], [600, 100, 599, [['a', 1]], 1]);
    same([made.size, made.add(2).size], [0, 1]);
    own.rollBack(() => [list.rename('m'), dict.drop()]);
    own.commit(() => list.push('kept'));
    same([list.tableName, list.at(-1), dict.size], ['l', 'kept', 1]);
  },

  "the app's savepoints may be rolled back inside our transaction"({ db, own }) {
    const [list, dict] = [db.list('l'), db.dict('d')];
    db.transaction(() => {
      dict.set(list.push(1), 'kept');
      own.rollBack(() => [list.push(2), dict.delete(1)]);
      same([list.push(3), dict.size], [2, 1]);
    });
    same(
      db.collections().map(({ size }) => size),
      [1, 2],
    );
    same(list, [1, 3]);
  },

  "if the app's SQL ends our transaction, nothing more of it is stored"({ db, own }) {
    const list = db.list('l');
    // Only the native libraries can say whether a transaction is open.
    const end = own.other ? () => own.sql('ROLLBACK') : () => db.set('s').add(() => {});
    const failure = outcome(() => db.transaction(() => [list.push(1), end(), list.push(2)]));
    same([failure, list.push(3), list], [own.other ? 'threw IO' : 'threw CodecError', 1, [3]]);
  },

  'a derived collection keeps its rows when persisting it is rolled back'({ db, own }) {
    const copy = db.list('l', { defaults: [1, 2] }).copy();
    own.rollBack(() => (copy.persist = true));
    same([copy, copy.persist], [[1, 2], false]);
  },

  'a live value sees an update by other SQL'({ db, own }) {
    const value = db.dict('d', { reads: 'live' }).setDefault(1, { n: 1 });
    own.sql(`UPDATE d SET value = '{"n":100}'`);
    value.n++;
    same(db.dict('d').get(1), { n: 101 });
  },

  'the very first table can be rolled back'({ db, own }) {
    let list;
    own.rollBack(() => (list = db.list('l')).push(1));
    same([list.length, db.collections(), list.push(2)], [0, [], 1]);
  },

  'subscribers fire when our call returns, and again when it turns out undone'({ db, own }) {
    const list = db.list('l');
    const heard = [];
    list.subscribe(() => heard.push(list.length));
    own.rollBack(() => [list.push(1), same(heard, [1])]);
    db.collections();
    same(heard, [1, 0]);
  },

  'other SQL may read our tables and update value'({ db, own }) {
    const [list, dict] = [
      db.list('l', { defaults: range(9) }),
      db.dict('d').set(1, { name: 'Ann' }),
    ];
    const iterator = list.values();
    range(4).forEach(() => iterator.next());
    own.sql(`UPDATE l SET value = '"new"'`);
    own.sql(
      `UPDATE d SET value = json_set(value, '$.name', value ->> 'name' || 'a') WHERE key = 1`,
    );
    same([iterator.next().value, list[3], dict.get(1)], ['new', 'new', { name: 'Anna' }]);
  },

  'a fast loop sees what its body does, by SQL or by the library'({ db, own }) {
    for (const kind of ['list', 'dict']) {
      const numbers = range(600);
      const all = db[kind](kind, { defaults: kind === 'list' ? numbers : numbers.entries() });
      const seen = [];
      for (const value of all.values()) {
        const count = seen.push(value);
        if (count === 100) own.sql(`UPDATE ${kind} SET value = '-1' WHERE id > 100`);
        if (count === 200) all.modify(200, () => -2);
      }
      same(
        seen,
        numbers.map((n) => (n < 100 ? n : n === 200 ? -2 : -1)),
      );
    }
  },

  async 'its tables and settings are left alone, and it is not closed'({ db, own, PList }) {
    own.sql('CREATE TABLE theirs (x)');
    own.sql('INSERT INTO theirs VALUES (7)');
    const before = own.settings?.();
    same(
      outcome(() => db.list('theirs')),
      'threw MISMATCH',
    );
    const list = new PList([1], { connection: own.connection, tableName: 'l' });
    same([db.list('l'), db.byteSize > 0], [[1], true]);
    await db.flush();
    await Promise.all([db.close(), list.database.close()]);
    same([own.sql('SELECT x FROM theirs'), own.settings?.()], [[[7]], before]);
  },

  'import is UNSUPPORTED, and export and vacuum work where they can'({ db, own, Database }) {
    db.list('l').push(1);
    same(
      outcome(() => db.import(new Uint8Array(1))),
      'threw UNSUPPORTED',
    );
    const exported = outcome(() => [...new Database(db.export()).list('l')]);
    same(exported, own.canExport ? outcome(() => [1]) : 'threw UNSUPPORTED');
    same(
      outcome(() => db.vacuum()),
      own.settings ? 'returned undefined' : 'threw UNSUPPORTED',
    );
    same(db.list('l').push(2), 2);
  },

  'errors have our codes'({ db, own }) {
    const list = db.list('l', { defaults: [1] });
    if (!own.settings)
      return same(
        outcome(() => list.push('x'.repeat(9e6))),
        'threw TOO_BIG',
      );
    own.sql('PRAGMA max_page_count = 30');
    same([outcome(() => list.push('x'.repeat(1e6))), list.push(2)], ['threw FULL', 2]);
    own.sql('PRAGMA query_only = 1');
    same([outcome(() => list.push(3)), list], ['threw READ_ONLY', [1, 2]]);
    own.connection.close();
    same(
      outcome(() => list.length),
      'threw CLOSED',
    );
  },

  'writes through another connection are seen, and its lock is waited for'({ db, own, Database }) {
    if (!own.other) return same(db.location.startsWith(':'), true);
    const second = own.other();
    const twin = new Database(second.connection, { busyTimeout: 20 });
    const list = db.list('l', { defaults: range(600) });
    db.list('volatile', { persist: false });
    let heard = 0;
    list.subscribe(() => heard++);
    same(list[300], 300);
    twin.list('l').splice(0, 200);
    same(
      [list[300], list.length, heard, new Database(own.other().connection).collections().length],
      [500, 400, 1, 2],
    );
    twin.list('l').rename('m');
    same(list.tableName, 'm');
    // As under fake timers.
    const { now } = performance;
    performance.now = () => 0;
    try {
      db.transaction(() =>
        same(
          outcome(() => twin.list('m').push(1)),
          'threw LOCKED',
        ),
      );
    } finally {
      performance.now = now;
    }
  },
};

/** Runs the conformance suite and the above. Returns a line for each, `ok` or what went wrong. */
export async function runAll(library, conformance, newOwn, options) {
  const newPlace = () => {
    const open = () => new library.Database(own.connection);
    const own = newOwn();
    return { open, reopen: (db) => db.close().then(open) };
  };
  const own = Object.entries(borrowing).map(([name, scenario]) => [
    name,
    async () => {
      const own = newOwn();
      await scenario({ ...library, own, db: new library.Database(own.connection) });
    },
  ]);
  const results = [];
  for (const [name, check] of [...conformance(library, newPlace, options), ...own]) {
    const failed = (error) => `${name}: ${error.stack}`.replace(/Counterexample.*/, '');
    results.push(await check().then(() => 'ok', failed));
  }
  return results;
}
