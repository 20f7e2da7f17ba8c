// The packed package in an app that has not installed mysql2.
import fs from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { command, installPacked } from '../support/packed.js';

const WORK = `openStore(':memory:').then((store) => store.close())
  .then(() => openStore('mysql://u:p@127.0.0.1:1/db'))
  .catch((error) => console.log(error.code, error.message));`;

test('only a mysql:// URL needs the driver, with or without a bundler', () => {
  const app = installPacked();
  onTestFinished(() => fs.rmSync(app, { recursive: true }));
  const run = (file) => command(app, process.execPath, file);
  const write = (file, head) => fs.writeFileSync(join(app, file), head + WORK);
  write('main.cjs', `const { openStore } = require('sqlite-collections/store');`);
  write('main.mjs', `import { openStore } from 'sqlite-collections/store';`);
  for (const platform of ['node', 'browser']) {
    const [entryPoints, outfile] = [[join(app, 'main.mjs')], join(app, `${platform}.mjs`)];
    const { warnings } = buildSync({ entryPoints, outfile, platform, format: 'esm', bundle: true });
    expect(warnings).toEqual([]);
  }
  for (const file of ['main.cjs', 'main.mjs', 'node.mjs'])
    expect(run(file)).toMatch(/^UNSUPPORTED .*package mysql2\. .*npm install mysql2$/);
  expect(fs.readFileSync(join(app, 'browser.mjs'), 'utf8')).not.toMatch(/mysql2|collections_sets/);
  expect(run('browser.mjs')).toMatch(/^UNSUPPORTED .*needs Node/);
});
