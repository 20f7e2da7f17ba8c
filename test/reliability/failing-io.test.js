import { Database, StorageError } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { hasShell, shell, tempFile } from '../support/files.js';
import { range } from '../support/random.js';
import { withPatchedFs } from './patch-fs.js';
import { collectionsOf, doStep, newModel, snapshot } from './workload.js';

const CALLS = `openSync readSync writeSync ftruncateSync fdatasyncSync fsyncSync fstatSync statSync
  unlinkSync renameSync mkdirSync rmdirSync readdirSync utimesSync`.split(/\s+/);
const STEPS = 45;
const STRIDE = process.env.FULL ? 1 : 41;

const fail = (code) => {
  throw Object.assign(new Error(`${code}: injected`), { code });
};
const halfOf = (real, fd, buffer, offset, length, position) =>
  real(fd, buffer, offset, Math.ceil(length / 2), position);

/** The wrappers of `fs` that make the call numbered `when` meet `fault`. */
function inject(fault, when, calls) {
  const wrap =
    (name) =>
    (real, ...args) =>
      calls.count++ === when ? fault(name, real, args) : real(...args);
  return Object.fromEntries(CALLS.map((name) => [name, wrap(name)]));
}

/** Opens, does the workload and closes. What fails must leave the data as it was, and work next time. */
function runWorkload(file, states, wrappers, codes) {
  const attempt = (action, afterFailure) => {
    try {
      return withPatchedFs(wrappers, action);
    } catch (error) {
      expect(error).toBeInstanceOf(StorageError);
      codes.add(error.code);
      return afterFailure ? afterFailure() : action();
    }
  };
  const db = attempt(() => new Database(file, { cacheSize: 100_000, busyTimeout: 0 }));
  const collections = attempt(() => collectionsOf(db));
  for (const n of range(STEPS)) {
    const step = () => doStep(n, collections, db);
    attempt(step, () => {
      expect(snapshot(collections) === states[n], `the contents after step ${n} failed`).toBe(true);
      step();
    });
  }
  attempt(() => db[Symbol.dispose]());
}

test.each([
  ['EIO', () => fail('EIO'), ['IO']],
  [
    'ENOSPC after half a write',
    (name, real, args) => (name === 'writeSync' && halfOf(real, ...args), fail('ENOSPC')),
    ['FULL'],
  ],
  [
    'a short read or write',
    (name, real, args) => (/^(read|write)Sync/.test(name) ? halfOf(real, ...args) : real(...args)),
    [],
  ],
])('each file operation in turn meets %s', async (_name, fault, expectedCodes) => {
  const model = newModel();
  const states = [snapshot(model), ...range(STEPS).map((n) => (doStep(n, model), snapshot(model)))];
  const codes = new Set();
  const all = { count: 0 };
  runWorkload(tempFile(), states, inject(fault, -1, all), codes);

  // Opening and closing, with their work on the lock, are always tried in full.
  const isTried = (when) => when < 60 || when >= all.count - 30 || when % STRIDE === 0;
  for (const when of range(all.count).filter(isTried)) {
    const file = tempFile();
    runWorkload(file, states, inject(fault, when, { count: 0 }), codes);
    const db = new Database(file, { busyTimeout: 0 });
    expect(snapshot(collectionsOf(db)) === states[STEPS], `the end after fault ${when}`).toBe(true);
    await db.close();
    if (hasShell) expect(shell(file, 'pragma integrity_check')).toBe('ok');
  }
  expect([...codes]).toEqual(expectedCodes);
});

test('a failure inside a transaction dooms all of it, even if it is caught', async () => {
  const db = new Database(tempFile(), { cacheSize: 50_000 });
  const list = db.list('l', { defaults: ['before'] });
  const catching = () => {
    list.push('first');
    const spill = () => list.push('x'.repeat(1e6));
    expect(() => withPatchedFs({ writeSync: () => fail('ENOSPC') }, spill)).toThrow(/no room/);
    expect(() => list.push('second')).toThrow(/being rolled back/);
  };
  expect(() => db.transaction(catching)).toThrow(/being rolled back/);
  expect([list.push('after'), ...list]).toEqual([2, 'before', 'after']);
  await db.close();
});
