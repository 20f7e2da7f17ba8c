import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Database, PDict, PList, PSet } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { codeOf, open, tempFile } from '../support/files.js';
import { run, scriptOf, start } from '../support/programs.js';
import { range } from '../support/random.js';

const names = (db) => db.collections().map(({ name }) => name);

describe('persist', () => {
  test('can be set both ways, and dispose removes only a volatile table', () => {
    const db = open();
    const [a, b] = [db.list('a', { persist: false }), db.list('b')];
    db.list('a')[Symbol.dispose]();
    [a.persist, b.persist] = [true, false];
    expect([db.list('a').persist, db.list('b').persist]).toEqual([true, false]);
    for (const list of [a, b, a]) list[Symbol.dispose]();
    expect([names(db), codeOf(() => a.length)]).toEqual([['a'], 'CLOSED']);
  });

  test('false for a persistent table is MISMATCH', () => {
    const db = open();
    db.list('l').push(1);
    expect(codeOf(() => new PList([], { connection: db, tableName: 'l', persist: false }))).toBe(
      'MISMATCH',
    );
    expect([...db.list('l')]).toEqual([1]);
  });

  test('a volatile table stays while its owner lives, and goes after its crash', async () => {
    const file = tempFile();
    const owner = start(
      `new PList([1], { connection: args[0], tableName: 'v', persist: false });
      say('ready'); setInterval(() => {}, 1000);`,
      [file],
    );
    await owner.printed('ready');
    const visitor = new Database(file);
    visitor.list('v')[Symbol.dispose]();
    expect([...visitor.list('v')]).toEqual([1]);
    await visitor.close();
    await owner.kill();
    const db = open(file);
    expect([names(db), db.list('v').length]).toEqual([[], 0]);
  });

  test('an unnamed volatile table goes when its collection is garbage', () => {
    const program = `const db = new Database(':memory:');
      const kept = new PSet([1], { connection: db, persist: false }).values();
      (() => {
        db.list('named', { persist: false });
        new PList({ connection: db, persist: false }).persist = true;
        for (let i = 0; i < 5; i++) new PDict({ connection: db, persist: false });
      })();
      for (let i = 0; i < 50 && db.collections().length > 3; i++) {
        gc();
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      say([db.collections().map((each) => each.kind), ...kept]);`;
    expect(run(program, [], { flags: ['--expose-gc'] })).toBe('list,list,set,1');
  });
});

describe('a derived collection', () => {
  test('makes no table, however many there are', () => {
    const db = open();
    const set = db.set('s', { defaults: [1, 2, 3] });
    const { byteSize } = db;
    let total = 0;
    for (let i = 0; i < 20_000; i++) total += set.union([-i]).size;
    expect([total, names(db), db.byteSize]).toEqual([80_000, ['s'], byteSize]);
  });

  test.each([3, 40_000])('of %i items works on a read-only database, and can be persisted', (n) => {
    const db = open();
    db.list('l').extend(range(n));
    const fromReader = open(db, { readOnly: true }).list('l').copy();
    fromReader.push(0);
    expect(codeOf(() => (fromReader.persist = true))).toBe('READ_ONLY');
    expect(fromReader.length).toBe(n + 1);

    const copy = db.list('l').copy();
    copy.rename('kept');
    const failing = () => {
      copy.push('outlives');
      copy.persist = true;
      throw new Error('undo');
    };
    expect(() => db.transaction(failing)).toThrow('undo');
    expect([copy.persist, copy.database, names(db)]).toEqual([false, db, ['l']]);
    copy.persist = true;
    copy.push('stored');
    expect([...db.list('kept')]).toEqual([...range(n), 'outlives', 'stored']);
  });

  test('an iterator and a subscriber carry on when it spills and when it is persisted', () => {
    const set = open().set('s').union(['a', 'b']);
    const iterator = set.values();
    let commits = 0;
    set.subscribe(() => commits++);
    iterator.next();
    set.update(range(30_000));
    expect([iterator.next().value, commits]).toEqual(['b', 1]);
    set.persist = true;
    commits = 0;
    set.delete(0);
    expect([iterator.next().value, commits]).toEqual([1, 1]);
  });

  test('may be larger than memory', () => {
    const program = `const big = new PList(['x'.repeat(10_000)]).repeat(20_000);
      say(big.plus([1]).length);`;
    expect(run(program, [], { flags: ['--max-old-space-size=48'] })).toBe('20001');
  });
});

describe('subscribe and revision', () => {
  test('change with the contents and with nothing else', () => {
    const db = open();
    const set = db.set('s').add(1);
    const { revision } = set;
    set.add(1).delete(2);
    db.set('other').add(1).rename('x');
    expect(set.revision).toBe(revision);
    set.add(2);
    expect(set.revision).not.toBe(revision);
  });

  test("a listener's own write is a commit of its own", () => {
    const list = new PList();
    const heard = [];
    list.subscribe(() => list.length === 1 && list.push('again'));
    list.subscribe(() => heard.push(list.length));
    list.push('once');
    expect(heard).toEqual([2, 2]);
  });

  test('a listener that throws fails neither the write nor other listeners', () => {
    const program = `process.on('uncaughtException', (error) => say(error.message));
      const list = new PList();
      list.subscribe(() => { throw new Error('reported'); });
      list.subscribe(() => say('heard'));
      say(list.push(1));`;
    expect(run(program)).toBe('heard\n1\nreported');
  });
});

describe('pickle', () => {
  async function inWorker(body, workerData) {
    const prelude = `const { workerData, parentPort } = require('node:worker_threads');`;
    const worker = new Worker(prelude + scriptOf(body), { eval: true, workerData });
    const [[message]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
    return message;
  }

  test('wholeTable sends the rows to a worker', async () => {
    const all = [
      new PList([new Date(1), undefined]),
      new PSet([1n]),
      new PDict([[[1], Uint8Array.of(2)]]),
    ];
    const body = `const classes = [PList, PSet, PDict];
      parentPort.postMessage(workerData.map((each, i) => [...classes[i].unpickle(each)]));`;
    const pickles = all.map((each) => each.pickle());
    expect(await inWorker(body, pickles)).toEqual(all.map((each) => [...each]));
  });

  test.each(['closed', 'open'])(
    'onlyFileName sends the place of a file that is %s',
    async (state) => {
      const file = tempFile();
      const db = open(file);
      const pickled = db
        .list('l', { picklingStrategy: 'onlyFileName', defaults: ['main'] })
        .pickle();
      expect(JSON.stringify(pickled)).not.toContain('main');
      if (state === 'closed') await db.close();
      const body = `parentPort.postMessage(PList.unpickle(workerData).push('worker'));`;
      expect(await inWorker(body, pickled)).toBe(2);
      expect([...open(file).list('l')]).toEqual(['main', 'worker']);
    },
  );

  test('what cannot work is refused', () => {
    const byName = { picklingStrategy: 'onlyFileName' };
    expect(codeOf(() => new PList(byName).pickle())).toBe('UNSUPPORTED');
    expect(() => PSet.unpickle(new PList().pickle())).toThrow(/one of a PList/);
    const viaJson = JSON.parse(JSON.stringify(new PList([Uint8Array.of(1)]).pickle()));
    expect(() => PList.unpickle(viaJson)).toThrow(TypeError);
    const custom = new PList({ serializer: String, deserializer: String });
    expect(codeOf(() => PList.unpickle(custom.pickle()))).toBe('MISMATCH');
    const db = open();
    const dropped = db.list('l', byName);
    const pickled = dropped.pickle();
    dropped.drop();
    expect(codeOf(() => PList.unpickle(pickled, { connection: db }))).toBe('MISMATCH');
  });
});

test('the pickle of a read-only table opens read-only', () => {
  const { location } = open().list('l', { defaults: [1] }).database;
  const source = open(location, { readOnly: true }).list('l', { picklingStrategy: 'onlyFileName' });
  const twin = PList.unpickle(source.pickle());
  expect([twin[0], codeOf(() => twin.push(2))]).toEqual([1, 'READ_ONLY']);
  return twin.database.close();
});
