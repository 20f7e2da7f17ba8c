import fs from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tempFolder, writeIn } from '../support/files.js';
import { command, installPacked } from '../support/packed.js';
import { ROOT } from '../support/programs.js';
import { inModules, RUNTIMES } from './runtimes.js';

const IMPORT = `import { PDict } from 'sqlite-collections';`;
const REQUIRE = `const { PDict } = require('sqlite-collections');`;
const STORE = `const runs = new PDict({ connection: process.env.FILE, tableName: 'runs' });
  const value = { at: new Date(1), map: new Map([[1, Uint8Array.of(2)]]), text: 'é'.repeat(99) };
  runs.set([runs.size], value);`;
// Stores, lets a child of the same runtime in while blocked, and is killed.
const JOB = `${STORE}
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const [again, ...flags] = JSON.parse(process.env.AGAIN);
  if (again) spawnSync(again, flags, { env: { ...process.env, AGAIN: '[]' } });
  process.getBuiltinModule('node:fs').writeFileSync(process.env.FILE + '.size', String(runs.size));
  if (again) process.kill(process.pid, 'SIGKILL');`;
const TEST = `test('stores', () => { ${STORE}
  expect(runs.get([runs.size - 1])).toStrictEqual(value);
  return runs.database.close();
});`;

let app;
beforeAll(() => (app = installPacked()));
afterAll(() => fs.rmSync(app, { recursive: true }));

const write = (name, text) => writeIn(app, name, text);

function expectMainJob(argv) {
  const FILE = join(tempFolder(), 'app.db');
  Object.assign(process.env, { FILE, AGAIN: JSON.stringify(argv) });
  expect(() => command(app, ...argv)).toThrow();
  expect(fs.readFileSync(`${FILE}.size`, 'utf8')).toBe('2');
  process.env.AGAIN = '[]';
  command(app, ...argv);
  expect(fs.readFileSync(`${FILE}.size`, 'utf8')).toBe('3');
  expect(fs.readdirSync(join(FILE, '..'))).toEqual(['app.db', 'app.db.size']);
}

test.each(Object.keys(RUNTIMES))('the packed package does the main job in %s', (runtime) => {
  expectMainJob([...RUNTIMES[runtime], write('job.mjs', IMPORT + JOB)]);
  expectMainJob([...RUNTIMES[runtime], write('job.cjs', REQUIRE + JOB)]);
});

test('it does under tsx', () => {
  expectMainJob([process.execPath, inModules('tsx/dist/cli.mjs'), write('job.ts', IMPORT + JOB)]);
});

test.each(['cjs', 'esm'])('it does when esbuild bundles it into one %s file', (format) => {
  const outfile = join(tempFolder(), format === 'cjs' ? 'job.cjs' : 'job.mjs');
  const entryPoints = [write('entry.mjs', IMPORT + JOB)];
  buildSync({ entryPoints, outfile, format, bundle: true, platform: 'node', minify: true });
  expectMainJob([process.execPath, outfile]);
});

const jest = (...flags) => [inModules('jest/bin/jest.js'), 'jest.test.js', ...flags];
test.each([
  ['Jest', jest()],
  ['Jest with jsdom', jest(`--env=${inModules('jest-environment-jsdom/build/index.js')}`)],
  ['Vitest', [`${ROOT}node_modules/vitest/vitest.mjs`, 'run', '--globals', 'vitest.test.mjs']],
])('it works in tests under %s', (_name, argv) => {
  write('jest.test.js', REQUIRE + TEST);
  write('vitest.test.mjs', IMPORT + TEST);
  process.env.FILE = join(tempFolder(), 'app.db');
  command(app, process.execPath, ...argv);
  const count = `${REQUIRE} console.log(new PDict({ connection: process.env.FILE, tableName: 'runs' }).size)`;
  expect(command(app, process.execPath, '-e', count)).toBe('1');
});

test("a closed database passes Jest's check for leaks", () => {
  const body = `test('leak', async () => {
    const db = new Database(process.env.FILE);
    db.dict('d', { reads: 'tracked' }).set(1, {});
    await db.close();
  });`;
  write('leak.test.js', `const { Database } = require('sqlite-collections'); ${body}`);
  process.env.FILE = join(tempFolder(), 'app.db');
  const argv = [inModules('jest/bin/jest.js'), 'leak.test.js', '--detectLeaks', '--json'];
  expect(JSON.parse(command(app, process.execPath, ...argv)).success).toBe(true);
});

test("the libraries' own types are accepted as a connection", () => {
  const usage = `import Better from 'better-sqlite3';
    import type { Database as SqlJs } from 'sql.js';
    import { DatabaseSync } from 'node:sqlite';
    import type { Database as BunDatabase } from 'bun:sqlite';
    import type { DurableObjectStorage } from '@cloudflare/workers-types/index';
    import { Database } from '../../dist/index.js';
    declare const others: [SqlJs, BunDatabase, DurableObjectStorage];
    for (const each of [new Better(''), new DatabaseSync(''), ...others]) new Database(each);`;
  const folder = inModules('..');
  const file = join(folder, 'usage.tmp.ts');
  fs.writeFileSync(file, usage);
  try {
    const flags =
      '--ignoreConfig --noEmit --strict --skipLibCheck --module preserve --types node,bun-types';
    const tsc = `${ROOT}node_modules/typescript/bin/tsc`;
    expect(command(folder, process.execPath, tsc, ...flags.split(' '), file)).toBe('');
  } finally {
    fs.rmSync(file);
  }
});
