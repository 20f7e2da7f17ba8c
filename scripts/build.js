// Builds dist/. Each platform has one library file, and every entry is built on it, so that `import`,
// `require` and all the entries give the same classes.
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';
import { buildTypes } from './declarations.js';
import { loaded, peers } from './dependencies.js';
import { generate, wasmAsBase64 } from './generate.js';
import { writeNotices } from './notices.js';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

/** The optional entries, and their source for Node and for browsers. */
const OPTIONAL = {
  cache: ['src/cache/index.ts', 'src/cache/portable.ts'],
  store: ['src/store/index.ts', 'src/store/index.ts'],
  server: ['src/server/index.ts', 'src/server/index.ts'],
  workers: ['src/workers/index.ts', 'src/workers/index.ts'],
  react: ['src/react/index.ts', 'src/react/index.ts'],
  vue: ['src/vue/index.ts', 'src/vue/index.ts'],
  svelte: ['src/svelte/index.ts', 'src/svelte/index.ts'],
};

/** An app bundled into one ES module has no `require`, so ask `process` for built-ins first. */
const builtinsWithoutRequire = {
  name: 'builtins-without-require',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:/ }, ({ path, namespace }) =>
      namespace === 'builtin' ? { path, external: true } : { path, namespace: 'builtin' },
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule?.('${path}') ?? require('${path}');`,
    }));
  },
};

/** The files of src/ that must exist once, and the built file that has each. */
const SHARED = {
  'index.js': 'index',
  'embedded-wasm.js': 'embedded-wasm',
  'library.js': 'library',
  'support/errors.js': 'library',
  'support/warn.js': 'library',
};

/** Leaves the library, and what gives it its wasm, out of an optional entry. */
const onTheLibrary = (extension) => ({
  name: 'on-the-library',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      const name = SHARED[relative('src', resolve(resolveDir, path)).replaceAll(sep, '/')];
      if (name && kind !== 'entry-point') return { path: `./${name}.${extension}`, external: true };
    });
  },
});

const banner =
  '/*! sqlite-collections (MIT). For what it includes, see THIRD-PARTY-NOTICES.txt. */';
const inputs = new Set();

async function bundle(options) {
  const { metafile } = await build({
    bundle: true,
    metafile: true,
    banner: { js: banner },
    legalComments: 'none',
    external: loaded,
    ...options,
  });
  for (const output of Object.values(metafile.outputs))
    Object.keys(output.inputs).forEach((input) => inputs.add(input));
}

async function exportsOf(source) {
  const { metafile } = await build({
    entryPoints: [source],
    format: 'esm',
    write: false,
    metafile: true,
    bundle: true,
    platform: 'node',
    external: loaded,
  });
  return Object.values(metafile.outputs)[0].exports;
}

async function buildForNode(names) {
  const node = {
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    inject: ['scripts/node-globals.js'],
  };
  const entry = (source, name, more) =>
    bundle({
      ...node,
      entryPoints: [source],
      outfile: `dist/node/${name}.cjs`,
      plugins: [builtinsWithoutRequire, onTheLibrary('cjs')],
      ...more,
    });
  const asModule = (name, exported) =>
    writeFileSync(
      `dist/node/${name}.js`,
      `import entry from './${name}.cjs';\nexport const { ${exported.join(', ')} } = entry;\n`,
    );

  await entry('src/library.ts', 'library', { plugins: [builtinsWithoutRequire] });
  // JSON parses faster than JavaScript, and bundlers take it in without set-up.
  writeFileSync('dist/node/wasm.json', JSON.stringify(wasmAsBase64()));
  const load = `'use strict';\nconst library = require('./library.cjs');\n`;
  const use = `library.embedWasm(() => library.fromBase64(require('./wasm.json')))`;
  writeFileSync('dist/node/embedded-wasm.cjs', `${load}exports.useEmbeddedWasm = () => ${use};\n`);
  const embed = `${use};\n`;
  const reexport = names.map((name) => `exports.${name} = library.${name};\n`).join('');
  writeFileSync('dist/node/core.cjs', load + reexport);
  writeFileSync('dist/node/index.cjs', load + embed + reexport);
  asModule('core', names);
  asModule('index', names);

  for (const [name, [source]] of Object.entries(OPTIONAL)) {
    await entry(source, name);
    asModule(name, await exportsOf(source));
  }
  await entry('src/cli/main.ts', 'cli', {
    banner: { js: `#!/usr/bin/env node\n${banner}` },
    define: { VERSION: JSON.stringify(version) },
  });
  chmodSync('dist/node/cli.cjs', 0o755);
}

async function buildForBrowsers(names) {
  const browser = { platform: 'browser', format: 'esm', target: 'es2022' };
  const optional = Object.entries(OPTIONAL).map(([name, [, source]]) => [name, source]);
  const entryPoints = {
    'embedded-wasm': 'src/embedded-wasm.ts',
    ...Object.fromEntries(optional),
  };
  // Without spaces, for those who serve it as it is. Names stay, for stack traces.
  const compact = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };
  const modules = { ...browser, ...compact, outdir: 'dist/browser', plugins: [onTheLibrary('js')] };
  await bundle({ ...modules, entryPoints: { library: 'src/library.ts' }, plugins: [] });
  // A browser cannot resolve a package's name, so these hold their dependencies.
  await bundle({ ...modules, entryPoints, external: peers });
  // A server faces the network, so one that is bundled, as for Workers, gets the app's updates.
  await bundle({ ...modules, entryPoints: { 'server-for-bundlers': entryPoints.server } });
  const reexport = `export { ${names.join(', ')} } from './library.js';\n`;
  const embed = `import { useEmbeddedWasm } from './embedded-wasm.js';\nuseEmbeddedWasm();\n`;
  writeFileSync('dist/browser/core.js', reexport);
  writeFileSync('dist/browser/index.js', embed + reexport);
  // One file for a plain <script type="module">.
  await bundle({
    ...browser,
    entryPoints: ['src/index.ts'],
    outfile: 'dist/sqlite-collections.min.js',
    external: [],
    minify: true,
    keepNames: true,
  });
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
generate();
const names = await exportsOf('src/core.ts');
await Promise.all([
  buildTypes({
    index: 'core',
    ...Object.fromEntries(Object.keys(OPTIONAL).map((name) => [name, `${name}/index`])),
  }),
  buildForNode(names),
  buildForBrowsers(names),
]);
writeNotices(inputs);
