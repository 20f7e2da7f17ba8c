// For what needs Chromium's own protocol: real clicks, downloads, a quota, and a page's requests.
import fs from 'node:fs';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launch } from '../support/chromium.js';
import { newFolder } from '../support/files.js';

export function useChromium() {
  const site = {};
  beforeAll(async () => (site.context = await launch((site.profile = newFolder()))));
  afterAll(async () => {
    await site.context?.close();
    fs.rmSync(site.profile, { recursive: true, force: true, maxRetries: 5 });
  });
  /** A tab that fails the test with any uncaught error. */
  site.tab = async (url = 'about:blank') => {
    const page = await site.context.newPage();
    const uncaught = [];
    page.on('pageerror', (error) => uncaught.push(error.message));
    onTestFinished(async () => {
      await page.close().catch(() => {});
      expect(uncaught).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
  return site;
}
