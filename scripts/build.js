// Builds dist/. Each platform has one library file and thin entries over it, so that `import`,
// `require` and `/core` all give the same classes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { generate, wasmAsBase64 } from './generate.js';

const require = createRequire(import.meta.url);
const BUNDLED = ['sql.js', 'superjson', 'copy-anything'];
const banner = {
  js: `/*! sqlite-collections (MIT). Includes ${BUNDLED.join(', ')} (MIT): see THIRD-PARTY-NOTICES.txt. */`,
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

const publicNames = () =>
  Object.keys(require('../dist/node/library.cjs')).filter((name) => !name.endsWith('Wasm'));

async function buildForNode() {
  await build({
    entryPoints: ['src/library.ts'],
    outdir: 'dist/node',
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    format: 'cjs',
    target: 'node20',
    banner,
    inject: ['scripts/node-globals.js'],
    plugins: [builtinsWithoutRequire],
  });
  const names = publicNames();
  const load = `'use strict';\nconst library = require('./library.cjs');\n`;
  // JSON parses faster than JavaScript, and bundlers take it in without set-up.
  writeFileSync('dist/node/wasm.json', JSON.stringify(wasmAsBase64()));
  const embed = `library.embedWasm(() => library.decodeWasm(require('./wasm.json')));\n`;
  const reexport = names.map((name) => `exports.${name} = library.${name};\n`).join('');
  writeFileSync('dist/node/core.cjs', load + reexport);
  writeFileSync('dist/node/index.cjs', load + embed + reexport);
  for (const entry of ['core', 'index']) {
    writeFileSync(
      `dist/node/${entry}.js`,
      `import library from './${entry}.cjs';\nexport const { ${names.join(', ')} } = library;\n`,
    );
  }
}

async function buildForBrowsers() {
  const options = { bundle: true, platform: 'browser', format: 'esm', target: 'es2022', banner };
  const entryPoints = { library: 'src/library.ts', wasm: 'src/engine/generated/wasm.js' };
  await build({ ...options, entryPoints, outdir: 'dist/browser' });
  const reexport = `export { ${publicNames().join(', ')} } from './library.js';\n`;
  const embed = `import { embedWasm } from './library.js';\nimport wasm from './wasm.js';\nembedWasm(wasm);\n`;
  writeFileSync('dist/browser/core.js', reexport);
  writeFileSync('dist/browser/index.js', embed + reexport);
  // One file for a plain <script type="module">.
  const outfile = 'dist/sqlite-collections.min.js';
  await build({
    ...options,
    entryPoints: ['src/index.ts'],
    outfile,
    minify: true,
    keepNames: true,
  });
}

function buildTypes() {
  execFileSync(
    process.execPath,
    [require.resolve('typescript/bin/tsc'), '--emitDeclarationOnly', '--noCheck'],
    { stdio: 'inherit' },
  );
  // One CommonJS set of declarations serves both module systems, as one set of classes does.
  writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
  for (const file of ['index.d.ts', 'index.d.cts']) {
    writeFileSync(`dist/${file}`, `export * from './types/core.js';\n`);
  }
}

function writeNotices() {
  const notices = BUNDLED.map(
    (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`,
  );
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join(`\n${'-'.repeat(72)}\n\n`));
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
generate();
await buildForNode();
await buildForBrowsers();
buildTypes();
writeNotices();
