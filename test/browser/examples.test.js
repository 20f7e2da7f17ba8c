import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { browserPath } from '../support/chromium.js';
import { open, tempFile } from '../support/files.js';
import { follow, ROOT } from '../support/programs.js';
import { useBrowser } from './harness.js';

describe.runIf(browserPath)('the examples', () => {
  const site = useBrowser();

  test('the to-do page is live across tabs, and downloads and uploads its database', async () => {
    const server = follow(spawn(process.execPath, [`${ROOT}examples/todo/serve.js`, '0']));
    await server.printed('/\n');
    const [url] = /http\S+/.exec(server.lines()[0]);
    const [a, b] = [await site.tab(undefined, url), await site.tab(undefined, url)];
    const expectSummary = (page, text) =>
      expect.poll(() => page.textContent('#summary')).toBe(text);
    await expectSummary(a, '0 of 0 done');
    for (const text of ['Milk', '<b>Tea</b>']) {
      await a.getByLabel('New task').fill(text);
      await a.keyboard.press('Enter');
    }
    await b.getByLabel('<b>Tea</b>').click();
    await expectSummary(a, '1 of 2 done');

    const file = tempFile();
    const [download] = await Promise.all([a.waitForEvent('download'), a.click('#download')]);
    await download.saveAs(file);
    expect(open(fs.readFileSync(file)).list('todos').at(-1).text).toBe('Milk');
    await a.click('#clear');
    await expectSummary(b, '0 of 1 done');
    await b.setInputFiles('#file', `${ROOT}LICENSE`);
    await expect.poll(() => b.textContent('#problem')).toContain('not an SQLite database');
    await b.setInputFiles('#file', file);
    await expectSummary(a, '1 of 2 done');
  });

  test("the manual's React hook renders this tab's changes and another's", async () => {
    const hook = fs.readFileSync(`${ROOT}examples/use-collection.js`, 'utf8');
    expect(fs.readFileSync(`${ROOT}docs/browsers.md`, 'utf8')).toContain(hook);
    const contents = `import { createElement } from 'react';
      import { createRoot } from 'react-dom/client';
      import { useCollection } from './examples/use-collection.js';
      const list = db.list('l');
      createRoot(document.body).render(createElement(() => '[' + useCollection(list).join() + ']'));`;
    const built = buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, write: false });
    const name = site.newName();
    const [page, other] = [await site.tab(name), await site.tab(name)];
    await page.addScriptTag({ content: built.outputFiles[0].text });
    const expectText = (text) => expect.poll(() => page.textContent('body')).toBe(text);
    await expectText('[]');
    await page.evaluate(() => db.list('l').push('here') && db.flush());
    await expectText('[here]');
    await other.evaluate(() => db.list('l').push('there'));
    await expectText('[here,there]');
  });
});
