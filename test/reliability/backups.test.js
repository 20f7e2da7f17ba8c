import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Database } from 'sqlite-collections';
import { expect, onTestFinished, test, vi } from 'vitest';
import { tempFile, tempFolder } from '../support/files.js';
import { start } from '../support/programs.js';

const KILLS = process.env.FULL ? 60 : 3;

/** Dies before the change of a file that has this number. Otherwise it says how many there were, and which was the last rename. */
const KILLED = `let [count, renamed] = [0, 0];
  for (const name of ['writeSync', 'ftruncateSync', 'renameSync', 'rmSync', 'copyFileSync']) {
    const real = fs[name];
    fs[name] = (...given) => {
      if (++count === args[2]) process.kill(process.pid, 'SIGKILL');
      if (name === 'renameSync' && given[0].endsWith('.partial')) renamed = count;
      return real(...given);
    };
  }`;

async function fileOf(letter) {
  const db = new Database(tempFile(), { synchronous: 'off' });
  db.list('l').extend(Array(50).fill(letter.repeat(100_000)));
  await db.close();
  return fs.readFileSync(db.location);
}

async function contentsOf(file) {
  const db = new Database(file);
  const list = [...db.list('l')];
  await db.close();
  return list.length + [...new Set(list.map((item) => item[0] + item.at(-1)))].join();
}

test.each([
  ['a backup', 'await new Database(args[1]).backup(args[0])', false],
  ['a restore', 'await new Database(args[0]).restore(args[1])', false],
  ['a restore over a damaged file', 'await Database.restore(args[0], args[1])', true],
])('%s that is killed is whole or absent', async (_, action, isDamaged) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const [old, fresh] = [await fileOf('a'), await fileOf('b')];
  if (isDamaged) old.fill(0, 0, 100);

  async function attempt(killAt) {
    const [target, source] = [join(tempFolder(), 'test.db'), tempFile()];
    fs.writeFileSync(target, old);
    fs.writeFileSync(source, fresh);
    const program = start(`${KILLED} ${action}; say([count, renamed])`, [target, source, killAt]);
    const said = await program.finished().catch(() => undefined);
    const isUntouched = isDamaged && fs.readFileSync(target).equals(old);
    if (!isUntouched)
      expect(said ? ['50bb'] : ['50aa', '50bb']).toContain(await contentsOf(target));
    if (isDamaged && !isUntouched)
      expect(fs.readFileSync(`${target}.damaged-1`).equals(old)).toBe(true);
    expect(fs.readFileSync(source).equals(fresh)).toBe(true);
    if (isUntouched || !said) await Database.restore(target, source);
    expect(fs.readdirSync(dirname(target)).filter((name) => /partial/.test(name))).toEqual([]);
    return said;
  }

  const [count, renamed] = (await attempt(0)).split(',').map(Number);
  const points = Array.from({ length: KILLS }, (_, i) => Math.ceil(((i + 0.2) * count) / KILLS));
  if (renamed > 0) points.splice(1, 1, renamed, Math.min(renamed + 1, count));
  for (const point of new Set(points)) await attempt(point);
});
