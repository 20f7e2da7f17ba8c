// What the package bundles and loads, against what package.json declares.
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tempFolder, writeIn } from '../support/files.js';
import { command, installPacked, LOCKED, MANIFEST } from '../support/packed.js';
import { ROOT } from '../support/programs.js';
import { inModules, RUNTIMES } from './runtimes.js';

const { dependencies, peerDependencies } = MANIFEST;
const DIST = `${ROOT}dist/`;
const FOR_BUNDLERS = 'browser/server-for-bundlers.js';

let app;
beforeAll(() => (app = installPacked()));
afterAll(() => fs.rmSync(app, { recursive: true }));

const write = (name, text) => writeIn(app, name, text);

/** The build writes a notice for each package that it took a file from. */
const notices = fs.readFileSync(`${DIST}THIRD-PARTY-NOTICES.txt`, 'utf8').split(/^#{72}\n\n/m);
const titles = notices.map((notice) => notice.split('\n')[0]);
const bundled = Object.fromEntries(
  titles.filter((title) => !title.endsWith(', in sql.js')).map((title) => title.split(' ')),
);

/** The packages that these files of dist/ import or require, without the optional peers. */
function importedBy(pattern) {
  const entryPoints = fs
    .readdirSync(DIST, { recursive: true })
    .filter((name) => /\.c?js$/.test(name) && pattern.test(name))
    .map((name) => DIST + name);
  const options = { bundle: true, external: ['*'], format: 'esm', write: false, metafile: true };
  const { outputs } = buildSync({
    ...options,
    entryPoints: entryPoints.map((path, i) => ({ in: path, out: String(i) })),
    outdir: 'unwritten',
    logLevel: 'error',
  }).metafile;
  const names = Object.values(outputs)
    .flatMap(({ imports }) => imports.map(({ path }) => path))
    .filter((path) => path[0] !== '.' && !isBuiltin(path))
    .map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0])
    .filter((name) => !(name in peerDependencies));
  return [...new Set(names)].sort();
}

test('it declares exactly what it bundles or imports', () => {
  const used = new Set([...Object.keys(bundled), ...importedBy(/./)]);
  expect([...used].sort()).toEqual(Object.keys(dependencies).sort());
});

test('what Node loads has a range from the tested version, and the rest is pinned to its copy', () => {
  const expected = { ...bundled };
  for (const name of importedBy(/^node\//))
    expected[name] = `^${LOCKED[`node_modules/${name}`].version}`;
  expect(dependencies).toEqual(expected);
});

test('the main entry and the files for browsers import no package', () => {
  expect(importedBy(/^node\/(index|core|library|embedded-wasm)\./)).toEqual([]);
  expect(importedBy(new RegExp(`^(?!node/|${FOR_BUNDLERS})`))).toEqual([]);
});

test('a server that is bundled for Workers has the Hono and the Valibot of the app', () => {
  const stdin = { contents: `export * from 'sqlite-collections/server';`, resolveDir: app };
  const options = { conditions: ['workerd', 'worker', 'browser'], format: 'esm', bundle: true };
  const { inputs } = buildSync({ ...options, stdin, write: false, metafile: true }).metafile;
  for (const part of [FOR_BUNDLERS, 'node_modules/hono/', 'node_modules/valibot/'])
    expect(Object.keys(inputs).join()).toContain(part);
});

test('each dependency is explained, and what is compiled into sql.js has its notice', () => {
  const page = fs.readFileSync(`${ROOT}docs/dependencies.md`, 'utf8');
  expect(Object.keys(dependencies).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
  for (const [title, words] of [
    ['SQLite', 'The author disclaims copyright'],
    ['Emscripten', 'Emscripten authors'],
    ['musl', 'Rich Felker'],
  ])
    expect(notices[titles.indexOf(`${title}, in sql.js`)]).toContain(words);
});

// These reach every dependency of the optional entries.
const REQUIRES = `const { createCachedFetch } = require('sqlite-collections/cache');
  const { createHandler } = require('sqlite-collections/server');
  const { openStore } = require('sqlite-collections/store');`;
const IMPORTS = REQUIRES.replace(/const (.*) = require\((.*)\)/g, 'import $1 from $2');
const JOB = `async function job() {
    const store = await openStore(':memory:');
    const handler = createHandler(store);
    const api = await handler(new Request('http://localhost/api/openapi.json'));
    const fetch = async () => new Response('', { headers: { 'cache-control': 'max-age=60' } });
    const cached = createCachedFetch({ store: ':memory:', fetch });
    await (await cached('http://localhost/')).text();
    const again = await cached('http://localhost/');
    await store.close();
    return [api.status, again.fromCache].join();
  }`;
const PRINT = `${JOB} job().then(console.log);`;
const DONE = '200,true';

test.each(Object.keys(RUNTIMES))('the optional entries find their dependencies in %s', (name) => {
  expect(command(app, ...RUNTIMES[name], write('job.mjs', IMPORTS + PRINT))).toBe(DONE);
});

test('they and the command require no ES module, which Node cannot do before 20.19', () => {
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const node = (...args) => command(app, process.execPath, ...flags, ...args);
  expect(node(write('job.cjs', REQUIRES + PRINT))).toBe(DONE);
  const cli = join('node_modules/sqlite-collections', MANIFEST.bin['sqlite-collections']);
  expect(node(cli, '--version')).toBe(MANIFEST.version);
});

test.each(['cjs', 'esm'])('they work when esbuild bundles them into one %s file', (format) => {
  const outfile = join(tempFolder(), format === 'cjs' ? 'job.cjs' : 'job.mjs');
  const entryPoints = [write('entry.mjs', IMPORTS + PRINT)];
  buildSync({ entryPoints, outfile, format, bundle: true, platform: 'node' });
  expect(command(app, process.execPath, outfile)).toBe(DONE);
});

test('they work under Jest, and load with its jsdom', () => {
  const jsdom = inModules('jest-environment-jsdom/build/index.js');
  write(
    'node.test.js',
    `${REQUIRES} ${JOB} test('job', async () => expect(await job()).toBe('${DONE}'));`,
  );
  write('jsdom.test.js', `/** @jest-environment ${jsdom} */ test('load', () => { ${REQUIRES} });`);
  const report = command(app, process.execPath, inModules('jest/bin/jest.js'), '-i', '--json');
  expect(JSON.parse(report).numPassedTests).toBe(2);
});
