import fs from 'node:fs';
import { expect, test } from 'vitest';
import { tempFile } from '../support/files.js';
import { run } from '../support/programs.js';

const OPEN = `const list = new PList(['kept'], { connection: args[0], tableName: 'l' });
  const outcome = (action) => { try { action(); return 'stored'; } catch (error) { return error.code ?? error.name; } };`;

test('values of 100 MB work', () => {
  const program = `${OPEN} const text = 'é'.repeat(5e7), bytes = Buffer.alloc(1e8, 7);
    list.push(text, bytes);
    say([list[1] === text, bytes.equals(list[2])]);`;
  expect(run(program, [tempFile()])).toBe('true,true');
});

test('past a limit, the refusal needs little memory and changes nothing', () => {
  const file = tempFile();
  const program = `${OPEN} const text = 'x'.repeat(1e6), bytes = new Uint8Array(2 ** 28 + 1);
    say([
      () => list.push(Array(1000).fill(text)),
      () => list.push([new Date(), ...Array(1000).fill(text)]),
      () => list.push(bytes),
      () => list.push({ bytes }),
      () => new PSet().add(Array(1000).fill(text)),
      () => (list.length = 2 ** 32 - 1),
      () => list.repeat(1e12),
      () => PList.from({ length: 1e12 }),
    ].map(outcome));
    say(list);`;
  const printed = run(program, [file], { flags: ['--max-old-space-size=64'] });
  expect(printed).toBe(`${[...Array(5).fill('TOO_BIG'), ...Array(3).fill('RangeError')]}\nkept`);
  expect(fs.statSync(file).size).toBeLessThan(50_000);
});

test('the engine works on after its memory has run out', () => {
  // 48 MB of wasm memory: these sizes fail while binding, inside SQLite, and while reading.
  const program = `${OPEN} const seen = new Set();
    for (let megabytes = 60; megabytes > 0; megabytes -= 4) {
      const before = list.length;
      const result = outcome(() => list.push('x'.repeat(megabytes * 1e6)));
      seen.add(result);
      if (list.length !== before + (result === 'stored')) say('wrong length');
      if (result === 'stored') seen.add(outcome(() => list[1].length === megabytes * 1e6 || say('wrong value')));
      list.length = 1;
    }
    say([...seen, list.push('after'), list]);`;
  const printed = run(program, [tempFile()], { flags: ['--wasm-max-mem-pages=768'] });
  expect(printed).toBe('TOO_BIG,stored,2,kept,after');
});
