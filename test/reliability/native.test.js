import { execFile, spawn } from 'node:child_process';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Database } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { hasShell, open, shell, tempFile, thrownBy } from '../support/files.js';
import { follow, hasProc, run, start } from '../support/programs.js';
import { range, seeded } from '../support/random.js';

function closedFile() {
  const file = tempFile();
  const db = new Database(file);
  db.list('l').push('ours');
  void db.close();
  return file;
}

describe.runIf(hasShell)('beside the sqlite3 shell', () => {
  test('while it reads in a loop, and we write and are killed, nothing is lost', async () => {
    const file = closedFile();
    let [reading, reads] = [true, 0];
    const reader = (async () => {
      while (reading) {
        // A read may fail when a checkpoint moves pages under it; it must do no harm.
        await promisify(execFile)('sqlite3', [file, 'select count(*) from l']).then(
          () => reads++,
          () => {},
        );
      }
    })();
    const random = seeded(1);
    let stored = 1;
    try {
      for (const _ of range(process.env.FULL ? 50 : 4)) {
        const writer = start(
          `const list = new PList({ connection: args[0], tableName: 'l' });
          for (;;) { say(list.push(list.length)); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.2); }`,
          [file],
        );
        await writer.printed('\n');
        await sleep(100 + random(200));
        expect(await writer.kill()).toEqual([null, 'SIGKILL']);
        expect(Number(writer.lines()[0])).toBeGreaterThan(stored);
        stored = Number(writer.lines().at(-1));
      }
    } finally {
      reading = false;
      await reader;
    }
    expect(reads).toBeGreaterThan(4);
    expect(shell(file, 'pragma integrity_check')).toBe('ok');
    expect(open(file).list('l').slice(1, stored)).toEqual(range(stored).slice(1));
  });

  test('it reads our live file but cannot write it', () => {
    const file = closedFile();
    const list = open(file).list('l');
    list.push('live');
    expect(shell(file, 'select count(*) from l')).toBe('2');
    expect(() => shell(file, 'delete from l')).toThrow(/readonly/);
    expect(list.length).toBe(2);
  });

  test.each([
    ...(hasProc
      ? [
          ['a write transaction with nothing written yet', 'begin immediate;'],
          ['a read transaction', 'begin; select count(*) from l;'],
        ]
      : []),
    ['a journal', 'begin; create table early (x);'],
    ['a WAL database', 'pragma journal_mode = wal; select count(*) from l; begin;'],
  ])('when it has %s open, we wait, refuse, and open once it is done', async (_name, opening) => {
    const file = closedFile();
    const native = follow(spawn('sqlite3', [file]));
    native.child.stdin.write(`${opening}\n.shell echo ready\n`);
    await native.printed('ready');
    const error = thrownBy(() => new Database(file, { busyTimeout: 100 }));
    expect([error.code, error.message]).toEqual([
      'LOCKED',
      expect.stringContaining(`process ${native.child.pid}`),
    ]);
    native.child.stdin.end(`update l set value = '"theirs"'; commit;\n`);
    await native.finished();
    expect([...open(file).list('l')]).toEqual(['theirs']);
    expect(shell(file, 'pragma integrity_check')).toBe('ok');
  });

  test.skipIf(hasProc)(
    'its transaction that we cannot see costs our writes an error, and the file nothing',
    async () => {
      const file = closedFile();
      const native = follow(spawn('sqlite3', [file]));
      native.child.stdin.write('begin immediate;\n.shell echo ready\n');
      await native.printed('ready');
      const list = open(file).list('l');
      list.push('unseen');
      native.child.stdin.end(`update l set value = '"theirs"'; commit;\n`);
      await native.finished();
      expect(() => list.push('next')).toThrow('was overwritten');
      expect([[...list], fs.existsSync(`${file}-wal.old-1`)]).toEqual([['theirs'], true]);
    },
  );

  test('the -shm file that it leaves behind keeps no one out', async () => {
    const file = closedFile();
    const native = follow(spawn('sqlite3', [file]));
    native.child.stdin.write(
      `pragma journal_mode = wal; update l set value = '"theirs"';\n.shell echo ready\n`,
    );
    await native.printed('ready');
    await native.kill();
    expect(fs.statSync(`${file}-shm`).isFile()).toBe(true);
    expect([...open(file, { busyTimeout: 0 }).list('l')]).toEqual(['theirs']);
  });

  test('the journal of its crash is rolled back', async () => {
    const file = closedFile();
    const native = follow(spawn('sqlite3', [file]));
    native.child.stdin.write(
      `pragma cache_size = 1; begin; update l set value = zeroblob(1e6);\n.shell echo ready\n`,
    );
    await native.printed('ready');
    await native.kill();
    expect(fs.statSync(file).size).toBeGreaterThan(500_000);
    const db = new Database(file);
    expect([...db.list('l')]).toEqual(['ours']);
    await db.close();
    expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
  });

  test('it opens the leftovers of our crash, and then we do', async () => {
    const file = closedFile();
    const crash = `new Database(args[0]).list('l').push('last'); process.kill(process.pid, 'SIGKILL');`;
    run(crash, [file], { expectSignal: 'SIGKILL' });
    expect(shell(file, 'pragma integrity_check; select count(*) from l')).toBe('ok\n2');
    const db = new Database(file);
    expect([...db.list('l')]).toEqual(['ours', 'last']);
    await db.close();
    expect([fs.readdirSync(dirname(file)), shell(file, 'pragma journal_mode')]).toEqual([
      ['test.db'],
      'delete',
    ]);
  });

  test('after it has deleted our WAL in exclusive mode, no write is acknowledged and lost', () => {
    const file = closedFile();
    const program = `const list = new Database(args[0]).list('l');
      list.push(1);
      require('node:child_process').execFileSync('sqlite3', [args[0], 'pragma locking_mode = exclusive', 'select count(*) from l']);
      try { list.push(2); } catch (error) { say(error.code); }
      list.push(3);
      process.kill(process.pid, 'SIGKILL');`;
    expect(run(program, [file], { expectSignal: 'SIGKILL' })).toBe('IO');
    expect([...open(file).list('l')]).toEqual(['ours', 1, 3]);
  });

  test('a read-only handle sees its commits', () => {
    const file = closedFile();
    const list = open(file, { readOnly: true }).list('l');
    expect(list[0]).toBe('ours');
    shell(file, `update l set value = '"theirs"'`);
    expect(list[0]).toBe('theirs');
  });
});
