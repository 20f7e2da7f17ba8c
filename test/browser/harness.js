import { once } from 'node:events';
import fs from 'node:fs';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { startBrowser } from '../support/engines.js';
import { newFolder } from '../support/files.js';
import { ROOT } from '../support/programs.js';
import { serve } from '../support/serve.js';
import { Tab } from './tab.js';

export const AGENT =
  '<!doctype html><link rel="icon" href="data:,"><script src="/agent.js"></script>';

export const pageWith = (library) => `${AGENT}<script type="module">
  import * as library from '${library}';
  Object.assign(globalThis, library, { library });
  globalThis.failure = (promise) => promise.then(() => 'no failure', (error) => error.code);
</script>`;

export const bundle = (options) =>
  buildSync({ bundle: true, write: false, ...options }).outputFiles[0].text;

/** One browser and one site for a group of tests. `files` are served beside the library,
 * and so are all the entries, under /modules/. */
export function useBrowser(engine, files = {}) {
  const site = { files: { '/': pageWith('/library.js'), '/blank': AGENT, ...files }, names: 0 };
  const tabs = [];
  let opener;

  async function newTab(url, show) {
    const tab = new Tab();
    const address = new URL(url, site.url);
    address.searchParams.set('tab', tabs.push(tab) - 1);
    await Promise.all([once(tab, 'load'), show(address.href)]);
    return tab;
  }

  beforeAll(async () => {
    site.files['/agent.js'] = bundle({ entryPoints: [`${ROOT}test/browser/agent.js`] });
    site.files['/library.js'] = fs.readFileSync(`${ROOT}dist/sqlite-collections.min.js`);
    for (const name of fs.readdirSync(`${ROOT}dist/browser`)) {
      site.files[`/modules/${name}`] = fs.readFileSync(`${ROOT}dist/browser/${name}`);
    }
    site.profile = newFolder();
    Object.assign(site, await serve((path) => site.files[path]));
    new WebSocketServer({ server: site.server }).on('connection', (socket, { url }) =>
      tabs[url.split('=')[1]]?.connect(socket),
    );
    await site.start();
  });
  afterAll(async () => {
    await site.stop?.();
    site.close?.();
    fs.rmSync(site.profile, { recursive: true, force: true, maxRetries: 5 });
  });

  return Object.assign(site, {
    async start() {
      opener = await newTab(
        '/blank',
        (url) => (site.stop = startBrowser(engine, site.profile, url)),
      );
    },
    newName: () => `db ${site.names++}`,
    /** A tab that stays until it is closed. It has no opener, and so may have a process of its own. */
    lastingTab: (url = '/') =>
      newTab(url, (address) =>
        opener.evaluate((to) => void open(to, '_blank', 'noopener'), address),
      ),
    /** A tab that fails the test with any uncaught error. With `name`, that database is its `db`. */
    async tab(name, url) {
      const page = await site.lastingTab(url);
      onTestFinished(async () => {
        await page.close();
        expect(page.uncaught).toEqual([]);
      });
      if (name) await openIn(page, name);
      return page;
    },
  });
}

export function openIn(page, name, options) {
  return page.evaluate(
    async ([name, options]) => {
      globalThis.errors = [];
      globalThis.db = await Database.open(name, {
        onError: (error) => errors.push(error.code),
        ...options,
      });
    },
    [name, options],
  );
}

/** Keeps a tab from hearing of other tabs, so that its next save is sure to lose a race. Call it before opening. */
export function deafen(page) {
  return page.evaluate(() => {
    Object.defineProperty(BroadcastChannel.prototype, 'onmessage', { set() {} });
    for (const type of ['visibilitychange', 'storage'])
      addEventListener(type, (event) => event.stopImmediatePropagation(), true);
  });
}

/** Keeps a tab's saves from ever being answered, until it calls `mend()`, so that its writes stay in the journal. */
export function stall(page) {
  return page.evaluate(() => {
    const { transaction } = IDBDatabase.prototype;
    const lost = [];
    IDBDatabase.prototype.transaction = function (...args) {
      if (!args[2]) return transaction.apply(this, args);
      const store = { getAllKeys: () => ({}), index: () => ({ get: () => ({}) }) };
      return lost[lost.push({ objectStore: () => store, abort() {} }) - 1];
    };
    globalThis.mend = () => {
      IDBDatabase.prototype.transaction = transaction;
      for (const each of lost)
        Object.assign(each, { error: new DOMException('lost', 'UnknownError') }).onabort();
    };
  });
}
