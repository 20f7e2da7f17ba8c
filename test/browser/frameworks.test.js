// One app, written in each framework, rendered on a server and then hydrated.
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { browserPath } from '../support/chromium.js';
import { engines } from '../support/engines.js';
import { serve } from '../support/serve.js';
import { buildApp, bundleApp } from './apps/build.js';
import { useChromium } from './chromium-harness.js';
import { AGENT, useBrowser } from './harness.js';

const FRAMEWORKS = ['react', 'vue', 'svelte'];
const HEAD = '<!doctype html><link rel="icon" href="data:,">';

const apps = {};
beforeAll(async () => {
  for (const framework of FRAMEWORKS) apps[framework] = await buildApp(framework);
});

test.each(FRAMEWORKS)('on a server, the %s app opens nothing', (framework) => {
  const { body, stderr, files } = apps[framework];
  expect([stderr, files]).toEqual(['', ['server.cjs']]);
  expect(body).toContain('<p>Loading</p>');
});

/** Without the sweep, which pauses for 900 ms, an edit that shows was stored by the binding. */
function stopSweep() {
  const { setTimeout } = globalThis;
  globalThis.setTimeout = (task, delay, ...rest) =>
    delay === 900 ? 0 : setTimeout(task, delay, ...rest);
}

describe.runIf(browserPath)('with real clicks', () => {
  const site = useChromium();

  /** A new origin, and so empty storage. */
  async function host({ body, script }) {
    const { url, close } = await serve((path) => (path === '/app.js' ? script : HEAD + body));
    onTestFinished(close);
    return url;
  }

  async function visit(url, prepare = stopSweep) {
    const page = await site.tab();
    page.complaints = [];
    page.on('console', (message) => {
      if (['warning', 'error'].includes(message.type())) page.complaints.push(message.text());
    });
    await page.addInitScript(prepare);
    await page.goto(url);
    return page;
  }

  const shows = (page, selector, ...texts) =>
    expect.poll(() => page.locator(selector).allTextContents()).toEqual(texts);

  describe.each(FRAMEWORKS)('the %s app', (framework) => {
    async function twoTabs() {
      const url = await host(apps[framework]);
      const tabs = [await visit(url), await visit(url)];
      onTestFinished(() => expect(tabs.flatMap((tab) => tab.complaints)).toEqual([]));
      const bothShow = (...args) => Promise.all(tabs.map((tab) => shows(tab, ...args)));
      await bothShow('#left', '0');
      return [...tabs, bothShow];
    }

    test('shows changes of a list and its items in both tabs, and after a reload', async () => {
      const [a, b, bothShow] = await twoTabs();
      for (let i = 0; i < 3; i++) await a.click('#add');
      await b.locator('[type=checkbox]').nth(1).check();
      await bothShow('output', 'Milk: false', 'Milk: true', 'Milk: false');
      await bothShow('#left', '2');
      expect(await a.locator('[type=checkbox]').nth(1).isChecked()).toBe(true);

      await a.click('#own');
      await bothShow('output', 'Own: false', 'Milk: true', 'Milk: false');
      await a.getByText('Remove').last().click();
      await bothShow('output', 'Own: false', 'Milk: true');
      await b.click('#clear');
      await bothShow('output', 'Own: false');
      await b.reload();
      await b.locator('[type=checkbox]').check();
      await bothShow('output', 'Own: true');
    });

    test('keeps the caret while typing, and shows an edit that no event came with', async () => {
      const [a, , bothShow] = await twoTabs();
      await a.click('#add');
      await a.click('#hold');
      await a.locator('[type=text]').press('Home');
      await a.keyboard.type('Oat ');
      await bothShow('output', 'Oat Milk: false');
      await a.evaluate('held.done = true');
      await bothShow('output', 'Oat Milk: true');
    });

    test('follows a persistent object', async () => {
      const [a, b, bothShow] = await twoTabs();
      await a.click('#dark');
      await b.click('#wider');
      await bothShow('#settings', 'dark 810');
      await a.click('#wider');
      await a.reload();
      await bothShow('#settings', 'dark 820');
    });

    test('decodes only the 20 rows that it shows of 100,000', async () => {
      const [a, b] = await twoTabs();
      await b.evaluate(async () => {
        globalThis.db = await Database.open('app');
        const options = { serializer: JSON.stringify, deserializer: JSON.parse };
        globalThis.lists = ['copied', 'tracked'].map((name) => db.list(name, options));
        const rows = Array.from({ length: 100_000 }, (_, n) => ({ n }));
        for (const list of globalThis.lists) list.extend(rows);
        await db.flush();
      });
      await a.reload();
      await a.click('#large');
      const upTo = (last) => Array.from({ length: 20 }, (_, i) => last - 19 + i).join();
      await shows(a, '#copied, #tracked', upTo(99_999), upTo(99_999));
      await b.evaluate('lists.forEach((list) => list.push({ n: 100_000 }))');
      await shows(a, '#copied, #tracked', upTo(100_000), upTo(100_000));
      // Development builds render twice, and React's looks at the first items of a prop.
      expect(await a.evaluate('decodes')).toBeLessThan(framework === 'react' ? 1000 : 200);
    });

    test('is told that the database cannot be opened', async () => {
      const page = await visit(await host(apps[framework]), () => delete globalThis.indexedDB);
      await shows(page, '#error', 'UNSUPPORTED');
    });
  });

  test('React.memo skips the items that did not change', async () => {
    const page = await visit(await host(apps.react));
    for (let i = 0; i < 20; i++) await page.click('#add');
    await shows(page, '#left', '20');
    await page.evaluate('rowRenders = 0');
    await page.locator('[type=checkbox]').first().check();
    await shows(page, '#left', '19');
    expect(await page.evaluate('rowRenders')).toBeLessThanOrEqual(4);
  });

  test("Vue's own ref renders after a push", async () => {
    const script = await bundleApp(`import { createApp, h, ref } from 'vue';
      import { PList } from 'sqlite-collections';
      const list = ref(new PList([1]));
      const render = () => h('button', { onClick: () => list.value.push(2) }, list.value.join());
      createApp({ render }).mount('#app');`);
    const page = await visit(await host({ ...apps.vue, script }));
    await page.click('button');
    await shows(page, 'button', '1,2');
  });

  test('Svelte warns once of a collection that is used as a store', async () => {
    const script = await bundleApp(`import { mount } from 'svelte';
      import Raw from './svelte/raw.svelte';
      mount(Raw, { target: document.body });`);
    const page = await visit(await host({ ...apps.svelte, script }));
    await shows(page, 'output', 'undefined undefined');
    expect(page.complaints).toEqual([expect.stringContaining('collectionStore()')]);
  });
});

describe.each(engines.filter((engine) => engine !== 'chromium'))('in %s', (engine) => {
  const site = useBrowser(engine);

  test.each(FRAMEWORKS)('the %s app keeps two tabs in step', async (framework) => {
    site.files['/app'] = AGENT + apps[framework].body;
    site.files['/app.js'] = apps[framework].script;
    const [a, b] = [await site.tab(undefined, '/app'), await site.tab(undefined, '/app')];
    const click = (tab, selector) =>
      tab.waitForFunction((selector) => {
        const element = document.querySelector(selector);
        element?.click();
        return element !== null;
      }, selector);
    const shows = (tab, text) =>
      expect.poll(() => tab.evaluate(`document.querySelector('output')?.textContent`)).toBe(text);
    await click(a, '#add');
    await click(b, '[type=checkbox]');
    await shows(a, 'Milk: true');
    await a.reload();
    await shows(a, 'Milk: true');
    await click(a, '#clear');
    await shows(b, undefined);
  });
});
