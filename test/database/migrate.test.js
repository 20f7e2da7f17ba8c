import initSqlJs from 'sql.js';
import { expect, test } from 'vitest';
import { codeOf, open, tempFile, thrownBy } from '../support/files.js';
import { run, start } from '../support/programs.js';
import { range } from '../support/random.js';
import { hasReleased, released } from '../support/released.js';

const stepsUpTo = (count) => range(count).map((i) => (db) => db.list('l').push(i));

test('each step runs once, and is done when migrate() returns', async () => {
  for (const db of [open(), open(':memory:'), open(new (await initSqlJs()).Database())]) {
    const done = [0, 2, 2, 3].map((count) => db.migrate(stepsUpTo(count)));
    expect([...db.list('l')]).toEqual([0, 1, 2]);
    expect(db.collections().map(({ name }) => name)).toEqual(['l']);
    await Promise.all(done);
  }
});

test('a step that fails is undone, throws at once, and runs again next time', async () => {
  const db = open();
  const bad = (db) => db.list('l').push('half') + db.list('missing').at(0).property;
  expect(() => db.migrate([...stepsUpTo(1), bad, bad])).toThrow(TypeError);
  expect([...db.list('l')]).toEqual([0]);
  await db.migrate(stepsUpTo(3));
  expect([...db.list('l')]).toEqual([0, 1, 2]);
});

test('edits of tracked objects belong to their step', async () => {
  const db = open();
  const users = db.dict('users', { reads: 'tracked' }).set('ann', { age: 1 });
  const older = () => void users.get('ann').age++;
  expect(() => db.migrate([older, () => (older(), JSON.parse('{'))])).toThrow(SyntaxError);
  expect(open(db.export()).dict('users').get('ann')).toEqual({ age: 2 });
});

test('misuse is refused before any step runs', () => {
  const [db, [step]] = [open(), stepsUpTo(1)];
  for (const steps of [step, undefined, [step, undefined], [step, async () => {}]])
    expect(() => db.migrate(steps)).toThrow(TypeError);
  expect(() => db.migrate([() => Promise.resolve()])).toThrow(/migrate\(\) must be synchronous/);
  expect(() => db.transaction(() => void db.migrate([step]))).toThrow(/inside a transaction/);
  expect(db.collections()).toEqual([]);
});

test('an older program is refused, and a reader is let in only when no step is due', async () => {
  const db = open();
  await db.migrate(stepsUpTo(2));
  const { code, message } = thrownBy(() => db.migrate(stepsUpTo(1)));
  expect([code, message]).toEqual(['NEWER_FORMAT', expect.stringMatching(/had 2 .* only 1/)]);
  const reader = open(db.location, { readOnly: true });
  await reader.migrate(stepsUpTo(2));
  expect(codeOf(() => reader.migrate(stepsUpTo(3)))).toBe('READ_ONLY');
});

test('the count travels with the data', async () => {
  const [db, backup] = [open(), tempFile()];
  await db.migrate(stepsUpTo(1));
  await db.backup(backup);
  const bytes = db.export();
  for (const goBack of [() => {}, () => db.import(bytes), () => db.restore(backup)]) {
    await goBack();
    await db.migrate(stepsUpTo(2));
    expect([...db.list('l')]).toEqual([0, 1]);
  }
});

test.skipIf(!hasReleased)('the first release still opens the file', async () => {
  const db = open();
  await db.migrate(stepsUpTo(2));
  const program = `say([...new (require(args[1]).Database)(args[0]).list('l')])`;
  expect(run(program, [db.location, released('node/index.cjs')])).toBe('0,1');
});

test('eight processes that start together run each step once', async () => {
  const file = tempFile();
  const programs = range(8).map(() =>
    start(
      `const db = new Database(args[0], { busyTimeout: 60_000 });
      say('ready');
      await require('node:events').once(process.stdin.resume(), 'end');
      const nap = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      db.migrate([0, 1, 2, 3, 4, 5].map((i) => (db) => (db.list('l').push(i), nap())));
      say([...db.list('l')]);`,
      [file],
    ),
  );
  for (const program of programs) await program.printed('ready');
  for (const { child } of programs) child.stdin.end();
  for (const program of programs) expect(await program.finished()).toBe('ready\n0,1,2,3,4,5');
});
