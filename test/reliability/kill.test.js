import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Database } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { hasShell, shell, tempFile } from '../support/files.js';
import { follow, run } from '../support/programs.js';
import { seeded } from '../support/random.js';
import { collectionsOf, doStep, newModel, snapshot } from './workload.js';

const KILLS = process.env.FULL ? 1000 : 15;
const WRITER = fileURLToPath(new URL('writer.js', import.meta.url));

/** Reads a copy, so that the next writer has the recovery to do, and can be killed in it. */
async function contentsOf(file, copy) {
  for (const part of ['', '-wal']) {
    fs.rmSync(copy + part, { force: true });
    if (fs.existsSync(file + part)) fs.writeFileSync(copy + part, fs.readFileSync(file + part));
  }
  const db = new Database(copy, { synchronous: 'off' });
  const contents = snapshot(collectionsOf(db));
  await db.close();
  if (hasShell) expect(shell(copy, 'pragma integrity_check')).toBe('ok');
  return contents;
}

test(`after each of ${KILLS} kills, every step that returned is there, and the next is whole or absent`, async () => {
  const [file, copy] = [tempFile(), tempFile()];
  const random = seeded(1);
  const model = newModel();
  let next = 0;
  for (let kill = 0; kill < KILLS; kill++) {
    const writer = follow(spawn(process.execPath, [WRITER, file, next]));
    await writer.printed('opening');
    if (kill % 3 > 0) await writer.printed(`\n${next}\n`);
    await sleep(random(kill % 3 === 2 ? 200 : 50));
    expect([await writer.kill(), writer.errors()]).toEqual([[null, 'SIGKILL'], '']);

    for (const _ of writer.lines().slice(1)) doStep(next++, model);
    const found = await contentsOf(file, copy);
    if (found !== snapshot(model)) doStep(next++, model);
    expect(found === snapshot(model), `the contents after kill ${kill}`).toBe(true);
  }
  expect(next).toBeGreaterThan(KILLS);
});

test('a kill just after the WAL is removed at close loses nothing, and draws no warning', () => {
  const file = tempFile();
  const program = `const db = new Database(args[0]);
    db.list('l').push(1);
    const { unlinkSync } = fs;
    fs.unlinkSync = (path) => {
      unlinkSync(path);
      if (path.endsWith('-wal')) process.kill(process.pid, 'SIGKILL');
    };
    await db.close();`;
  run(program, [file], { expectSignal: 'SIGKILL' });
  expect(run(`console.warn = say; say(new Database(args[0]).list('l'))`, [file])).toBe('1');
});
