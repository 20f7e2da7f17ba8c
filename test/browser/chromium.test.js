import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { createHandler } from 'sqlite-collections/server';
import { openStore } from 'sqlite-collections/store';
import { describe, expect, onTestFinished, test } from 'vitest';
import { browserPath } from '../support/chromium.js';
import { open, tempFile } from '../support/files.js';
import { listen } from '../support/listen.js';
import { follow, ROOT } from '../support/programs.js';
import { serve } from '../support/serve.js';
import { useChromium } from './chromium-harness.js';

describe.runIf(browserPath)("through Chromium's protocol", () => {
  const site = useChromium();

  test('the to-do page is live across tabs, and downloads and uploads its database', async () => {
    const server = follow(spawn(process.execPath, [`${ROOT}examples/todo/serve.js`, '0']));
    await server.printed('/\n');
    const [url] = /http\S+/.exec(server.lines()[0]);
    const [a, b] = [await site.tab(url), await site.tab(url)];
    const expectSummary = (page, text) =>
      expect.poll(() => page.textContent('#summary')).toBe(text);
    await expectSummary(a, '0 of 0 done');
    for (const text of ['Milk', '<b>Tea</b>']) {
      await a.getByLabel('New task').fill(text);
      await a.keyboard.press('Enter');
    }
    await b.getByLabel('<b>Tea</b>').click();
    await expectSummary(a, '1 of 2 done');

    const texts = (page) =>
      page.locator('#tasks .text').evaluateAll((inputs) => inputs.map(({ value }) => value));
    await a.getByLabel('Star').last().click();
    await expect.poll(() => texts(b)).toEqual(['Milk', '<b>Tea</b>']);
    await b.getByLabel('Edit').first().press('End');
    await b.keyboard.type(' jug');
    await expect.poll(() => texts(a)).toEqual(['Milk jug', '<b>Tea</b>']);
    await b.getByText('Open', { exact: true }).click();
    expect([await texts(b), await a.title()]).toEqual([['Milk jug'], '(1) To do']);

    const file = tempFile();
    const [download] = await Promise.all([a.waitForEvent('download'), a.click('#download')]);
    await download.saveAs(file);
    expect(open(fs.readFileSync(file)).list('todos').at(-1).text).toBe('Milk jug');
    await a.click('#clear');
    await expectSummary(b, '0 of 1 done');
    await b.setInputFiles('#file', `${ROOT}LICENSE`);
    await expect.poll(() => b.textContent('#problem')).toContain('not an SQLite database');
    await b.setInputFiles('#file', file);
    await expectSummary(a, '1 of 2 done');
  });

  test("the server's page sends requests, shows answers as text, and loads nothing from elsewhere", async () => {
    const store = await openStore(':memory:');
    const server = await listen(createHandler(store, { token: 'right' }));
    onTestFinished(() => Promise.all([server.close(), store.close()]));
    const page = await site.tab(server.url);
    async function submit(id, values) {
      await page.click(`#${id} summary`);
      for (const [name, value] of Object.entries(values))
        await page.fill(`#${id} [name=${name}]`, value);
      await page.click(`#${id} button`);
      return page.locator(`#${id} pre:not(:empty)`).textContent();
    }
    expect(await submit('get_sets', {})).toContain('401');
    await page.fill('#token', 'right');
    await submit('put_events_namespace', { namespace: '<b>/n' });
    expect(await submit('post_events_namespace', { namespace: '<b>/n' })).toContain('200');
    expect([await submit('get_events', {}), await store.events.size('<b>/n')]).toEqual([
      'GET /api/events\n200 OK\n["<b>/n"]',
      1,
    ]);
    const loaded = await page.evaluate(() =>
      performance.getEntriesByType('resource').map(({ name }) => new URL(name).origin),
    );
    expect(new Set(loaded)).toEqual(new Set([server.url]));
  });

  test('over quota, flush() rejects, and the changes are saved once there is room', async () => {
    const library = fs.readFileSync(`${ROOT}dist/sqlite-collections.min.js`);
    const { url, close } = await serve((path) => (path === '/library.js' ? library : ''));
    onTestFinished(close);
    const page = await site.tab(url);
    const devtools = await site.context.newCDPSession(page);
    const { origin } = new URL(url);
    await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 300_000 });
    const reopen = `import('/library.js').then(async ({ Database }) => void (globalThis.db = await Database.open('full')))`;
    await page.evaluate(reopen);
    const full = await page.evaluate(() => {
      for (let i = 0; i < 40; i++)
        db.list('l').push(crypto.getRandomValues(new Uint8Array(60_000)));
      return db.flush().catch((error) => [error.code, error.cause.name]);
    });
    expect(full).toEqual(['FULL', 'QuotaExceededError']);
    await devtools.send('Storage.overrideQuotaForOrigin', { origin });
    await page.evaluate(() => db.close());
    await page.evaluate(reopen);
    expect(await page.evaluate(() => db.list('l').length)).toBe(40);
  });
});
