import fs from 'node:fs';
import { expect, test } from 'vitest';
import { tempFile } from '../support/files.js';
import { run } from '../support/programs.js';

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
    say(JSON.stringify([await measure(100), await measure(args[1])]));`;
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
