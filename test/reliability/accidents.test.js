// What people do to the files of a database, while it is open or after its program was stopped.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Database } from 'sqlite-collections';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { codeOf, hasShell, open, shell, tempFile, tempFolder, thrownBy } from '../support/files.js';
import { hasProc, ROOT, run, scriptOf } from '../support/programs.js';
import { hasReleased, released } from '../support/released.js';

let warnings;
beforeEach(() => {
  warnings = [];
  const spy = vi.spyOn(console, 'warn').mockImplementation((text) => warnings.push(text));
  return () => spy.mockRestore();
});

const KILL = `process.kill(process.pid, 'SIGKILL')`;
const crash = (file, code) =>
  run(`const db = new Database(args[0]); const d = db.dict('d'); ${code}; ${KILL}`, [file], {
    expectSignal: 'SIGKILL',
  });
/** Enough to make SQLite move the WAL into the file and start it over. */
const CHURN = `for (let i = 0; i < 1500; i++) d.set('churn', i); d.delete('churn')`;
const namesBeside = (file) => fs.readdirSync(dirname(file)).sort();

async function filled(file = tempFile()) {
  const db = new Database(file);
  db.dict('d').update(Array.from({ length: 500 }, (_, i) => [i, `user ${i}`]));
  await db.close();
  return file;
}

describe('a backup that is put back after a crash', () => {
  const BACKUPS = {
    'a copy of the closed file': (file) => (fs.copyFileSync(file, `${file}.bak`), ''),
    'an export': () => `fs.writeFileSync(args[0] + '.bak', db.export())`,
    'a copy of the open file': () =>
      `d.set(0, d.get(0) + '!'); ${CHURN}; db.vacuum(); fs.copyFileSync(args[0], args[0] + '.bak'); ${CHURN}`,
    ...(hasShell && {
      'a copy of a file that stays in WAL mode': (file) => (
        shell(file, 'PRAGMA journal_mode = wal'),
        fs.copyFileSync(file, `${file}.bak`),
        ''
      ),
    }),
  };
  const cases = Object.keys(BACKUPS).flatMap((name) => [
    [name, 'copyFileSync'],
    [name, 'renameSync'],
  ]);

  test.each(cases)('%s, by %s, is not given the old log', async (name, restore) => {
    const file = await filled();
    crash(file, `${BACKUPS[name](file)}; d.clear()`);
    const log = fs.readFileSync(`${file}-wal`);
    fs[restore](`${file}.bak`, file);
    for (const readOnly of [true, false]) {
      const db = new Database(file, { readOnly });
      expect([...db.dict('d')].length).toBe(500);
      await db.close();
    }
    expect(warnings).toEqual([
      expect.stringContaining('is ignored'),
      expect.stringContaining('-wal.old-1'),
    ]);
    expect(fs.readFileSync(`${file}-wal.old-1`).equals(log)).toBe(true);
    expect(namesBeside(file)).not.toContain('test.db-shm');
  });
});

test('a copy of a crashed file is not given the log of a later run, and gets its own with a warning', async () => {
  const file = await filled();
  crash(file, `d.set('lost', 1)`);
  const backup = fs.readFileSync(file);
  crash(file, 'd.clear()');
  fs.writeFileSync(file, backup);
  expect([open(file).dict('d').size, warnings]).toEqual([
    500,
    [expect.stringContaining('-wal.old-1')],
  ]);

  const other = await filled();
  crash(other, `d.set('kept', 1)`);
  await new Promise((resolve) => setTimeout(resolve, 50));
  fs.writeFileSync(other, fs.readFileSync(other));
  expect([open(other).dict('d').size, warnings[1]]).toEqual([
    501,
    expect.stringContaining('go back to a backup'),
  ]);
});

describe("a file's own log is applied", () => {
  test.each([
    ['the whole folder', (from, to) => fs.cpSync(dirname(from), dirname(to), { recursive: true })],
    [
      'the two files',
      (from, to) => ['', '-wal'].forEach((part) => fs.copyFileSync(from + part, to + part)),
    ],
  ])('in a copy of %s', async (_, copy) => {
    for (const before of ['', CHURN]) {
      const [file, other] = [await filled(), tempFile()];
      crash(file, `${before}; d.set('last', 1)`);
      copy(file, other);
      expect([open(other).dict('d').size, warnings]).toEqual([501, []]);
    }
  });

  test.runIf(hasReleased)('when the first release has carried it on', async () => {
    const file = await filled();
    crash(file, `d.set('new', 1)`);
    const old = `const d = new (require(args[1]).Database)(args[0]).dict('d'); ${CHURN}; ${CHURN}; d.set('old', 1); ${KILL}`;
    run(old, [file, released('node/index.cjs')], { expectSignal: 'SIGKILL' });
    expect([open(file).dict('d').size, warnings]).toEqual([502, []]);
  });
});

test('a file that was moved away from its log says so, and the log is kept', async () => {
  const [file, moved] = [await filled(), tempFile()];
  crash(file, `d.set('last', 1)`);
  fs.renameSync(file, moved);
  expect([open(moved).dict('d').size, open(file).dict('d').size]).toEqual([500, 0]);
  expect(warnings).toEqual([
    expect.stringContaining('without its -wal'),
    expect.stringContaining('-wal.old-1'),
  ]);
});

describe('an open file', () => {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 3));

  test.each([
    ['deleted', (file) => fs.rmSync(file)],
    ['deleted with its folder', (file) => fs.rmSync(dirname(file), { recursive: true })],
    ['renamed', (file) => fs.renameSync(file, `${file}.1`)],
    ['replaced', (file) => (fs.copyFileSync(file, `${file}.1`), fs.renameSync(`${file}.1`, file))],
  ])('that is %s refuses writes and flush()', async (_, mishap) => {
    const file = await filled();
    const db = open(file);
    const dict = db.dict('d').set('before', 1);
    mishap(file);
    await expect(db.flush()).rejects.toThrow('while it was open');
    await pause();
    for (const write of [() => dict.set('after', 1), () => db.transaction(() => dict.clear())])
      expect(codeOf(write)).toBe('IO');
    // Its lock goes with its folder.
    if (fs.existsSync(dirname(file))) expect(open(db.export()).dict('d').size).toBe(501);
  });

  test('that is renamed gets its earlier writes at close', async () => {
    const file = await filled();
    const db = new Database(file);
    db.dict('d').set('before', 1);
    fs.renameSync(file, `${file}.1`);
    await db.close();
    expect(namesBeside(file)).toEqual(['test.db.1']);
    expect([open(`${file}.1`).dict('d').get('before'), warnings]).toEqual([1, []]);
  });

  test.each([
    ['a read', (dict) => dict.get(1)],
    ['a write', (dict) => dict.set('after', 1)],
    ['its close', undefined],
  ])('that is overwritten before %s becomes the backup, and is not damaged', async (_, call) => {
    const file = await filled();
    const backup = fs.readFileSync(file);
    const db = new Database(file);
    const dict = db.dict('d');
    dict.clear();
    fs.writeFileSync(file, backup);
    await pause();
    if (call) {
      expect(thrownBy(() => call(dict)).message).toContain('was overwritten');
      expect([...dict].length).toBe(500);
    }
    await db.close();
    expect(fs.readFileSync(file).equals(backup)).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('-wal.old-1')]);
  });
});

test('a run that only reads changes no byte, however it ends', async () => {
  const file = await filled();
  const state = () => [fs.readFileSync(file), fs.statSync(file).mtimeMs];
  const reading = `db.dict('d', { defaults: [[1, 1]] }).get(1); persistent(new Map(), db, 'd').get(1); db.transaction(() => d.size); await db.flush()`;
  const before = state();
  crash(file, reading);
  expect(state()).toEqual(before);
  run(`const db = new Database(args[0]); const d = db.dict('d'); ${reading}`, [file]);
  expect([state(), namesBeside(file)]).toEqual([before, ['test.db']]);
});

test('~ is the home folder, unless the data is in a folder of that name', () => {
  const [home, cwd] = [tempFolder(), tempFolder()];
  const where = () =>
    run(`say(new Database('~/app/a.db').location)`, [], {
      cwd,
      env: { ...process.env, HOME: home, USERPROFILE: home },
    });
  expect([where(), fs.readdirSync(cwd)]).toEqual([join(home, 'app', 'a.db'), []]);
  fs.cpSync(home, join(cwd, '~'), { recursive: true });
  expect(where()).toBe(join(cwd, '~', 'app', 'a.db'));
});

describe.skipIf(spawnSync('unshare', ['-rm', 'true']).status !== 0)(
  'with mounts of its own',
  () => {
    function inside(code, folder = tempFolder()) {
      const prelude = `const sh = (line) => require('node:child_process').execSync(line, { cwd: args[0] });
      const codeOf = (action) => { try { action(); return 'done'; } catch (error) { return error.code; } };`;
      const { stdout, stderr } = spawnSync(
        'unshare',
        ['-rm', process.execPath, '-e', scriptOf(prelude + code, [folder])],
        { encoding: 'utf8' },
      );
      return (stdout + stderr).trim();
    }

    test.runIf(hasProc)('a file that is mounted without its folder can only be read', async () => {
      const folder = dirname(await filled());
      const code = `sh('touch "a b.db" && mount --bind test.db "a b.db"');
      const file = args[0] + '/a b.db';
      say([codeOf(() => new Database(file)), new Database(file, { readOnly: true }).dict('d').size, codeOf(() => new Database(file))]);`;
      expect(inside(code, folder)).toBe('UNSUPPORTED,500,UNSUPPORTED');
    });

    test('a store that has filled its disk can drop a namespace', () => {
      const code = `sh('mount -t tmpfs -o size=1m tmpfs ' + args[0]);
        const store = await require(${JSON.stringify(`${ROOT}dist/node/store.cjs`)}).openStore(args[0]);
        await store.objects.create('big');
        try { for (let i = 0; ; i++) await store.objects.store('big', 'k' + i, new Uint8Array(3000)); } catch (error) { say(error.code); }
        await store.objects.drop('big');
        say((await store.objects.namespaces()).length);
        await store.close();`;
      expect(inside(code)).toBe('FULL\n0');
    });

    test('a new folder in a read-only place is READ_ONLY', () => {
      const code = `sh('mount -t tmpfs -o ro tmpfs ' + args[0]); say(codeOf(() => new Database(args[0] + '/new/er/a.db')))`;
      expect(inside(code)).toBe('READ_ONLY');
    });

    test.each([
      ['bytes', `fs.writeFileSync(args[0] + '/filler', Buffer.alloc(2e6))`],
      ['room for folders', `for (let i = 0; ; i++) fs.writeFileSync(args[0] + '/filler' + i, '')`],
    ])('a disk with no more %s can be read, exported and cleared', (_, fill) => {
      const code = `sh('mount -t tmpfs -o size=1m,nr_inodes=64 tmpfs ' + args[0]);
      const files = ['open', 'closed'].map((name) => args[0] + '/' + name);
      const dbs = files.map((file) => new Database(file));
      for (const db of dbs) db.list('l').push('kept');
      await dbs[1].close();
      codeOf(() => { ${fill} });
      dbs[1] = new Database(files[1]);
      say(dbs.map((db) => [db.list('l')[0], db.export().length > 0]));
      try { dbs[1].list('l').push('x'.repeat(1e5)); } catch (error) { say([error.code, /Database.delete/.test(error.message)]); }
      say(dbs[1].list('l').length);
      for (const file of files.reverse()) await Database.delete(file);
      say(fs.readdirSync(args[0]).filter((name) => !name.startsWith('filler')).length);`;
      expect(inside(code)).toBe('kept,true,kept,true\nFULL,true\n1\n0');
    });
  },
);
