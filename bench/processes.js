// Committed increments of one counter in one file, by 1, 2 and 8 processes at once.
import assert from 'node:assert';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Database } from 'sqlite-collections';
import { CHILD, format, inFolder, verdict } from './support/measure.js';

const SECONDS = 5;
const UNOPTIMISED = ['--no-opt', '--no-wasm-tier-up', '--no-wasm-dynamic-tiering'];
/** The last shows how much of the longest call is owed to V8's compiler threads. */
const RUNS = [[1], [2], [8], [8, UNOPTIMISED]];

export async function increment(file, from) {
  // Eight processes that compile at once would leave no core for the work.
  const warm = new Database(`${file}-${process.pid}`).dict('d');
  for (let i = 0; i < 20_000; i++) warm.modify('n', (n = 0) => n + 1);
  const dict = new Database(file).dict('d');
  await new Promise((resolve) => setTimeout(resolve, from - Date.now()));
  let [count, longest, longestLater] = [0, 0, 0];
  for (let last = Date.now(); last < from + SECONDS * 1000; count++) {
    dict.modify('n', (n = 0) => n + 1);
    const took = -last + (last = Date.now());
    longest = Math.max(longest, took);
    // By then V8 has optimised the code of a hand-over in all of them.
    if (last > from + (SECONDS * 1000) / 2) longestLater = Math.max(longestLater, took);
  }
  return { count, longest, longestLater };
}

export const main = () =>
  inFolder(async (path) => {
    let alone;
    for (const [run, [processes, flags = []]] of RUNS.entries()) {
      const args = JSON.stringify([path(`${run}`), Date.now() + 1500 + 1000 * processes]);
      const child = () =>
        promisify(execFile)(process.execPath, [
          ...flags,
          CHILD,
          import.meta.url,
          'increment',
          args,
        ]);
      const outputs = await Promise.all(Array.from({ length: processes }, child));
      const results = outputs.map(({ stdout }) => JSON.parse(stdout));
      const counts = results.map(({ count }) => count);
      const total = counts.reduce((sum, count) => sum + count);
      const db = new Database(path(`${run}`));
      assert.equal(db.dict('d').get('n'), total);
      await db.close();
      alone ??= total;
      const most = (name) => Math.max(...results.map((result) => result[name]));
      console.log(
        `${processes} at once${flags.length > 0 ? ", with V8's optimisers off" : ''}: ${format(total / SECONDS)} a second, ${format(total / alone)} of one alone; ` +
          `least to most ${format(Math.min(...counts) / Math.max(...counts))}; ` +
          `longest call ${most('longest')} ms, and ${most('longestLater')} ms in the second half`,
      );
      if (processes === 8 && flags.length === 0)
        verdict('the longest call of eight, ms', most('longest'), { atMost: 150 });
    }
  });
