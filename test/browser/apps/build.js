import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { compile } from 'svelte/compiler';
import { compileScript, parse } from 'vue/compiler-sfc';
import { newFolder } from '../../support/files.js';
import { ROOT } from '../../support/programs.js';

const components = (side) => ({
  name: 'components',
  setup(bundler) {
    bundler.onLoad({ filter: /\.(vue|svelte)$/ }, ({ path }) => {
      const source = fs.readFileSync(path, 'utf8');
      const contents = path.endsWith('.vue')
        ? compileScript(parse(source).descriptor, {
            id: path,
            inlineTemplate: true,
            templateOptions: { ssr: side === 'server' },
          }).content
        : compile(source, { filename: path, generate: side, dev: true }).js.code;
      return { contents };
    });
  },
});

/** Bundles `contents` with the frameworks' development builds, which have the most to complain of. */
export async function bundleApp(contents, side = 'client') {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: `${ROOT}test/browser/apps` },
    bundle: true,
    write: false,
    jsx: 'automatic',
    platform: side === 'server' ? 'node' : 'browser',
    conditions: ['development'],
    define: {
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'true',
    },
    plugins: [components(side)],
  });
  return outputFiles[0].text;
}

/** The app's script, and what came of rendering it on a server in an empty folder. */
export async function buildApp(framework) {
  const [script, server] = await Promise.all([
    bundleApp(`import './${framework}/client';
      import { Database } from 'sqlite-collections';
      globalThis.Database = Database;`),
    bundleApp(`import './${framework}/server';`, 'server'),
  ]);
  const cwd = newFolder();
  fs.writeFileSync(join(cwd, 'server.cjs'), server);
  const { stdout, stderr } = spawnSync(process.execPath, ['server.cjs'], { cwd, encoding: 'utf8' });
  const files = fs.readdirSync(cwd);
  fs.rmSync(cwd, { recursive: true });
  const body = `<div id="app">${stdout.trim()}</div><script src="/app.js"></script>`;
  return { script, body, stderr, files };
}
