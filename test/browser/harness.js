import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launch, serve } from '../support/chromium.js';
import { ROOT } from '../support/programs.js';

const PAGE = `<!doctype html><link rel="icon" href="data:,"><script type="module">
  import * as library from '/library.js';
Object.assign(globalThis, library, { library });
globalThis.failure = (promise) => promise.then(() => 'no failure', (error) => error.code);
</script>`;

/** One browser and one site for a group of tests. `files` are served beside the library,
 * and so are all the entries, under /modules/. */
export function useBrowser(files = {}) {
  const site = { files: { '/': PAGE, ...files }, names: 0 };
  beforeAll(async () => {
    site.files['/library.js'] = fs.readFileSync(`${ROOT}dist/sqlite-collections.min.js`);
    for (const name of fs.readdirSync(`${ROOT}dist/browser`)) {
      site.files[`/modules/${name}`] = fs.readFileSync(`${ROOT}dist/browser/${name}`);
    }
    site.profile = fs.mkdtempSync(join(tmpdir(), 'collections-profile-'));
    Object.assign(site, await serve((path) => site.files[path]));
    await site.start();
  });
  afterAll(async () => {
    await site.context?.close();
    site.close?.();
    fs.rmSync(site.profile, { recursive: true, force: true, maxRetries: 5 });
  });

  return Object.assign(site, {
    async start() {
      site.context = await launch(site.profile);
    },
    newName: () => `db ${site.names++}`,
    /** A tab that fails the test with any uncaught error. With `name`, that database is its `db`. */
    async tab(name, url = site.url) {
      const page = await site.context.newPage();
      const uncaught = [];
      page.on('pageerror', (error) => uncaught.push(error.message));
      onTestFinished(async () => {
        await page.close().catch(() => {});
        expect(uncaught).toEqual([]);
      });
      await page.goto(url);
      if (name) await openIn(page, name);
      return Object.assign(page, { uncaught });
    },
  });
}

export function openIn(page, name) {
  return page.evaluate(async (name) => {
    globalThis.errors = [];
    globalThis.db = await Database.open(name, { onError: (error) => errors.push(error.code) });
  }, name);
}

/** Keeps a tab from hearing of other tabs' saves, so that its next save is sure to lose a race. */
export function deafen(page) {
  return page.evaluate(() => {
    Object.defineProperty(BroadcastChannel.prototype, 'onmessage', { set() {} });
    document.addEventListener('visibilitychange', (event) => event.stopImmediatePropagation());
  });
}
