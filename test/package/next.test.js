import { execFile, spawn } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useChromium } from '../browser/chromium-harness.js';
import { browserPath } from '../support/chromium.js';
import { installPacked } from '../support/packed.js';
import { follow, ROOT } from '../support/programs.js';
import { serve } from '../support/serve.js';
import { inModules } from './runtimes.js';

const NEXT = inModules('next/dist/bin/next');
const env = { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' };

/** Turbopack follows no link out of its root, so the app is put where it finds Next.js by itself. */
function createApp() {
  const app = fs.mkdtempSync(`${ROOT}test/package/next-app.tmp-`);
  onTestFinished(() => fs.rmSync(app, { recursive: true }));
  const installed = installPacked();
  for (const folder of [installed, `${ROOT}test/package/next-app`])
    fs.cpSync(folder, app, { recursive: true, filter: (path) => !path.endsWith('.bin') });
  fs.rmSync(installed, { recursive: true });
  return app;
}

describe.runIf(browserPath)('Next.js, with the React Compiler', () => {
  const site = useChromium();

  test('prerenders a page that then keeps two tabs in step', { timeout: 300_000 }, async () => {
    const cwd = createApp();
    const before = fs.readdirSync(cwd);
    await promisify(execFile)(process.execPath, [NEXT, 'build'], { cwd, env });
    expect(fs.readFileSync(join(cwd, '.next/server/app/index.html'), 'utf8')).toContain('Loading');

    const { url, close } = await serve(() => '');
    close();
    const args = [NEXT, 'start', '--hostname', '127.0.0.1', '--port', new URL(url).port];
    await follow(spawn(process.execPath, args, { cwd, env })).printed('Ready');
    const [a, b] = [await site.tab(url), await site.tab(url)];
    const shows = (page, text) =>
      expect.poll(() => page.locator('label').allTextContents()).toEqual([text]);
    await a.getByText('Add').click();
    await b.getByRole('checkbox').check();
    await Promise.all([a, b].map((page) => shows(page, 'Milk: true')));
    await a.reload();
    await a.getByRole('checkbox').uncheck();
    await shows(b, 'Milk: false');
    const ofNext = ['.next', 'cache'];
    expect(fs.readdirSync(cwd).filter((name) => !ofNext.includes(name))).toEqual(before);
  });
});
