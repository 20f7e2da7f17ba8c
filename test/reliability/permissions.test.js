import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { open, tempFile } from '../support/files.js';
import { run, start } from '../support/programs.js';

const modeOf = (path) => fs.statSync(path).mode & 0o777;

test.skipIf(process.platform === 'win32')(
  'side files follow the mode of an open file',
  async () => {
    const file = tempFile();
    const db = open(file);
    const list = db.list('l');
    fs.chmodSync(file, 0o600);
    await new Promise((resolve) => setTimeout(resolve, 3));
    list.push('secret');
    expect([`${file}-wal`, `${file}-shm`].map(modeOf)).toEqual([0o600, 0o700]);
  },
);

describe.skipIf(process.getuid?.() !== 0)('with several users', () => {
  // The engine is loaded first, since another user may not be able to read the build.
  const as = (uid, ...groups) =>
    `new PList().push(1); process.umask(0o022); process.setgroups(${JSON.stringify(groups)}); process.setgid(${uid}); process.setuid(${uid});`;
  const PUSH = `say(new Database(args[0]).list('l').push(1))`;

  function shared() {
    const file = tempFile();
    fs.chmodSync(dirname(file), 0o777);
    run(`${as(5001)} ${PUSH}`, [file]);
    return file;
  }

  test('a reader keeps the owner out neither while it runs nor once it is killed', async () => {
    const file = shared();
    const code = `say(new Database(args[0], { readOnly: true }).list('l').length); setInterval(() => {}, 1000)`;
    const reader = start(`${as(5002)} ${code}`, [file]);
    await reader.printed('1');
    expect(run(`${as(5001)} ${PUSH}`, [file])).toBe('2');
    await reader.kill();
    expect(run(`${as(5001)} ${PUSH}`, [file])).toBe('3');
  });

  test('one who may not write is refused before leaving anything', () => {
    const file = shared();
    const code = `const mkdir = fs.mkdirSync; fs.mkdirSync = (...all) => (say('made'), mkdir(...all));
      try { new Database(args[0]); } catch (error) { say(error.code); }`;
    expect(run(`${as(5002)} ${code}`, [file])).toBe('READ_ONLY');
  });

  test('in a folder where only its owner may remove a file, the log of another user does no harm', () => {
    const file = shared();
    fs.chmodSync(dirname(file), 0o1777);
    fs.chmodSync(file, 0o666);
    run(`${as(5002)} ${PUSH}; process.kill(process.pid, 'SIGKILL')`, [file], {
      expectSignal: 'SIGKILL',
    });
    expect(
      [5001, 5001, 5002].map((uid) => run(`console.warn = say; ${as(uid)} ${PUSH}`, [file])),
    ).toEqual(['3', '4', '5']);
  });

  test("side files get the database's group, so that its members can carry on after a crash", () => {
    const file = shared();
    fs.chownSync(file, 5001, 6000);
    fs.chmodSync(file, 0o660);
    run(`${as(5002, 6000)} ${PUSH}; process.kill(process.pid, 'SIGKILL')`, [file], {
      expectSignal: 'SIGKILL',
    });
    for (const name of fs.readdirSync(dirname(file))) {
      const { gid, mode } = fs.statSync(join(dirname(file), name));
      expect([name, gid, mode & 0o007]).toEqual([name, 6000, 0]);
    }
    expect(run(`${as(5001, 6000)} ${PUSH}`, [file])).toBe('3');
  });
});
