import fs from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { tempFolder, writeIn } from '../support/files.js';
import { command, emptyProject, installPacked, MANIFEST } from '../support/packed.js';
import { ROOT } from '../support/programs.js';

const JOB = `const runs = new PDict({ connection: 'app.db', tableName: 'runs' });
  console.log(runs.set(runs.size, new Date()).size);`;

let app;
beforeAll(() => (app = installPacked()));
afterAll(() => fs.rmSync(app, { recursive: true }));

function node(folder, file, text) {
  return command(folder, process.execPath, writeIn(folder, file, text));
}

function expectMainJob(folder) {
  expect(node(folder, 'job.mjs', `import { PDict } from 'sqlite-collections'; ${JOB}`)).toBe('1');
  expect(node(folder, 'job.cjs', `const { PDict } = require('sqlite-collections'); ${JOB}`)).toBe(
    '2',
  );
}

test('from its tarball, it keeps data by import and by require', () => expectMainJob(app));

test.runIf(process.env.CI || process.env.FULL)('from a git URL, it does too', () => {
  const folder = emptyProject();
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  command(folder, 'npm', 'install', '--allow-git=all', `git+file://${ROOT}`);
  expectMainJob(folder);
});

test('import, require and /core give the same classes, and no more than is documented', () => {
  const program = `import * as main from 'sqlite-collections';
    import * as core from 'sqlite-collections/core';
    import { createRequire } from 'node:module';
    const required = createRequire(import.meta.url)('sqlite-collections');
    console.log(Object.keys(main).filter((n) => main[n] === required[n] && main[n] === core[n]).join(' '));`;
  expect(node(app, 'same.mjs', program)).toBe(
    'CodecError Database DictFactory KeyError ListFactory PDict PList PSet PSortedSet PTimeSeries PicklingStrategy ' +
      'SetFactory SortingStrategy StorageError ValueError collectionOf persistent ready',
  );
});

test('the optional entries work by import and by require, on the classes of the main one', () => {
  const job = `const db = new Database('optional.db');
    console.log(new cache.PCache({ connection: db }).database === db, typeof store.openStore, typeof server.createHandler, typeof workers.StoreObject);`;
  const names = ['cache', 'store', 'server', 'workers'];
  const imports = names
    .map((name) => `import * as ${name} from 'sqlite-collections/${name}';`)
    .join('');
  const requires = names
    .map((name) => `const ${name} = require('sqlite-collections/${name}');`)
    .join('');
  expect(
    node(app, 'all.mjs', `import { Database } from 'sqlite-collections'; ${imports} ${job}`),
  ).toBe('true function function function');
  expect(
    node(app, 'all.cjs', `const { Database } = require('sqlite-collections'); ${requires} ${job}`),
  ).toBe('true function function function');
  expect(command(app, 'npx', '--offline', 'sqlite-collections', 'ls', 'optional.db')).toMatch(
    /^(cache_\w+\tcache\t0\n?){2}$/,
  );
});

test('without its peer gRPC says what to install, bundled or not, and a browser bundle never asks for it', () => {
  const program = `const { connectStore, openStore } = require('sqlite-collections/store');
    const { serveGrpc } = require('sqlite-collections/server');
    const tell = (error) => console.log(error.code, /npm install [^"]+/.exec(error.message)?.[0]);
    connectStore('grpc://127.0.0.1:1').sets.namespaces().catch(tell);
    openStore(':memory:').then((store) => serveGrpc(store, { port: 0 })).catch(tell);`;
  const bundled = (platform) => {
    const stdin = { contents: program, resolveDir: app };
    return buildSync({ stdin, platform, bundle: true, write: false }).outputFiles[0].text;
  };
  const advice = 'UNSUPPORTED npm install @grpc/grpc-js';
  for (const text of [program, bundled('node')])
    expect(node(app, 'grpc.cjs', text)).toBe(`${advice}\n${advice}`);
  expect(bundled('browser')).not.toMatch(/["']@grpc|protobufjs/);
});

test('a framework is never installed or bundled, and its binding uses the one of the app', () => {
  const folder = installPacked();
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const modules = join(folder, 'node_modules');
  const installed = fs
    .readdirSync(modules)
    .filter((name) => name[0] !== '.')
    .flatMap((name) =>
      name[0] === '@' ? fs.readdirSync(join(modules, name)).map((each) => `${name}/${each}`) : name,
    );
  // superjson declares copy-anything.
  expect(installed.sort()).toEqual(
    ['sqlite-collections', 'copy-anything', ...Object.keys(MANIFEST.dependencies)].sort(),
  );
  for (const name of ['react', 'vue']) {
    expect(() => node(folder, 'lacking.cjs', `require('sqlite-collections/${name}')`)).toThrow(
      `Cannot find module '${name}'`,
    );
    fs.symlinkSync(`${ROOT}node_modules/${name}`, join(modules, name));
  }
  const program = `for (const name of ['react', 'vue', 'svelte'])
    import('sqlite-collections/' + name).then((entry) => {
      const required = require('sqlite-collections/' + name);
      console.log(Object.keys(entry).filter((key) => entry[key] === required[key]).length);
    });`;
  expect(node(folder, 'bindings.cjs', program)).toBe('3\n3\n3');
});

test.each([
  ['ES2022', 'nodenext'],
  ['ESNext', 'nodenext'],
  ['ES2022', 'bundler'],
  ['ESNext', 'bundler'],
])('its types compile under lib %s and %s resolution', (lib, moduleResolution) => {
  const files = ['usage.mts', 'usage.cts'];
  for (const file of files) fs.copyFileSync(`${ROOT}test/package/types/usage.ts`, join(app, file));
  // The optional entries speak of Request and Response, which come with the DOM or with Node.
  if (lib === 'ESNext') files.push('optional.mts');
  fs.copyFileSync(`${ROOT}test/package/types/optional.ts`, join(app, 'optional.mts'));
  const module = moduleResolution === 'bundler' ? 'preserve' : 'nodenext';
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'ES2022',
    types: [],
    lib: lib === 'ESNext' ? [lib, 'DOM'] : [lib],
  };
  Object.assign(compilerOptions, { module, moduleResolution, skipLibCheck: false });
  fs.writeFileSync(join(app, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  expect(command(app, process.execPath, `${ROOT}node_modules/typescript/bin/tsc`)).toBe('');
});

test('a program that imports only the cache has the type of its database', () => {
  const usage = `import { PCache } from 'sqlite-collections/cache';
    const { database } = new PCache();
    const size: number = database.list('l').length;
    // @ts-expect-error It is not any.
    database.lost();`;
  fs.writeFileSync(join(app, 'alone.mts'), usage);
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext'.split(' ');
  const tsc = `${ROOT}node_modules/typescript/bin/tsc`;
  expect(command(app, process.execPath, tsc, ...flags, 'alone.mts')).toBe('');
});

test("the bindings' types fit the frameworks' own", () => {
  for (const name of ['vue', 'svelte'])
    fs.symlinkSync(`${ROOT}node_modules/${name}`, join(app, 'node_modules', name));
  fs.copyFileSync(`${ROOT}test/package/types/bindings.ts`, join(app, 'bindings.mts'));
  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext'.split(' ');
  const tsc = `${ROOT}node_modules/typescript/bin/tsc`;
  expect(command(app, process.execPath, tsc, ...flags, 'bindings.mts')).toBe('');
});

test('every relative link in its Markdown leads to a file that it has', () => {
  const home = join(app, 'node_modules', 'sqlite-collections');
  const pages = fs.readdirSync(home, { recursive: true }).filter((name) => name.endsWith('.md'));
  expect(pages).toEqual(expect.arrayContaining(['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md']));
  const broken = pages.flatMap((page) => {
    const prose = fs.readFileSync(join(home, page), 'utf8').replace(/(`+)[^]*?\1/g, '');
    const targets = prose.match(/(?<=\]\(|^\[.+\]: |\b(src|href)=")[^\s)"#]+/gm) ?? [];
    return targets
      .filter((target) => !URL.canParse(target))
      .filter((target) => !fs.existsSync(join(home, page, '..', decodeURI(target))))
      .map((target) => `${page}: ${target}`);
  });
  expect(broken).toEqual([]);
});

test('the word-count example carries on where it stopped', () => {
  const folder = tempFolder();
  const count = () => command(folder, process.execPath, `${ROOT}examples/word-count.js`, '.');
  fs.writeFileSync(join(folder, 'a.txt'), 'to be or not to be');
  expect(count()).toMatch(/^Read 1 files; 0 were.*\n4 different.*\n +2 to\n +2 be/);
  fs.writeFileSync(join(folder, 'b.txt'), 'Be quick');
  expect(count()).toMatch(/^Read 1 files; 1 were.*\n5 different.*\n +3 be\n +2 to/);
});
