import fs from 'node:fs';
import { dirname, join } from 'node:path';
import initSqlJs from 'sql.js';
import { Database } from 'sqlite-collections';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { cli } from '../support/command.js';
import { hasShell, open, shell, tempFile } from '../support/files.js';
import { isWindows, run, start } from '../support/programs.js';
import { range } from '../support/random.js';
import { hasReleased, released } from '../support/released.js';

const failure = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => error.code ?? error.name,
  );
const beside = (file) => fs.readdirSync(dirname(file)).sort();
const listIn = (file) => [...open(fs.readFileSync(file)).list('l')];

function warnings() {
  const spy = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

async function fileWith(items, file = tempFile()) {
  const db = new Database(file, { synchronous: 'off' });
  db.list('l').extend(items);
  await db.close();
  return file;
}

function overwrite(file, position, length) {
  const fd = fs.openSync(file, 'r+');
  fs.writeSync(fd, Buffer.alloc(length, 0xee), 0, length, position);
  fs.closeSync(fd);
}

const crash = (file) =>
  run(
    `new Database(args[0]).list('l').push('lost'); process.kill(process.pid, 'SIGKILL')`,
    [file],
    {
      expectSignal: 'SIGKILL',
    },
  );

describe('backup', () => {
  test.each(['a file', ':memory:', ':temporary:'])(
    'of %s is one file, with tracked edits and no trace of volatile tables',
    async (source) => {
      const [db, target] = [open(source === 'a file' ? tempFile() : source), tempFile()];
      const list = db.list('l', { reads: 'tracked', defaults: [{ n: 1 }] });
      db.list('v', { persist: false }).push('a secret');
      list[0].n++;
      await db.backup(target);
      const bytes = fs.readFileSync(target);
      expect([beside(target), bytes[18], bytes[19]]).toEqual([['test.db'], 1, 1]);
      expect([listIn(target), bytes.includes('a secret')]).toEqual([[{ n: 2 }], false]);
      if (hasShell) expect(shell(target, 'pragma integrity_check')).toBe('ok');
    },
  );

  test('works through readOnly, on a crashed file too, and changes none of it', async () => {
    const [file, target] = [await fileWith([new Uint8Array(5e6)]), tempFile()];
    crash(file);
    const bytes = () => Buffer.concat(['', '-wal'].map((part) => fs.readFileSync(file + part)));
    const before = bytes();
    await open(file, { readOnly: true }).backup(target);
    expect([listIn(target)[1], bytes().equals(before)]).toEqual(['lost', true]);
  });

  test("works on the app's own connection, where restore is UNSUPPORTED", async () => {
    const [db, target] = [open(new (await initSqlJs()).Database()), tempFile()];
    db.list('l').push(1);
    await db.backup(target);
    expect([listIn(target), await failure(db.restore(target))]).toEqual([[1], 'UNSUPPORTED']);
  });

  test.skipIf(isWindows)('is no more readable than the source or the earlier backup', async () => {
    const [file, target] = [await fileWith([1]), tempFile()];
    const modes = [];
    for (const mode of [0o640, 0o644, 0o600]) {
      fs.chmodSync(file, mode);
      await open(file).backup(target);
      modes.push(fs.statSync(target).mode & 0o777);
    }
    expect(modes).toEqual([0o640, 0o640, 0o600]);
  });

  test('refuses a target that it would harm', async () => {
    const db = open(tempFile(), { busyTimeout: 100 });
    const [text, theirs, ours] = [tempFile(), tempFile(), open()];
    fs.writeFileSync(text, 'a thesis');
    await start(`new Database(args[0]); say('open'); setInterval(() => {}, 1000)`, [
      theirs,
    ]).printed('open');
    for (const target of [db.location, `${db.location}-wal`, ':memory:', 'old/', '', undefined])
      expect(await failure(db.backup(target))).toBe('TypeError');
    for (const target of [text, dirname(text)])
      expect(await failure(db.backup(target))).toBe('NOT_A_DATABASE');
    for (const target of [theirs, ours.location])
      expect(await failure(db.backup(target))).toBe('LOCKED');
    expect(await db.transaction(() => [failure(db.backup(tempFile()))])[0]).toBe('TypeError');
    expect([fs.readFileSync(text, 'utf8'), beside(text)]).toEqual(['a thesis', ['test.db']]);
  });

  test('of a damaged database leaves the earlier backup', async () => {
    const [file, target] = [await fileWith(range(5000)), await fileWith([1])];
    overwrite(file, 8 * 4096, 4096);
    expect(await failure(open(file).backup(target))).toBe('CORRUPT');
    expect([listIn(target), beside(target)]).toEqual([[1], ['test.db']]);
  });

  test("sets the target's old WAL aside", async () => {
    const [db, target, heard] = [open(await fileWith([1])), await fileWith([2]), warnings()];
    crash(target);
    await db.backup(target);
    expect([listIn(target), beside(target)]).toEqual([[1], ['test.db', 'test.db-wal.old-1']]);
    expect(heard).toHaveLength(1);
  });

  describe('under a constant writer', () => {
    const ROWS = 3000;
    /** Each commit moves a unit between two rows, so a mix of two states has another sum. */
    function move(db) {
      const dict = db.dict('d');
      const add = (amount) =>
        dict.modify(Math.floor(Math.random() * 3000), ([n, pad]) => [n + amount, pad]);
      db.transaction(() => [add(1), add(-1)]);
    }
    function filled(source) {
      const db = open(source, { synchronous: 'off' });
      db.dict('d').update(range(ROWS).map((key) => [key, [0, 'x'.repeat(3500)]]));
      return db;
    }
    function expectWhole(target) {
      const copy = open(':memory:');
      copy.import(fs.readFileSync(target));
      const amounts = [...copy.dict('d').values()].map(([n]) => n);
      expect([amounts.length, amounts.reduce((a, b) => a + b)]).toEqual([ROWS, 0]);
    }

    test.each(['a file', ':memory:', ':temporary:'])('in this thread, on %s', async (source) => {
      const [db, target] = [filled(source === 'a file' ? tempFile() : source), tempFile()];
      let [isOver, turns] = [false, 0];
      const backup = db.backup(target).finally(() => (isOver = true));
      for (; !isOver; turns++) {
        for (let i = 0; i < 30; i++) move(db);
        await new Promise(setImmediate);
      }
      await backup;
      expectWhole(target);
      db.dict('d').drop();
    });

    test.each(['today', ...(hasReleased ? ['the first release'] : [])])(
      'in a process of %s',
      async (version) => {
        const [db, target] = [filled(tempFile()), tempFile()];
        const library = version === 'today' ? '{ Database }' : 'require(args[1])';
        const writer = start(
          `const db = new (${library}).Database(args[0], { synchronous: 'off' });
          ${move}
          for (let i = 0; ; i++) { move(db); if (i === 100) say('writing'); }`,
          [db.location, version === 'today' || released('node/index.cjs')],
        );
        await writer.printed('writing');
        for (let i = 0; i < 2; i++) {
          // A slow copy, so that the writer moves its WAL into the file meanwhile.
          const drag = setInterval(() =>
            Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60),
          );
          await db.backup(target).finally(() => clearInterval(drag));
          expectWhole(target);
        }
        expect(writer.errors()).toBe('');
      },
    );
  });
});

describe('restore', () => {
  test.each(['a file', ':memory:', ':temporary:'])(
    'into %s carries open collections along, and leaves the backup as it was',
    async (source) => {
      const [db, backup] = [
        open(source === 'a file' ? tempFile() : source),
        await fileWith([{ n: 1 }]),
      ];
      const [list, other] = [db.list('l', { reads: 'tracked' }), db.set('s', { defaults: [1] })];
      const before = fs.readFileSync(backup);
      list.push({ n: 5 });
      list[0].n++;
      await db.restore(backup);
      db.save();
      expect([[...list], other.size]).toEqual([[{ n: 1 }], 0]);
      expect([fs.readFileSync(backup).equals(before), beside(backup)]).toEqual([true, ['test.db']]);
      list.drop();
    },
  );

  test('by the command is seen by a process that wrote both states', async () => {
    const [db, backup] = [open(), tempFile()];
    const dict = db.dict('d', { reads: 'tracked' }).set('a', { n: 1 });
    expect(cli(['backup', db.location, backup])).toMatchObject({ status: 0, stderr: '' });
    dict.get('a').n++;
    db.save();
    expect(cli(['restore', db.location, backup])).toMatchObject({ status: 0, stderr: '' });
    expect(dict.get('a')).toEqual({ n: 1 });
  });

  test('refuses a bad backup, and changes nothing', async () => {
    const [db, missing] = [open(await fileWith([1])), tempFile()];
    for (const [spoil, code] of [
      [(file) => fs.rmSync(file), 'IO'],
      [(file) => fs.truncateSync(file), 'NOT_A_DATABASE'],
      [(file) => overwrite(file, 0, 10), 'NOT_A_DATABASE'],
      [(file) => fs.truncateSync(file, 8 * 4096), 'CORRUPT'],
      [(file) => fs.truncateSync(file, fs.statSync(file).size - 1), 'CORRUPT'],
      [(file) => overwrite(file, 8 * 4096, 4096), 'CORRUPT'],
      ...(hasShell
        ? [[(file) => (fs.rmSync(file), shell(file, 'create table theirs (a)')), 'MISMATCH']]
        : []),
    ]) {
      const backup = await fileWith(range(5000));
      spoil(backup);
      expect(await failure(db.restore(backup))).toBe(code);
      expect(await failure(Database.restore(missing, backup))).toBe(code);
    }
    expect(await failure(db.restore(db.location))).toBe('TypeError');
    const reader = open(db.location, { readOnly: true });
    expect(await failure(reader.restore(await fileWith([2])))).toBe('READ_ONLY');
    expect([[...db.list('l')], beside(missing)]).toEqual([[1], []]);
  });

  test('takes a backup with a WAL, with hard links, or with another page size', async () => {
    const [db, crashed, linked] = [open(), await fileWith([1]), await fileWith([2])];
    crash(crashed);
    await db.restore(crashed);
    expect([...db.list('l')]).toEqual([1, 'lost']);
    if (hasShell) shell(linked, 'pragma page_size = 1024; vacuum');
    fs.linkSync(linked, `${linked}.link`);
    await db.restore(linked);
    expect([...db.list('l')]).toEqual([2]);
  });

  const DAMAGE = {
    'a bad page': (file) => overwrite(file, 8 * 4096, 4096),
    'a bad schema': (file) => overwrite(file, 100, 3996),
    'a bad header': (file) => overwrite(file, 0, 100),
    'a cut': (file) => fs.truncateSync(file, 3 * 4096 + 7),
  };

  describe.each(Object.keys(DAMAGE))('over %s', (kind) => {
    test('keeps the damaged file', async () => {
      const [file, backup, heard] = [await fileWith(range(5000)), await fileWith([1]), warnings()];
      DAMAGE[kind](file);
      const damaged = fs.readFileSync(file);
      await Database.restore(file, backup);
      expect([listIn(file), beside(file)]).toEqual([[1], ['test.db', 'test.db.damaged-1']]);
      expect([fs.readFileSync(`${file}.damaged-1`).equals(damaged), heard.length]).toEqual([
        true,
        1,
      ]);
    });

    test('mends an open handle', async () => {
      const [db, backup] = [open(await fileWith(range(5000))), await fileWith([1])];
      const list = db.list('l');
      warnings();
      DAMAGE[kind](db.location);
      await db.restore(backup);
      list.push(2);
      await db.close();
      expect(listIn(db.location)).toEqual([1, 2]);
    });
  });

  test.each(['whole', 'damaged', 'missing'])(
    'drops the WAL of a crashed file that is %s',
    async (state) => {
      const [file, backup] = [await fileWith([0]), await fileWith([1])];
      warnings();
      crash(file);
      if (state === 'damaged') overwrite(file, 0, 100);
      if (state === 'missing') fs.rmSync(file);
      await Database.restore(file, backup);
      expect([listIn(file), beside(file).filter((name) => !name.includes('damaged'))]).toEqual([
        [1],
        ['test.db'],
      ]);
    },
  );

  test('makes a file that is missing, with its folders', async () => {
    const file = join(tempFile('new'), 'app.db');
    await Database.restore(file, await fileWith([1]));
    expect([listIn(file), beside(file)]).toEqual([[1], ['app.db']]);
  });
});
