// When edits reach the file. What is stored is read by the next process, after a kill or an exit.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { open, tempFile } from '../../support/files.js';
import { run, scriptOf, SHORT_LIVED } from '../../support/programs.js';

const OPEN = `const users = persistent(new Map([[1, { n: 0 }], [2, { n: 0 }]]), args[0], 'users');
  const turn = () => new Promise(setImmediate);
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const die = () => process.kill(process.pid, 'SIGKILL');`;

function outcome(body) {
  const file = tempFile();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [SHORT_LIVED, '-e', scriptOf(OPEN + body, [file])],
    { encoding: 'utf8', timeout: 60_000 },
  );
  const db = open(file);
  return { status, stdout, stderr, db, stored: [...db.dict('users').values()].map(({ n }) => n) };
}

const OLD = 'const user = users.get(1); await sleep(5); user.n = 1;';

test.each([
  ['at the end of the turn', 'users.get(1).n = 1; await turn(); die();'],
  ['before a timer of the same turn', 'users.get(1).n = 1; await sleep(0); die();'],
  [
    'after an await within the turn',
    'const user = users.get(1); await null; user.n = 1; await turn(); die();',
  ],
  [
    'for an object that was given',
    'const user = { n: 0 }; users.set(1, user); user.n = 1; await turn(); die();',
  ],
  [
    'through another collection',
    `const list = persistent([], args[0] + '2', 'l'); list.push(users.get(1)); await sleep(5); list[0].n = 1; await turn(); await turn(); die();`,
  ],
  [
    'after it left another collection',
    `const list = persistent([], args[0], 'l'); list.push(users.get(1)); await sleep(5); list.pop().n = 1; await turn(); die();`,
  ],
  [
    'through a derived collection',
    'const copy = users.copy(); await sleep(5); copy.get(1).n = 1; await turn(); die();',
  ],
  ['by the sweep', `${OLD} await sleep(2500); die();`],
  [
    'in a long loop of reads',
    `${OLD} for (const end = Date.now() + 2500; Date.now() < end; ) users.has(3); die();`,
  ],
  [
    'in a long loop of writes',
    `${OLD} for (const end = Date.now() + 2500; Date.now() < end; ) users.set(2, { n: 0 }); die();`,
  ],
  ['by save()', `${OLD} users.save(); die();`],
  ['by release()', `${OLD} users.release(); user.n = 5;`],
  ['by flush()', `${OLD} await users.database.flush(); die();`],
  ['by export()', `${OLD} users.database.export(); die();`],
  ['by close()', `${OLD} users.database.close(); die();`],
  ['by dispose', `${OLD} users[Symbol.dispose](); die();`],
  [
    'before a transaction that never ends',
    `${OLD} users.database.transaction(() => { users.get(2).n = 9; process.exit(); });`,
  ],
  ['at a normal exit', OLD],
  ['at process.exit', `${OLD} process.exit(3);`],
  [
    'at an uncaught error',
    `${OLD} setTimeout(() => { user.n = 1; throw new Error('mine'); }); user.n = 0;`,
  ],
  ['at an unhandled rejection', `${OLD} throw new Error('mine');`],
  [
    "after the app's own exit listener",
    `const user = users.get(1); process.on('exit', () => (user.n = 1)); process.exit();`,
  ],
  [
    'when the collection is garbage',
    `const user = persistent(new Map(), new Database(args[0]), 'users').get(1); await sleep(5);
    require('v8').setFlagsFromString('--expose-gc'); require('vm').runInNewContext('gc')(); await sleep(5); user.n = 1;`,
  ],
])('an edit is stored %s', (_, body) => {
  expect(outcome(body).stored).toEqual([1, 0]);
});

test('the edits of a turn are one commit, and rows that were not edited are not written', () => {
  const { stdout } = outcome(`const list = persistent([{ n: 0 }], args[0], 'list');
    let heard = 0;
    users.subscribe(() => say(++heard + ' ' + users.database.list('list')[0].n));
    users.get(1).n++; await null; users.get(2).n++; list[0].n++;
    await turn();
    const { revision } = users;
    users.get(1).n++; users.get(1).n--;
    users.set(3, users.get(3)); users.delete(3);
    const after = users.revision;
    await turn(); users.save();
    say([revision !== after, users.revision === after]);`);
  expect(stdout).toBe('1 1\n2 1\n3 1\ntrue,true\n');
});

test('the sweep does not keep the process alive', () => {
  expect(
    run(
      `${OPEN} users.get(1); await sleep(20); say(process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length)`,
      [tempFile()],
    ),
  ).toBe('0');
});

const BAD = 'users.get(1).n = 1; users.get(2).deep = { list: [() => {}] };';

test('an unstorable edit fails the exit with its key and path, and the others are stored', () => {
  for (const ending of ['', 'process.exit(0);', 'await sleep(1200);']) {
    const { status, stderr, stored } = outcome(BAD + ending);
    expect([status, stored]).toEqual([1, [1, 0]]);
    expect(
      stderr.match(/the key 2 of "users".*value\.deep\.list\[0\]: it is a function/g),
    ).toHaveLength(1);
  }
});

test.each([
  ['onError', `new Database(args[0], { onError: (error) => say(error.path) }); ${BAD}`],
  [
    "the collection's onError",
    `persistent(new Map(), args[0], 'users', { onError: (error) => say(error.path) }); ${BAD}`,
  ],
  ['flush()', `${BAD} await users.database.flush().catch((error) => say(error.path));`],
  ['close()', `${BAD} await users.database.close().catch((error) => say(error.path));`],
])('an unstorable edit is reported to %s', (_, body) => {
  expect(outcome(body)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: 'deep,list,0\n',
    stored: [1, 0],
  });
});

test('an edit that is mended is stored, and the exit is clean', () => {
  const { status, stored } = outcome(
    `${BAD} await turn(); users.get(2).n = 2; delete users.get(2).deep;`,
  );
  expect([status, stored]).toEqual([0, [1, 2]]);
});

test('edits that storage refuses stay pending, and fail the exit if they are never stored', () => {
  const failing = `const { writeSync } = fs; let fails = true;
    fs.writeSync = (fd, ...rest) => { if (fails && fd > 2) throw Object.assign(new Error('full'), { code: 'ENOSPC' }); return writeSync(fd, ...rest); };
    users.get(1).n = 1; await turn();`;
  expect(outcome(`${failing} fails = false;`)).toMatchObject({ status: 0, stored: [1, 0] });
  const { status, stderr, stored } = outcome(failing);
  expect([status, stored]).toEqual([1, [0, 0]]);
  expect(stderr).toContain('has no room');
});

test('tracked collections that no one can read again are garbage', () => {
  const body = `const refs = [];
    const source = persistent([{ n: 1 }], args[0], 'l');
    (() => {
      for (const list of [new PList({ reads: 'tracked' }), persistent([], ':memory:', 'l'), source.copy()]) {
        const item = {};
        list.push(item);
        refs.push(new WeakRef(item));
      }
    })();
    for (let i = 0; i < 100 && refs.some((ref) => ref.deref()); i++) {
      await new Promise((resolve) => setTimeout(resolve, 100));
      gc();
      await new Promise((resolve) => setTimeout(resolve));
    }
    say(refs.map((ref) => !ref.deref()));`;
  expect(run(body, [tempFile()], { flags: ['--expose-gc'] })).toBe('true,true,true');
});
