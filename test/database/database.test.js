import fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Database, PDict, PList } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { codeOf, hasShell, open, shell, tempFile, tempFolder } from '../support/files.js';
import { isWindows, run } from '../support/programs.js';
import { range } from '../support/random.js';

describe('handles', () => {
  test('every spelling of a path is one database with one transaction', () => {
    const folder = tempFolder();
    const file = join(folder, 'new folder', 'größe #1?.db');
    // Windows lets only administrators make links.
    const other = isWindows ? relative('.', file) : join(folder, 'link');
    if (!isWindows) fs.symlinkSync(file, other);
    const spellings = [other, file, pathToFileURL(file), pathToFileURL(file).href];
    const handles = spellings.map((source) => open(source));
    const lists = handles.map((db) => db.list('l'));
    const failing = () => {
      lists.forEach((list) => list.push(1));
      expect(lists[0].length).toBe(4);
      throw new Error('undo');
    };
    expect(() => handles[0].transaction(failing)).toThrow('undo');
    expect(lists.map((list) => [list.length, list.database.location])).toEqual(
      Array(4).fill([0, file]),
    );
  });

  test('a relative path keeps its meaning after chdir', () => {
    const cwd = tempFolder();
    const program = `const list = new PList({ connection: 'a.db', tableName: 'l' });
      fs.mkdirSync('sub'); process.chdir('sub');
      list.push(1);
      say(new PList({ connection: '../a.db', tableName: 'l' }).length);`;
    expect(run(program, [], { cwd })).toBe('1');
    expect(fs.readdirSync(cwd, { recursive: true }).sort()).toEqual(['a.db', 'sub']);
  });

  test('close ends one handle, and the last closes the file', async () => {
    const file = tempFile();
    const [a, b] = [new Database(file), await Database.open(file)];
    const [list, set, dict] = [a.list('l', { defaults: [1] }), a.set('s'), a.dict('d')];
    const [iterator, copy] = [list.values(), list.copy()];
    void a.close();
    const calls = [
      ...[() => list[0], () => list.push(1), () => [...list.keys()], () => iterator.next()],
      ...[() => set.has(1), () => set.values(), () => set.union([]), () => dict.get(() => {})],
      ...[() => copy.length, () => dict.revision, () => dict.subscribe(() => {}), () => set.drop()],
      ...[
        () => a.list('l'),
        () => a.collections(),
        () => a.export(),
        () => a.transaction(() => {}),
      ],
    ];
    expect(calls.map(codeOf)).toEqual(calls.map(() => 'CLOSED'));
    await expect(a.flush()).rejects.toMatchObject({ code: 'CLOSED' });
    await a.close();
    expect(b.list('l').push(2)).toBe(2);
    b[Symbol.dispose]();
    expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
  });

  test('collections given a path share a handle, which opens again after a close', async () => {
    const options = { connection: tempFile(), tableName: 'd' };
    const first = new PDict([[1, 2]], options);
    expect(new PDict(options).database).toBe(first.database);
    await first.database[Symbol.asyncDispose]();
    const second = new PDict(options);
    expect(second.get(1)).toBe(2);
    await second.database.close();
  });

  test('a file that was deleted while open is not written to unseen', async () => {
    const options = { connection: tempFile(), tableName: 'l' };
    const old = new PList([1], options);
    fs.rmSync(dirname(options.connection), { recursive: true });
    const fresh = new PList(options);
    expect([fresh.push(2), codeOf(() => old.push(3))]).toEqual([1, 'CLOSED']);
    await fresh.database.close();
    expect([...open(options.connection).list('l')]).toEqual([2]);
  });

  test("each ':memory:' is a database of its own", () => {
    open(':memory:').list('l').push(1);
    expect(open(':memory:').collections()).toEqual([]);
  });

  test('a wrong option names itself', () => {
    expect(() => new Database(':memory:', { readonly: true })).toThrow(/"readOnly"/);
    expect(() => new Database(':memory:', { busyTimeout: -1 })).toThrow(RangeError);
    expect(() => new Database(':memory:', { synchronous: 'FULL' })).toThrow(/'full'/);
    expect(() => open(':memory:').list()).toThrow(/table name/);
  });

  test('delete removes the file and its side files', async () => {
    const file = tempFile();
    run(`new PList([1], { connection: args[0] }); process.kill(process.pid, 'SIGKILL')`, [file], {
      expectSignal: 'SIGKILL',
    });
    await Database.delete(file);
    const list = new Database(file).list('l');
    await Database.delete(file);
    await Database.delete(file);
    expect([fs.readdirSync(dirname(file)), codeOf(() => list.length)]).toEqual([[], 'CLOSED']);
    fs.writeFileSync(file, 'notes');
    await expect(Database.delete(file)).rejects.toMatchObject({ code: 'NOT_A_DATABASE' });
    expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
  });
});

describe('transaction', () => {
  test('returns its result, and refuses anything asynchronous', async () => {
    const db = open();
    const list = db.list('l');
    expect(db.transaction(() => list.push(1))).toBe(1);
    expect(await db.exclusive(() => list.push(2))).toBe(2);
    expect(() => db.transaction(async () => list.push(3))).toThrow(/synchronous/);
    expect(() => db.transaction(() => Promise.resolve(list.push(3)))).toThrow(/synchronous/);
    for (const method of ['vacuum', 'export']) {
      expect(() => db.transaction(() => db[method]())).toThrow(/inside a transaction/);
    }
    expect(() => db.transaction(() => db[Symbol.dispose]())).toThrow(/inside a transaction/);
    expect([...list]).toEqual([1, 2]);
  });

  test('one that outgrows the cache, and rewrites what it spilled, survives a kill', () => {
    const file = tempFile();
    const program = `const db = new Database(args[0], { cacheSize: 65536 });
      const dict = db.dict('d');
      db.transaction(() => {
        for (const letter of 'ab') for (let i = 0; i < 2000; i++) dict.set(i, letter.repeat(300));
      });
      process.kill(process.pid, 'SIGKILL');`;
    run(program, [file], { expectSignal: 'SIGKILL' });
    expect([...open(file).dict('d').values()]).toEqual(Array(2000).fill('b'.repeat(300)));
  });
});

describe('export, import and vacuum', () => {
  test('an export leaves volatile collections out, and an import is followed at once', () => {
    const [source, target] = [open(), open()];
    source.list('l').push('new');
    source.list('volatile', { persist: false }).push('a secret');
    const bytes = source.export();
    expect(Buffer.from(bytes).includes('a secret')).toBe(false);

    const [list, absent] = [target.list('l', { defaults: ['old'] }), target.set('s').add(1)];
    let heard = 0;
    list.subscribe(() => heard++);
    target.import(bytes.buffer);
    expect([[...list], absent.size, heard]).toEqual([['new'], 0, 1]);
    expect(absent.add(2).size).toBe(1);
  });

  test('an import of anything but a whole database changes nothing', () => {
    const db = open();
    const list = db.list('l', { defaults: range(5000) });
    const bytes = db.export();
    const attempts = [
      new Uint8Array(0),
      Buffer.from('not a database'),
      bytes.subarray(0, bytes.length - 100),
      bytes.subarray(0, 8192),
      bytes.slice().fill(7, bytes.length - 4096),
    ].map((bad) => codeOf(() => db.import(bad)));
    expect(attempts).toEqual(['NOT_A_DATABASE', 'NOT_A_DATABASE', 'CORRUPT', 'CORRUPT', 'CORRUPT']);
    expect(() => db.import('text')).toThrow(TypeError);
    expect([...list]).toEqual(range(5000));
  });

  test.runIf(hasShell)('a file of another page size and journal mode is imported', async () => {
    const other = tempFile();
    const source = open(':memory:');
    source.list('l').push(1);
    fs.writeFileSync(other, source.export());
    shell(other, 'PRAGMA page_size = 512; VACUUM; PRAGMA journal_mode = WAL');
    for (const db of [open(), open(':memory:')]) {
      db.import(fs.readFileSync(other));
      expect(db.list('l').push(2)).toBe(2);
    }
  });

  test('vacuum shrinks the file', () => {
    const file = tempFile();
    const db = open(file);
    const list = db.list('l', { defaults: range(50_000) });
    list.length = 200;
    const before = db.byteSize;
    db.vacuum();
    expect(db.byteSize).toBeLessThan(before / 10);
    expect([fs.statSync(file).size, [...list]]).toEqual([db.byteSize, range(200)]);
  });

  test('a queue that runs for ever stays the same size', () => {
    const db = open(':memory:');
    const queue = db.list('q', { defaults: range(1000) });
    const sizes = range(6).map(() => {
      for (let i = 0; i < 5000; i++) queue.push(queue.shift());
      return db.byteSize;
    });
    expect(Math.max(...sizes)).toBeLessThanOrEqual(sizes[0] * 1.2);
    expect([...queue]).toEqual(range(1000));
  });
});

describe.runIf(hasShell)('the stored format', () => {
  test('the sqlite3 shell reads it', () => {
    const file = tempFile();
    const db = open(file);
    db.dict('users')
      .set('ann', { name: 'Ann' })
      .set(2, { name: 'Bo', born: new Date(0) });
    db.list('l', { defaults: ['b', Uint8Array.of(1, 2)] }).unshift('a');
    expect(shell(file, `select key, value ->> 'name' from users`)).toBe('ann|Ann\n2|Bo');
    expect(shell(file, 'select quote(value) from l order by position')).toBe(
      `'"a"'\n'"b"'\nX'0102'`,
    );
  });

  test('a list at the end of its positions makes room', async () => {
    const file = tempFile();
    const db = open(file);
    db.list('l').push(0, 1);
    await db.close();
    shell(file, `update l set position = ${2 ** 52} - 3 + id`);
    const list = open(file).list('l');
    for (let i = 2; i < 400; i++) list.push(i);
    expect([...list]).toEqual(range(400));
  });
});

test('an object that is no synchronous SQLite connection is refused with what is accepted', () => {
  const method = () => {};
  const sqlite3 = { prepare: method, exec: method, run: method, all: method, serialize: method };
  for (const connection of [{}, sqlite3, { query: method, connect: method }]) {
    expect(() => new PList({ connection })).toThrow(
      /sql\.js, better-sqlite3, node:sqlite or bun:sqlite/,
    );
    expect(() => new Database(connection)).toThrow(TypeError);
  }
});
