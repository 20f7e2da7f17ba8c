import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { codeOf, open, tempFile, thrownBy } from '../support/files.js';
import { follow, hasProc, run, scriptOf, start } from '../support/programs.js';
import { range, seeded } from '../support/random.js';

const OPEN = `const db = new Database(args[0], { busyTimeout: 60_000 }); const list = db.list('l');
  const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const until = (path) => { while (!fs.existsSync(path)) block(5); };`;
const HOLD = `${OPEN} list.push('kept'); db.transaction(() => { list.push('open'); say('holding'); until(args[1]); });`;
const tickets = (file) => fs.readdirSync(`${file}-shm`).filter((name) => name.startsWith('wait.'));

describe('handing the lock over', () => {
  test('a holder that is blocked gives way, and then sees every kind of change', () => {
    const file = tempFile();
    const db = open(file);
    const [list, dict, set, quiet] = [db.list('l'), db.dict('d'), db.set('s'), db.set('quiet')];
    list.push('a', 'b', 'c');
    dict.set(1, 'old').set(2, 'old');
    const heard = [];
    for (const each of [list, dict, set, quiet]) each.subscribe(() => heard.push(each.tableName));
    const [items, entries] = [list.values(), dict.entries()];
    expect([items.next().value, items.next().value, entries.next().value]).toHaveLength(3);

    run(
      `${OPEN} list[2] = 'x'; list.rename('m'); db.dict('d').set(2, 'new').set(3, 0); db.set('s').drop();`,
      [file],
    );
    expect([dict.size, heard]).toEqual([3, ['m', 'd', 's']]);
    expect([[...items], [...entries].flat(), codeOf(() => set.size)]).toEqual([
      ['x'],
      [2, 'new', 3, 0],
      'CLOSED',
    ]);
  });

  test.each([
    ['in a long loop of calls', `for (;;) list[0] = 'busy';`],
    ['idle', 'setInterval(() => {}, 1000);'],
  ])('a holder that is %s gives way to a writer and to a reader', async (_name, rest) => {
    const file = tempFile();
    await start(`${OPEN} list.push('busy'); say('ready'); ${rest}`, [file]).printed('ready');
    const reader = open(file, { readOnly: true }).list('l');
    for (const length of [2, 3]) {
      run(`${OPEN} list.push('other')`, [file]);
      expect(reader.length).toBe(length);
    }
  });

  test('where threads are forbidden, a holder gives way when its event loop turns', async () => {
    const file = tempFile();
    const noThreads = `require('node:worker_threads').Worker = function () { say('refused'); throw new Error(); };`;
    const holder = start(
      `${noThreads} ${OPEN} list.push(1); say('ready'); setInterval(() => {}, 1000);`,
      [file],
    );
    await holder.printed('refused\nready');
    expect(open(file).list('l').push(2)).toBe(2);
  });

  test('the WAL stays small when each turn makes a single write', async () => {
    const [file, go] = [tempFile(), tempFile()];
    const list = open(file).list('l');
    const other = start(
      `${OPEN} for (let i = 0; ; i++) { until(args[1] + i); say('read ' + list.length); }`,
      [file, go],
    );
    for (const i of range(30)) {
      list.push('x'.repeat(1e6));
      fs.writeFileSync(go + i, '');
      await other.printed(`read ${i + 1}\n`);
    }
    expect(fs.statSync(`${file}-wal`).size).toBeLessThan(6e6);
  });

  test('waiters are served in order, and one that gives up names the holder', async () => {
    const [file, go] = [tempFile(), tempFile()];
    const list = open(file, { busyTimeout: 100 }).list('l');
    const waiters = range(3).map((i) =>
      start(`${OPEN} say('open'); until(args[1] + args[2]); list.push(args[2]);`, [file, go, i]),
    );
    for (const waiter of waiters) await waiter.printed('open');
    const holder = start(HOLD, [file, go]);
    await holder.printed('holding');
    for (const [queued, i] of [2, 0, 1].entries()) {
      fs.writeFileSync(go + i, '');
      await expect.poll(() => tickets(file).length).toBe(queued + 1);
    }
    const error = thrownBy(() => list.length);
    expect([error.code, error.message]).toEqual([
      'LOCKED',
      expect.stringContaining(`process ${holder.child.pid}`),
    ]);
    fs.writeFileSync(go, '');
    await Promise.all([holder, ...waiters].map((program) => program.finished()));
    expect([...list]).toEqual(['kept', 'open', 2, 0, 1]);
  });

  test('8 processes that each add 500 to one counter make 4,000', async () => {
    const file = tempFile();
    const program = `${OPEN} const dict = db.dict('d');
      list.push('here');
      while (list.length < 8) block(20);
      for (let i = 0; i < 500; i++) dict.modify('n', (n = 0) => (block(0.05), n + 1));`;
    await Promise.all(range(8).map(() => start(program, [file]).finished()));
    expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
    expect(open(file).dict('d').get('n')).toBe(4000);
  });

  test('four workers record each job exactly once, while some of them are killed', async () => {
    const [file, jobs] = [tempFile(), process.env.FULL ? 10_000 : 1500];
    const db = open(file, { busyTimeout: 60_000 });
    db.list('l').extend(range(jobs));
    const program = `${OPEN} const done = db.list('done'); say('working');
      while (db.transaction(() => list.length > 0 && done.push(list.shift()) && block(1)));`;
    const random = seeded(1);
    const workers = range(4).map(() => start(program, [file]));
    for (let kills = 0; kills < jobs / 250; kills++) {
      const victim = random(4);
      await workers[victim].printed('working');
      await sleep(random(50));
      await workers[victim].kill();
      workers[victim] = start(program, [file]);
    }
    await Promise.all(workers.map((worker) => worker.finished()));
    expect([...db.list('done')]).toEqual(range(jobs));
  });

  test.runIf(process.getuid?.() === 0)(
    'a reader that may not write the folder works only while no writer is there',
    async () => {
      const [file, go] = [tempFile(), tempFile()];
      run(`${OPEN} list.push(1)`, [file]);
      for (const path of [file, go]) fs.chmodSync(dirname(path), 0o755);
      const reader = start(
        `new Database(':memory:'); process.setuid(65534);
      const list = new Database(args[0], { readOnly: true, busyTimeout: 50 }).list('l');
      for (const turn of [0, 1, 2]) {
        while (turn && !fs.existsSync(args[1] + turn)) await new Promise((r) => setTimeout(r, 5));
        try { say(turn + ':' + list.length); } catch (error) { say(turn + ':' + error.code); }
      }`,
        [file, go],
      );
      await reader.printed('0:');
      const db = open(file);
      db.list('l').push(2);
      fs.writeFileSync(go + 1, '');
      await reader.printed('1:');
      await db.close();
      fs.writeFileSync(go + 2, '');
      expect(await reader.finished()).toBe('0:1\n1:LOCKED\n2:2');
    },
  );
});

describe('taking over', () => {
  async function leftovers() {
    const file = tempFile();
    const holder = start(HOLD, [file, 'never']);
    await holder.printed('holding');
    return { file, holder };
  }

  test('from a dead holder that its parent has not yet waited for', async () => {
    const { file, holder } = await leftovers();
    holder.child.kill('SIGKILL');
    expect([...open(file, { busyTimeout: hasProc ? 2000 : 3400 }).list('l')]).toEqual(['kept']);
  });

  test('from a dead holder whose PID is in use again', async () => {
    const { file, holder } = await leftovers();
    await holder.kill();
    const held = `${file}-shm/held`;
    const [name] = fs.readdirSync(held);
    const reused = name.replace(/^\d+-\d+/, `${process.ppid}-${hasProc ? process.ppid : 0}`);
    fs.renameSync(join(held, name), join(held, reused));
    fs.writeFileSync(`${file}-shm/member.${reused}`, '');
    expect([...open(file, { busyTimeout: hasProc ? 0 : 20_000 }).list('l')]).toEqual(['kept']);
  });

  test('from a terminated worker thread', async () => {
    const file = tempFile();
    const body = `${OPEN} list.push('kept');
      db.transaction(() => { list.push('open'); require('node:worker_threads').parentPort.postMessage(1); for (;;); });`;
    const worker = new Worker(scriptOf(body, [file]), { eval: true });
    await once(worker, 'message');
    await worker.terminate();
    expect([...open(file, { busyTimeout: hasProc ? 2000 : 20_000 }).list('l')]).toEqual(['kept']);
  });

  test('by several at once', async () => {
    const { file, holder } = await leftovers();
    const takers = range(4).map(() =>
      start(`${OPEN} list.modify(0, (text) => (block(20), text + '!'))`, [file]),
    );
    await expect.poll(() => tickets(file).length).toBe(4);
    await holder.kill();
    await Promise.all(takers.map((taker) => taker.finished()));
    expect([...open(file).list('l')]).toEqual(['kept!!!!']);
  });

  const CONTAINER = ['--pid', '--fork', '--mount-proc', '--kill-child'];
  const inContainer = (body, args) =>
    follow(spawn('unshare', [...CONTAINER, process.execPath, '-e', scriptOf(body, args)]));

  describe.runIf(spawnSync('unshare', [...CONTAINER, 'true']).status === 0)(
    'across containers',
    () => {
      test('not from a live holder, however long its transaction, but from a dead one', async () => {
        const file = tempFile();
        const holder = inContainer(HOLD, [file, 'never']);
        await holder.printed('holding');
        expect(codeOf(() => open(file, { busyTimeout: 4200 }))).toBe('LOCKED');
        await holder.kill();
        expect(await inContainer(`${OPEN} say(list)`, [file]).finished()).toBe('kept');
      });

      test('a holder that was paused and displaced does not write until it has locked anew', async () => {
        const [file, go] = [tempFile(), tempFile()];
        const holder = inContainer(
          `try { ${HOLD} } catch (error) { say(error.code); } ${OPEN} list.push('later');`,
          [file, go],
        );
        await holder.printed('holding');
        const { pid } = holder.child;
        const inner = parseInt(await readFile(`/proc/${pid}/task/${pid}/children`, 'utf8'));
        process.kill(inner, 'SIGSTOP');
        const list = open(file, { busyTimeout: 20_000 }).list('l');
        list.push('taker');
        fs.writeFileSync(go, '');
        process.kill(inner, 'SIGCONT');
        expect(await holder.finished()).toBe('holding\nLOCKED');
        expect([...list]).toEqual(['kept', 'taker', 'later']);
      });
    },
  );
});
