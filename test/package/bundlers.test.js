import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import webpack from 'webpack';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { browserPath } from '../support/chromium.js';
import { serve } from '../support/serve.js';
import { command, installPacked } from '../support/packed.js';
import { follow, ROOT } from '../support/programs.js';
import { useChromium } from '../browser/chromium-harness.js';

const VITE = `${ROOT}node_modules/vite/bin/vite.js`;
const MAIN = `import { Database, PSet } from 'sqlite-collections';
  const unique = new PSet([1, 1]).size;
  Database.open('bundled').then((db) => {
    db.dict('d').set('k', new Date());
    document.title = [unique, db.list('loads').push(1), db.dict('d').get('k') instanceof Date];
  });`;
const pageWith = (script) => `<!doctype html><link rel="icon" href="data:,">${script}`;

describe.runIf(browserPath)('the packed package, with no configuration', () => {
  const site = useChromium();
  let app;
  beforeAll(() => {
    app = installPacked();
    fs.mkdirSync(join(app, 'src'));
    fs.writeFileSync(join(app, 'src/index.js'), MAIN);
    fs.writeFileSync(
      join(app, 'index.html'),
      pageWith('<script type="module" src="/src/index.js"></script>'),
    );
  });
  afterAll(() => fs.rmSync(app, { recursive: true }));

  test('a bundle has the wasm if it opens a store, and not if it only connects to one', () => {
    const sizes = ['connectStore', 'openStore'].map((name) => {
      const contents = `import { ${name} } from 'sqlite-collections/store'; ${name}(location.href);`;
      const options = {
        stdin: { contents, resolveDir: app },
        bundle: true,
        minify: true,
        write: false,
      };
      return buildSync(options).outputFiles[0].text.length;
    });
    expect(sizes[0]).toBeLessThan(500_000);
    expect(sizes[1] - sizes[0]).toBeGreaterThan(700_000);
  });

  /** Loads the page twice, and returns the scripts of the first load. */
  async function expectWorking(url) {
    const page = await site.tab();
    const responses = [];
    page.on('response', (response) => responses.push(response));
    await page.goto(url);
    await expect.poll(() => page.title(), { timeout: 20_000 }).toBe('1,1,true');
    expect(responses.filter((each) => !each.url().startsWith(url))).toEqual([]);
    const bodies = await Promise.all(responses.map((response) => response.body()));
    await page.reload();
    await expect.poll(() => page.title(), { timeout: 20_000 }).toBe('1,2,true');
    return bodies;
  }

  async function expectWorkingBuild(folder, script) {
    if (script) fs.writeFileSync(join(app, folder, 'index.html'), pageWith(script));
    const { url, close } = await serve((path) => {
      const file = join(app, folder, path === '/' ? 'index.html' : path);
      return fs.existsSync(file) ? fs.readFileSync(file) : undefined;
    });
    onTestFinished(close);
    const bodies = await expectWorking(url);
    expect(bodies.join()).not.toMatch(/["']node:\w/);
    expect(bodies.reduce((sum, body) => sum + gzipSync(body).length, 0)).toBeLessThan(500_000);
  }

  test('runs in the Vite dev server', async () => {
    const probe = await serve(() => '');
    probe.close();
    const args = [VITE, '--host', '127.0.0.1', '--port', new URL(probe.url).port, '--strictPort'];
    await follow(spawn(process.execPath, args, { cwd: app })).printed('ready in');
    await expectWorking(probe.url);
  });

  test('is built by Vite', async () => {
    command(app, process.execPath, VITE, 'build', '--outDir', 'vite');
    await expectWorkingBuild('vite');
  });

  test('is built by webpack', async () => {
    const output = { path: join(app, 'webpack') };
    const stats = await promisify(webpack)({ context: app, mode: 'production', output });
    expect(stats.compilation.errors).toEqual([]);
    await expectWorkingBuild('webpack', '<script src="/main.js"></script>');
  });

  test('is built by esbuild', async () => {
    const options = { entryPoints: ['src/index.js'], bundle: true, outdir: 'esbuild' };
    expect(buildSync({ ...options, absWorkingDir: app }).warnings).toEqual([]);
    await expectWorkingBuild('esbuild', '<script src="/index.js"></script>');
  });

  test('loads as one file from a script tag', async () => {
    const main = MAIN.replace(`'sqlite-collections'`, `'/sqlite-collections.min.js'`);
    await expectWorkingBuild(
      'node_modules/sqlite-collections/dist',
      `<script type="module">${main}</script>`,
    );
  });

  test('can be imported where there is no window, as in server-side rendering', () => {
    const program = `const { PList } = await import('./node_modules/sqlite-collections/dist/sqlite-collections.min.js');
      console.log(new PList([1]).length);`;
    expect(command(app, process.execPath, '--input-type=module', '-e', program)).toBe('1');
  });
});
