// Every example of the README, the manual and the doc comments is type-checked and run against the packed
// package. A line that ends in `// => text` must give what `console.log` shows as that text.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { transformSync } from 'esbuild';
import { createHandler } from 'sqlite-collections/server';
import { openStore } from 'sqlite-collections/store';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tempFolder } from '../support/files.js';
import { listen } from '../support/listen.js';
import { command, installPacked } from '../support/packed.js';
import { ROOT } from '../support/programs.js';
import { inModules } from './runtimes.js';

const read = (file) => fs.readFileSync(ROOT + file, 'utf8');
const filesIn = (folder, ending) =>
  fs
    .readdirSync(ROOT + folder, { recursive: true })
    .filter((name) => name.endsWith(ending) && !name.startsWith('api/'))
    .map((name) => `${folder}/${name}`);

const PAGES = ['README.md', 'CONTRIBUTING.md', ...filesIn('docs', '.md')];

/** An example in a doc comment leaves its imports out. */
const IMPORTS = `import { collectionOf, Database, DictFactory, ListFactory, PDict, persistent, PList, PSet, PSortedSet, PTimeSeries, ready, SetFactory } from 'sqlite-collections';
import { createCachedFetch, FileDict, PCache, signed } from 'sqlite-collections/cache';
import { createHandler, serveGrpc } from 'sqlite-collections/server';
import { connectStore, copyStore, openStore } from 'sqlite-collections/store';
import { durableStore, type DurableObjectNamespaceLike } from 'sqlite-collections/workers';\n`;

const examplesIn = (file, text, head = '') =>
  Array.from(text.matchAll(/^```([jt]s|tsx)\n([^]*?)^```/gm), ([, language, code], i) => ({
    name: `${file.replace(/\W/g, '-')}-${i + 1}.${language === 'tsx' ? '' : 'm'}${language}`,
    code: head + code,
  }));

/** Of a Vue or Svelte component, the script is the example. */
const scriptsOnly = (text) =>
  text.replace(/^```(?:vue|svelte)\n<script.*\n([^]*?)<\/script>[^]*?^```/gm, '```ts\n$1```');

const EXAMPLES = [
  ...PAGES.flatMap((file) => examplesIn(file, scriptsOnly(read(file)))),
  ...filesIn('src', '.ts').flatMap((file) =>
    examplesIn(file, read(file).replace(/^ +\* ?/gm, ''), IMPORTS),
  ),
];

let app, store, server;

beforeAll(async () => {
  app = installPacked();
  const others = ['superjson', 'keyv', 'ky', 'axios', 'react', 'vue', '@grpc'].map((name) => [
    name,
    `${ROOT}node_modules/${name}`,
  ]);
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
  for (const { name, code } of EXAMPLES) fs.writeFileSync(join(app, name), code);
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
    JSON.stringify({ compilerOptions, files: EXAMPLES.map(({ name }) => name) }),
  );
  expect(command(app, process.execPath, `${ROOT}node_modules/typescript/bin/tsc`)).toBe('');
  expect(EXAMPLES.length).toBeGreaterThan(30);
});

test.each(EXAMPLES)('$name runs', async ({ name, code }) => {
  // Whatever host an example names, its requests go to our server on loopback.
  const setUp = `import { inspect } from 'node:util';
    const send = globalThis.fetch;
    globalThis.fetch = (input, init) => send('${server.url}' + new URL(input.url ?? input).pathname, init);
    globalThis.show = (value) => console.log('=> ' + inspect(value, { breakLength: Infinity }));`;
  const shown = /^(.*); \/\/ (=> .*)$/gm;
  const program = transformSync(code.replace(shown, 'show($1);'), {
    loader: name.endsWith('.tsx') ? 'tsx' : 'ts',
    jsx: 'automatic',
    target: 'node20',
  }).code;
  const [script, before] = [join(app, `run-${name}.mjs`), join(app, 'set-up.mjs')];
  fs.writeFileSync(before, setUp);
  fs.writeFileSync(script, program);
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--import', before, script],
    { cwd: tempFolder() },
  );
  expect([stdout.match(/^=> .*/gm) ?? [], stderr]).toEqual([
    Array.from(code.matchAll(shown), (match) => match[2]),
    '',
  ]);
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
