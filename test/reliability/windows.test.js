// Windows' rules for files, played on any system.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { Database } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { tempFile, tempFolder } from '../support/files.js';
import { BUILD, ROOT, run, start } from '../support/programs.js';

const AS_WINDOWS = `Object.defineProperty(process, 'platform', { value: 'win32' });
  for (const name of Object.keys(require.cache)) delete require.cache[name];
  const { Database } = require(${JSON.stringify(BUILD)});
  const { FileDict } = require(${JSON.stringify(`${ROOT}dist/node/cache.cjs`)});
  const refuse = (code) => { throw Object.assign(new Error(code), { code }); };`;

test('a passing refusal of any one file operation reaches no caller', () => {
  const program = `${AS_WINDOWS}
    new Database(':memory:');
    let [countdown, inside] = [-1, false];
    const patch = (owner, name) => {
      const real = owner[name];
      owner[name] = (...all) => {
        if (inside || all[0] === 1) return real(...all);
        if (countdown-- === 0) refuse(['EPERM', 'EBUSY', 'EACCES'][at % 3]);
        inside = true;
        try { return real(...all); } finally { inside = false; }
      };
    };
    const names = 'access fdatasync fstat ftruncate lstat mkdir open read readdir readlink rename rm rmdir stat unlink utimes write';
    for (const name of names.split(' ')) patch(fs, name + 'Sync');
    patch(fs.realpathSync, 'native');
    let at = 0;
    for (; countdown < 0; at++) {
      const folder = args[0] + '/' + at;
      countdown = at;
      for (const readOnly of [false, true]) {
        const db = new Database(folder + '/a.db', { readOnly, synchronous: 'off' });
        if (!readOnly) db.list('l').push(1);
        if (db.list('l').join() !== '1') throw new Error('wrong at ' + at);
        await db.close();
      }
      await Database.delete(folder + '/a.db');
      const files = new FileDict({ directory: folder }).set('k', 1);
      if (files.get('k') !== 1 || !files.delete('k')) throw new Error('wrong at ' + at);
      inside = true;
      if (fs.readdirSync(folder).length > 0) throw new Error(fs.readdirSync(folder) + ' left at ' + at);
      inside = false;
    }
    say(at > 150);`;
  expect(run(program, [tempFolder()])).toBe('true');
});

test('a lasting refusal is READ_ONLY in the end', () => {
  const program = `${AS_WINDOWS} fs.mkdirSync = () => refuse('EPERM');
    try { new Database(args[0]); } catch (error) { say(error.code); }`;
  expect(run(program, [tempFile()])).toBe('READ_ONLY');
});

test('a log that another process has open is emptied, and removed by the last to leave', async () => {
  const file = tempFile();
  const db = new Database(file);
  db.list('l').push(1);
  const reader = start(
    `say(new Database(args[0], { readOnly: true }).list('l').length); process.stdin.resume()`,
    [file],
  );
  await reader.printed('1');
  const { ino } = fs.statSync(`${file}-wal`);
  await db.close();
  expect(fs.statSync(`${file}-wal`)).toMatchObject({ ino, size: 0 });
  reader.child.stdin.end();
  await reader.finished();
  expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
});
