import fs from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { engines } from '../support/engines.js';
import { range } from '../support/random.js';
import { hasReleased, released } from '../support/released.js';
import { openIn, pageWith, stall, useBrowser } from './harness.js';

describe.runIf(hasReleased).each(engines)('beside a tab of the first release, %s', (engine) => {
  const site = useBrowser(engine, { '/old': pageWith('/old.js') });
  beforeAll(() => {
    site.files['/old.js'] = fs.readFileSync(released('sqlite-collections.min.js'));
  });
  const shows = (page, items) =>
    expect.poll(() => page.evaluate(`[...db.list('l')]`)).toEqual(items);

  test("each sees the other's writes, and a write that was left behind arrives once", async () => {
    const name = site.newName();
    const tabs = [await site.tab(name, '/old'), await site.tab(name)];
    for (const i of range(6)) {
      await tabs[i % 2].evaluate(`db.list('l').push(${i}); db.flush()`);
      for (const page of tabs) await shows(page, range(i + 1));
    }
    const [old, page] = tabs;
    await stall(page);
    await page.evaluate(`db.list('l').push(6)`);
    const entries = await page.evaluate('Object.entries(localStorage)');
    await page.reload();
    await openIn(page, name);
    await page.evaluate('db.flush()');
    await shows(old, range(7));
    // The old tab's save must pass on the note that the entry has been applied.
    await old.evaluate(`db.list('l').push(7); db.flush()`);
    await page.evaluate((all) => all.forEach((entry) => localStorage.setItem(...entry)), entries);
    await shows(await site.tab(name), range(8));
    expect([await old.evaluate('errors'), await page.evaluate('errors')]).toEqual([[], []]);
  });

  test('a database that it left with pieces and no head is recovered', async () => {
    const name = site.newName();
    const old = await site.tab(name, '/old');
    await old.evaluate(async (name) => {
      db.list('big').extend(Array(600).fill('x'.repeat(10_000)));
      for (const item of [0, 1, 2]) await (db.list('l').push(item), db.flush());
      await db.close();
      const request = indexedDB.open(`sqlite-collections:${name}`);
      await new Promise((resolve) => (request.onsuccess = resolve));
      const transaction = request.result.transaction('head', 'readwrite');
      transaction.objectStore('head').clear();
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    }, name);
    const page = await site.tab(name);
    await page.evaluate(
      `db.list('l').push(3); new Database(':memory:').import(db.export()); db.flush()`,
    );
    await openIn(old, name);
    await shows(old, range(4));
    expect(await old.evaluate(`db.list('big').length`)).toBe(600);
  });
});
