// Processes that are paused, and whose clocks disagree. Each commit that returned must be in the file.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { codeOf, open, tempFile } from '../support/files.js';
import { BUILD, hasProc, isWindows, start } from '../support/programs.js';
import { range, seeded } from '../support/random.js';

const HELPERS = `const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const until = (path) => { while (!fs.existsSync(path)) block(5); };`;

/** Fakes every clock that test frameworks do, and with `early` loads the library after that. */
const faked = (offset, { frozen, early }) => `
  const [Real, started] = [Date, Date.now()];
  const time = () => ${offset} + (${frozen} ? started : Real.now());
  globalThis.Date = class extends Real {
    constructor(...parts) { super(...(parts.length ? parts : [time()])); }
    static now = time;
  };
  process.hrtime.bigint = () => 0n;
  performance.now = () => 0;
  if (${early}) for (const name of Object.keys(require.cache)) delete require.cache[name];
  const { Database } = require(${JSON.stringify(BUILD)});`;

/** It looks to the others as if it were in another container. */
const ELSEWHERE = `require('node:os').hostname = () => 'host ' + process.pid;
  const { readlinkSync } = fs;
  fs.readlinkSync = (path, ...rest) => (path === '/proc/self/ns/pid' ? 'pid:' + process.pid : readlinkSync(path, ...rest));`;

describe.skipIf(isWindows)('with pauses', () => {
  test.each(range(process.env.FULL ? 20 : 1))(
    'and skewed clocks, no commit is lost, in run %i',
    async (seed) => {
      const [random, file, stop] = [seeded(seed + 1), tempFile(), tempFile()];
      const writers = range(4).map((i) => {
        const clocks = faked([0, 10_000, -3_600_000, 1e11][i], {
          frozen: random(2) === 1,
          early: i % 2 === 1,
        });
        return start(
          `${i > 1 ? ELSEWHERE : ''} ${clocks} ${HELPERS}
        const db = new Database(args[0], { busyTimeout: 60_000 });
        const list = db.list('l');
        for (let n = 0; !fs.existsSync(args[1]); n++) {
          try {
            db.transaction(() => { list.push(args[2] + ':' + n); block(n % 7); });
            say(args[2] + ':' + n);
          } catch (error) { if (error.code !== 'LOCKED') throw error; }
        }`,
          [file, stop, i],
        );
      });
      for (const writer of writers) await writer.printed('\n');
      for (const length of [300, 4200, 900]) {
        const paused = writers.filter((_, i) => i === 3 || random(2) === 1);
        for (const { child } of paused) child.kill('SIGSTOP');
        await sleep(length);
        for (const { child } of paused) child.kill('SIGCONT');
        await sleep(100 + random(200));
      }
      fs.writeFileSync(stop, '');
      await Promise.all(writers.map((writer) => writer.finished()));
      expect([...open(file).list('l')].sort()).toEqual(
        writers.flatMap((writer) => writer.lines()).sort(),
      );
    },
  );

  const HOLD = `${HELPERS} const db = new Database(args[0], { busyTimeout: 60_000 });
    const [list, volatile] = [db.list('l'), db.list(args[2], { persist: false, defaults: [1] })];
    db.transaction(() => { list.push(args[2]); say('holding'); until(args[1]); });
    say([...volatile]);`;

  test('a holder on this host that is stopped keeps its transaction and its volatile tables', async () => {
    const [file, go] = [tempFile(), tempFile()];
    const holder = start(HOLD, [file, go, 'holder']);
    await holder.printed('holding');
    holder.child.kill('SIGSTOP');
    expect(codeOf(() => open(file, { busyTimeout: 4200 }))).toBe('LOCKED');
    fs.writeFileSync(go, '');
    holder.child.kill('SIGCONT');
    expect(await holder.finished()).toBe('holding\n1');
  });

  test.runIf(hasProc)(
    'a holder that is displaced while it looks at the files for a commit overwrites no one',
    async () => {
      const file = tempFile();
      const holder = start(
        `${ELSEWHERE} ${HELPERS} const list = new Database(args[0]).list('l');
      list.push('first');
      block(5);
      const { statSync } = fs;
      fs.statSync = (path, ...rest) => {
        if (path.endsWith('-wal')) { fs.statSync = statSync; say('stopping'); process.kill(process.pid, 'SIGSTOP'); }
        return statSync(path, ...rest);
      };
      try { list.push('late'); } catch (error) { say(error.code); }`,
        [file],
      );
      await holder.printed('stopping');
      const taker = start(
        `${HELPERS} const list = new Database(args[0], { busyTimeout: 60_000 }).list('l');
      list.push('a'); list.push('b'); say('stored'); until('never');`,
        [file],
      );
      await taker.printed('stored');
      await taker.kill();
      holder.child.kill('SIGCONT');
      expect([await holder.finished(), ...open(file).list('l')]).toEqual([
        'stopping\nLOCKED',
        'first',
        'a',
        'b',
      ]);
    },
  );

  test('a waiter that slept too, and wakes first, starts to watch again', async () => {
    const [file, go] = [tempFile(), tempFile()];
    const holder = start(ELSEWHERE + HOLD, [file, go, 'holder']);
    await holder.printed('holding');
    const waiter = start(HOLD, [file, go, 'waiter']);
    await expect.poll(() => fs.readdirSync(`${file}-shm`).join()).toContain('wait.');
    await sleep(100);
    for (const { child } of [holder, waiter]) child.kill('SIGSTOP');
    await sleep(4000);
    for (const { child } of [waiter, holder]) {
      child.kill('SIGCONT');
      await sleep(200);
    }
    fs.writeFileSync(go, '');
    expect(await Promise.all([holder.finished(), waiter.finished()])).toEqual([
      'holding\n1',
      'holding\n1',
    ]);
  });

  test.runIf(hasProc)(
    'short tries add up to a take-over from another container, whose volatile tables then go',
    async () => {
      const file = tempFile();
      const holder = start(ELSEWHERE + HOLD, [file, 'never', 'holder']);
      await holder.printed('holding');
      await holder.kill();
      const names = () =>
        open(file, { busyTimeout: 100 })
          .collections()
          .map(({ name }) => name);
      expect(codeOf(names)).toBe('LOCKED');
      await expect.poll(names, { timeout: 30_000 }).toEqual(['l']);
    },
  );
});
