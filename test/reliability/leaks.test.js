import fs from 'node:fs';
import { expect, test } from 'vitest';
import { tempFile } from '../support/files.js';
import { BUILD, run } from '../support/programs.js';

test('thousands of opens, failing writes and closes leak no memory, stack or file handles', () => {
  const program = `let instance;
    const Real = WebAssembly.Instance;
    WebAssembly.Instance = function (...given) { const made = new Real(...given); instance ??= made; return made; };
    const measure = async (rounds) => {
      for (let i = 0; i < rounds; i++) {
        const db = new Database(args[0], { synchronous: 'off' });
        try { db.transaction(() => db.dict('d').set(1, 1).set(2, () => {})); } catch {}
        try { new Database(args[2], { readOnly: true }); } catch {}
        await db.close();
      }
      const dict = new PDict();
      for (let i = 0; i < rounds * 100; i++) dict.set(i % 10, 'é' + i).get(i % 7);
      await new Promise((resolve) => setTimeout(resolve, 200));
      gc();
      const memory = Object.values(instance.exports).find((each) => each instanceof WebAssembly.Memory);
      return [memory.buffer.byteLength, fs.readdirSync('/proc/self/fd').length, process.memoryUsage().heapUsed];
    };
    // With a file open, the lock thread and its handles stay. The first rounds are for V8 to compile.
    new Database(args[0] + '.other');
    say(JSON.stringify([await measure(500), await measure(args[1])]));`;
  const rounds = process.env.FULL ? 5000 : 1000;
  const printed = run(program, [tempFile(), rounds, notes()], {
    flags: ['--expose-gc'],
  });
  const [[wasm, handles, heap], after] = JSON.parse(printed);
  expect(after.slice(0, 2)).toEqual([wasm, handles]);
  expect(after[2] - heap).toBeLessThan(1_000_000);
});

function notes() {
  const file = tempFile('notes.txt');
  fs.writeFileSync(file, 'not a database');
  return file;
}

const RELOAD = `const load = () => { for (const name of Object.keys(require.cache)) delete require.cache[name]; return require(args[1]); };`;

test.runIf(process.platform === 'linux')(
  'a module that is loaded again and again leaves no thread or listener',
  () => {
    const program = `${RELOAD}
    const { emit } = process;
    const count = () => [fs.readdirSync('/proc/self/task').length, process.listenerCount('exit'), process.emit === emit].join();
    await fs.promises.stat(args[0] + '/..').catch(() => {});
    const before = count();
    for (let i = 0; i < 6; i++) {
      const { Database, persistent } = load();
      const db = new Database(args[0]);
      persistent([], db, 'l').push({ i });
      await db.close();
    }
    for (let i = 0; i < 100 && count() !== before; i++) await new Promise((resolve) => setTimeout(resolve, 100));
    say(count() === before);`;
    expect(run(program, [tempFile(), BUILD])).toBe('true');
  },
);

test('a database in memory is freed though it has listeners', () => {
  const program = `const references = [
      () => new PDict({ connection: ':memory:' }),
      () => new PDict({ connection: ':memory:', persist: false }),
      () => new Database(':memory:').dict('d', { reads: 'tracked' }),
      () => new PDict({ connection: ':memory:' }).merge([[0, 'x'.repeat(2e6)]]),
    ].map((make) => {
      const dict = make().set(1, {});
      dict.subscribe(() => dict.size);
      return new WeakRef(dict.database);
    });
    for (let i = 0; i < 5; i++) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
    say(references.map((each) => each.deref() === undefined));`;
  expect(run(program, [], { flags: ['--expose-gc'] })).toBe('true,true,true,true');
});

test('two copies of the package share a file, and say why they cannot share more', () => {
  const program = `${RELOAD}
    const other = load();
    const [a, b] = [Database, other.Database].map((Class) => new Class(args[0], { busyTimeout: Infinity }));
    for (let i = 0; i < 20; i++) [a, b][i % 2].list('l').push(i);
    say(a.list('l').length);
    for (const misuse of [() => a.transaction(() => b.list('l').length), () => new other.PList({ connection: a, tableName: 'l' }), () => new other.Database(a)])
      try { misuse(); } catch (error) { say(/another copy of sqlite-collections/.test(error.message)); }`;
  expect(run(program, [tempFile(), BUILD])).toBe('20\ntrue\ntrue\ntrue');
});
