import fs from 'node:fs';
import { dirname } from 'node:path';
import { Database } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import {
  codeOf,
  hasShell,
  open,
  shell,
  tempFile,
  tempFolder,
  thrownBy,
} from '../../support/files.js';
import { hasProc, isWindows, run, start } from '../../support/programs.js';
import { range } from '../../support/random.js';

async function filled() {
  const file = tempFile();
  const db = new Database(file);
  db.list('l').extend(range(5000));
  await db.close();
  return file;
}

function crashed() {
  const file = tempFile();
  const program = `new PList([1, 2], { connection: args[0], tableName: 'l' });
    process.kill(process.pid, 'SIGKILL');`;
  run(program, [file], { expectSignal: 'SIGKILL' });
  return file;
}

function expectRefused(file, code) {
  const [bytes, neighbours] = [fs.readFileSync(file), fs.readdirSync(dirname(file))];
  const error = thrownBy(() => new Database(file));
  expect([error.name, error.code]).toEqual(['StorageError', code]);
  expect(error.message).toContain(file);
  expect(fs.readFileSync(file).equals(bytes)).toBe(true);
  expect(fs.readdirSync(dirname(file))).toEqual(neighbours);
}

/** Root may do anything, so a program that is to meet permissions gives that up first. */
const UNPRIVILEGED = `new Database(':memory:'); if (process.getuid() === 0) process.setuid(65534);
  const codeOf = (action) => { try { action(); } catch (error) { return error.code; } };`;

describe('a file that cannot be read is refused, and left as it is', () => {
  test.each(['x', 'Some notes.\n'.repeat(1000)])('text %#', (text) => {
    const file = tempFile();
    fs.writeFileSync(file, text);
    expectRefused(file, 'NOT_A_DATABASE');
  });

  test.each([50, 4096, 8192, -1])('a database cut off at %i', async (size) => {
    const file = await filled();
    fs.truncateSync(file, size < 0 ? fs.statSync(file).size + size : size);
    expectRefused(file, 'CORRUPT');
  });

  test.runIf(hasShell)('a newer format', async () => {
    const file = await filled();
    shell(file, 'update _sqlite_collections set format = 3');
    expectRefused(file, 'NEWER_FORMAT');
  });

  test.runIf(hasShell)('UTF-16', () => {
    const file = tempFile();
    shell(file, `pragma encoding = 'UTF-16'; create table theirs (x)`);
    expectRefused(file, 'UNSUPPORTED');
  });

  test('a hard link', async () => {
    const file = await filled();
    fs.linkSync(file, `${file}2`);
    expectRefused(file, 'UNSUPPORTED');
  });

  test('a folder', () => {
    expect(codeOf(() => new Database(tempFolder()))).toBe('NOT_A_DATABASE');
  });

  test.skipIf(isWindows)('no permission', async () => {
    const [unreadable, unwritable] = [await filled(), await filled()];
    fs.chmodSync(unreadable, 0o000);
    fs.chmodSync(unwritable, 0o444);
    for (const file of [unreadable, unwritable]) fs.chmodSync(dirname(file), 0o555);
    const program = `${UNPRIVILEGED}
      say([...args, args[1] + '.new'].map((file) => codeOf(() => new Database(file))));
      say(new Database(args[1], { readOnly: true }).list('l').length);`;
    const printed = run(program, [unreadable, unwritable]);
    for (const file of [unreadable, unwritable]) fs.chmodSync(dirname(file), 0o755);
    expect(printed).toBe('IO,READ_ONLY,READ_ONLY\n5000');
  });
});

test.skipIf(isWindows)('an empty file opens, and side files get its mode', () => {
  const file = tempFile();
  fs.writeFileSync(file, '');
  fs.chmodSync(file, 0o660);
  expect(open(file).list('l').push(1)).toBe(1);
  expect(['', '-wal'].map((part) => fs.statSync(file + part).mode & 0o777)).toEqual([0o660, 0o660]);
});

describe.runIf(hasShell)("another app's file", () => {
  test.each(['delete', 'wal'])('keeps its tables and its journal mode, %s', async (mode) => {
    const file = tempFile();
    shell(
      file,
      `pragma journal_mode = ${mode}; create table theirs (x); insert into theirs values (7)`,
    );
    const db = new Database(file);
    expect(codeOf(() => db.list('Theirs'))).toBe('MISMATCH');
    expect(codeOf(() => db.list('l').rename('theirs'))).toBe('MISMATCH');
    db.list('l').push(1);
    await db.close();
    expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
    expect(shell(file, 'pragma journal_mode; select * from theirs, l')).toMatch(
      new RegExp(`^${mode}\n7\\|.*\\|1$`),
    );
  });

  test('with a leftover WAL and index, it opens with all that was committed', async () => {
    const file = tempFile();
    const script =
      'pragma journal_mode = wal; create table theirs (x); insert into theirs values (7);';
    const program = `require('node:child_process').spawnSync('sqlite3', args);`;
    run(program, [file, script, '.shell kill -9 $PPID']);
    expect(fs.statSync(`${file}-shm`).isFile()).toBe(true);
    const db = new Database(file);
    db.list('l').push(1);
    await db.close();
    expect(shell(file, 'select * from theirs; pragma integrity_check')).toBe('7\nok');
  });
});

describe('readOnly', () => {
  test.each([filled, crashed])('changes no byte of a file that was $name', async (make) => {
    const file = await make();
    const parts = [file, `${file}-wal`].filter((path) => fs.existsSync(path));
    const before = parts.map((path) => fs.readFileSync(path, 'hex'));
    const db = new Database(file, { readOnly: true });
    const list = db.list('l');
    expect(list.includes(2)).toBe(true);
    const writes = [() => list.push(1), () => list.sort(), () => db.list('new'), () => db.vacuum()];
    expect(writes.map(codeOf)).toEqual(Array(4).fill('READ_ONLY'));
    expect(open(db.export()).list('l').length).toBe(list.length);
    await db.close();
    expect(parts.map((path) => fs.readFileSync(path, 'hex'))).toEqual(before);
  });

  test('does not make a missing file, and does not stop another handle from writing', async () => {
    const missing = tempFile();
    expect(codeOf(() => new Database(missing, { readOnly: true }))).toBe('IO');
    expect(fs.readdirSync(dirname(missing))).toEqual([]);
    const file = await filled();
    const list = open(file, { readOnly: true }).list('l');
    open(file).list('l').push('more');
    expect(list.at(-1)).toBe('more');
  });
});

describe('the end of a process', () => {
  const OPEN = `const db = new Database(args[0]); const list = db.list('l'); list.push(1);`;

  test.each([
    ['by itself', ''],
    ['by process.exit()', 'process.exit()'],
    ['inside a transaction', 'db.transaction(() => { list.push(2); process.exit(); })'],
    ['with writes in a later exit listener', `process.on('exit', () => list.push(list.pop()))`],
  ])('%s leaves one file in rollback mode', (_name, ending) => {
    const file = tempFile();
    run(`${OPEN} db.list('volatile', { persist: false }); ${ending}`, [file]);
    expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
    expect([...fs.readFileSync(file).subarray(18, 20)]).toEqual([1, 1]);
    expect(open(file).collections()).toEqual([{ name: 'l', kind: 'list', size: 1 }]);
  });

  test.each(['SIGINT', 'SIGKILL'])(
    'by %s in a write loop loses no returned write',
    async (signal) => {
      const file = tempFile();
      const writer = start(
        `const users = new PDict({ connection: args[0], tableName: 'users' });
      for (let i = 0; ; i++) { users.set(i, { name: 'user ' + i }); say(i); }`,
        [file],
      );
      await writer.printed('\n3000\n');
      expect(await writer.kill(signal)).toEqual([null, signal]);
      const last = Number(writer.lines().at(-1));
      if (hasShell && !isWindows) {
        const query = `pragma integrity_check; select value ->> 'name' from users where key = ${last}`;
        expect(shell(file, query)).toBe(`ok\nuser ${last}`);
      }
      expect([...open(file).dict('users').keys()].slice(0, last + 1)).toEqual(range(last + 1));
    },
  );

  test.runIf(hasProc)('leaves nothing of the temporary database', () => {
    const TMPDIR = tempFolder();
    const program = `new PList(['x'.repeat(1e6)], { persist: true }).repeatInPlace(60);
      say(fs.readdirSync('/proc/self/fd').some((fd) => {
        try { return fs.readlinkSync('/proc/self/fd/' + fd).startsWith(args[0]); } catch {}
      }));`;
    expect(run(program, [TMPDIR], { env: { ...process.env, TMPDIR } })).toBe('true');
    expect(fs.readdirSync(TMPDIR)).toEqual([]);
  });
});

test('several processes can create one file at once', async () => {
  const file = `${tempFolder()}/new/folder/test.db`;
  const program = `new PList({ connection: args[0], tableName: 'l', defaults: [-1] }).push(args[1]);`;
  await Promise.all(range(6).map((i) => start(program, [file, i]).finished()));
  expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
  expect(open(file).list('l').toSorted()).toEqual([-1, ...range(6)]);
});
