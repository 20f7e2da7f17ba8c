import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import Better from 'better-sqlite3';
import { buildSync } from 'esbuild';
import { Miniflare } from 'miniflare';
import { Database, PList } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { open, tempFile, tempFolder } from '../support/files.js';
import { installPacked } from '../support/packed.js';
import { ROOT, run } from '../support/programs.js';
import { range } from '../support/random.js';
import { CONNECTIONS } from './connections.js';
import { inModules, RUNTIMES } from './runtimes.js';

const BORROWED = [
  ['this Node', 'sql.js'],
  ['this Node', 'better-sqlite3'],
  ['Node 22', 'node:sqlite'],
  ['Node 26', 'node:sqlite'],
  ['Deno', 'node:sqlite'],
  ['Bun', 'bun:sqlite'],
];
const BUILT_IN = ['Node 22', 'Node 26', 'Bun', 'Deno'].map((runtime) => [
  runtime,
  'the built-in engine',
]);

async function runIn(runtime, ...args) {
  const [command, ...flags] = RUNTIMES[runtime];
  const script = `${ROOT}test/package/run-driver.js`;
  return JSON.parse((await promisify(execFile)(command, [...flags, script, ...args])).stdout);
}

async function inWorkerd(path, folder) {
  const entryPoints = [`${ROOT}test/package/worker.js`];
  const conditions = ['workerd', 'worker', 'browser'];
  const app = installPacked();
  const options = { entryPoints, conditions, nodePaths: [join(app, 'node_modules')] };
  const built = buildSync({ ...options, bundle: true, format: 'esm', write: false });
  fs.rmSync(app, { recursive: true });
  const workerd = new Miniflare({
    modules: [{ type: 'ESModule', path: 'worker.js', contents: built.outputFiles[0].text }],
    compatibilityDate: '2025-01-01',
    durableObjects: { HOST: { className: 'Host', useSQLite: true } },
    durableObjectsPersist: folder,
    cf: false,
  });
  try {
    const text = await (await workerd.dispatchFetch(`http://localhost/${path}`)).text();
    return /^[[\d]/.test(text) ? JSON.parse(text) : [text];
  } finally {
    await workerd.dispose();
  }
}

function expectAllOk(results) {
  expect(results.filter((result) => result !== 'ok').join('\n\n')).toBe('');
  expect(results.length).toBeGreaterThan(15);
}

test.each([...BORROWED, ...BUILT_IN])('the suite passes in %s on %s', async (runtime, driver) => {
  expectAllOk(await runIn(runtime, driver, 'suite', tempFolder()));
});

test('the suite passes in workerd on Durable Object storage, with no wasm', async () => {
  expectAllOk(await inWorkerd('suite', tempFolder()));
});

test('a file written through any driver opens through every other', async () => {
  const folder = tempFolder();
  let visits = await inWorkerd('visit', folder);
  const name = fs
    .readdirSync(folder, { recursive: true })
    .find((each) => /[\da-f]{64}\.sqlite$/.test(each));
  // The built-in engine comes first, and moves workerd's WAL into the file for sql.js.
  const drivers = [BUILT_IN[0], ...BORROWED];
  for (const [runtime, driver] of [...drivers, ...drivers]) {
    expect(await runIn(runtime, driver, 'visit', join(folder, name))).toBe(`${++visits}`);
  }
  expect(await inWorkerd('visit', folder)).toBe(16);
});

test('processes with native connections of different libraries lose no increment', async () => {
  const file = tempFile();
  new Better(file).exec('PRAGMA journal_mode = WAL').close();
  await Promise.all(BORROWED.slice(1).map((pair) => runIn(...pair, 'count', file)));
  expect(open(file).dict('d').get('n')).toBe(1000);
});

test("the app's export() of its sql.js database does not break ours", async () => {
  const { connection } = (await CONNECTIONS['sql.js']())(tempFile());
  const list = new PList([0], { connection, tableName: 'l' });
  for (const i of range(3))
    expect([list.push(i), open(connection.export()).list('l').length]).toEqual([i + 2, i + 2]);
});

test('a native connection migrates and backs up, with its own tables and version', async () => {
  const [connection, target] = [new Better(tempFile()), tempFile()];
  connection.exec('PRAGMA journal_mode = WAL; PRAGMA user_version = 7; CREATE TABLE theirs (x)');
  const db = open(connection);
  await db.migrate([(db) => db.list('l').push(1)]);
  db.list('v', { persist: false }).push(2);
  await db.backup(target);
  const copy = new Better(target);
  expect(new Database(copy).collections()).toEqual([{ name: 'l', kind: 'list', size: 1 }]);
  expect(copy.prepare('SELECT * FROM theirs').all()).toEqual([]);
  expect(copy.pragma('user_version', { simple: true })).toBe(7);
});

test("reads work inside better-sqlite3's iterators, and with its safe integers", () => {
  const connection = new Better(':memory:').defaultSafeIntegers(true);
  const dict = new Database(connection).dict('d', { defaults: [[1, 'one']] });
  const found = Array.from(connection.prepare('SELECT 1').iterate(), () => [...dict]);
  expect(found).toEqual([[[1, 'one']]]);
});

test('a volatile table of a dead process is removed at the next open', () => {
  const file = tempFile();
  const program = `new Database(new (require(args[1]))(args[0])).list('v', { persist: false });`;
  run(program, [file, inModules('better-sqlite3')]);
  const connection = new Better(file);
  const hasTable = () => connection.prepare(`SELECT 1 FROM sqlite_master WHERE name = 'v'`).get();
  expect(hasTable()).toBeDefined();
  expect([new Database(connection).collections(), hasTable()]).toEqual([[], undefined]);
});
