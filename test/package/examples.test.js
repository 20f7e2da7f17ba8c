// Every example of the README, the manual and the doc comments is type-checked and run against the packed
// package. A line that ends in `// => text` must give what `console.log` shows as that text.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { createHandler } from 'sqlite-collections/server';
import { openStore } from 'sqlite-collections/store';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { listen } from '../support/listen.js';
import { command, installPacked } from '../support/packed.js';
import { ROOT } from '../support/programs.js';
import { IN_COMMENTS, IN_PAGES, PAGES, read } from './examples.js';
import { inModules } from './runtimes.js';

const EXAMPLES = [...IN_PAGES, ...IN_COMMENTS];
const SHOWN = /^(.*); \/\/ (=> .*)$/gm;

let app, store, server;

beforeAll(async () => {
  app = installPacked();
  const others = ['keyv', 'ky', 'axios', 'react', 'react-dom', 'vue', 'svelte', '@grpc'].map(
    (name) => [name, `${ROOT}node_modules/${name}`],
  );
  for (const [name, path] of [
    ...others,
    ['better-sqlite3', inModules('better-sqlite3')],
    ['@types', inModules('@types')],
  ]) {
    fs.symlinkSync(path, join(app, 'node_modules', name));
  }
  store = await openStore(':memory:');
  await store.sets.create('game');
  const handler = createHandler(store);
  server = await listen((request) =>
    request.url.includes('/api/') ? handler(request) : new Response('A page'),
  );
});
afterAll(() => Promise.all([server.close(), store.close(), fs.rmSync(app, { recursive: true })]));

test('the examples compile', () => {
  for (const { fileName, code } of EXAMPLES) fs.writeFileSync(join(app, fileName), code);
  fs.writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
  const compilerOptions = {
    strict: true,
    noImplicitAny: false,
    checkJs: true,
    jsx: 'react-jsx',
    noEmit: true,
    module: 'nodenext',
    target: 'ESNext',
    types: ['node'],
    skipLibCheck: true,
  };
  fs.writeFileSync(
    join(app, 'tsconfig.json'),
    JSON.stringify({ compilerOptions, files: EXAMPLES.map(({ fileName }) => fileName) }),
  );
  expect(command(app, process.execPath, `${ROOT}node_modules/typescript/bin/tsc`)).toBe('');
  expect(EXAMPLES.length).toBeGreaterThan(30);
});

function writeScript({ fileName, code }) {
  const script = join(app, `run-${fileName}.mjs`);
  const loader = fileName.endsWith('.tsx') ? 'tsx' : 'ts';
  const options = { loader, jsx: 'automatic', target: 'node20' };
  fs.writeFileSync(script, transformSync(code.replace(SHOWN, 'show($1);'), options).code);
  return script;
}

/** Runs scripts in one process. When one of them ends that process, the rest run in another. */
async function run(scripts) {
  if (scripts.length === 0) return [];
  const args = [`${ROOT}test/package/run-examples.js`, server.url, ...scripts];
  const [error, stdout, stderr] = await new Promise((resolve) =>
    execFile(process.execPath, args, { cwd: app }, (...outcome) => resolve(outcome)),
  );
  const [outputs, errors] = [stdout, stderr].map((text) => text.split('\0').slice(1));
  if (outputs.length === 0) throw error;
  const results = outputs.map((output, i) => ({
    shown: output.match(/^=> .*/gm) ?? [],
    stderr: errors[i],
    status: error && i === outputs.length - 1 ? (error.code ?? error.signal) : 0,
  }));
  return [...results, ...(await run(scripts.slice(results.length)))];
}

// The guides are programs with tests of their own, so here they are only compiled.
describe.each([
  ['the manual', IN_PAGES.filter(({ name }) => !name.startsWith('docs/guides/'))],
  ['the doc comments', IN_COMMENTS],
])('in %s', (_, examples) => {
  let results;
  beforeAll(async () => {
    results = await run(examples.map(writeScript));
  });

  test.each(examples.map(({ name, code }, i) => [name, code, i]))('%s runs', (_, code, i) => {
    const shown = Array.from(code.matchAll(SHOWN), (match) => match[2]);
    expect(results[i]).toEqual({ shown, stderr: '', status: 0 });
  });
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    Array.from(fs.readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, path, anchor]) => {
      const file = path ? join(ROOT, page, '..', path) : ROOT + page;
      return !fs.existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
