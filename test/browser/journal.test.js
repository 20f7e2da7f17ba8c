import { describe, expect, test } from 'vitest';
import { engines } from '../support/engines.js';
import { range } from '../support/random.js';
import { openIn, stall, useBrowser } from './harness.js';

/** Runs in a page: the keys of a database's entries in localStorage, and of its records beside the head. */
async function journalOf(name) {
  const done = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const raw = await done(indexedDB.open(`sqlite-collections:${name}`));
  const keys = await done(raw.transaction('head').objectStore('head').getAllKeys());
  raw.close();
  return {
    local: Object.keys(localStorage).filter((key) => key.includes(JSON.stringify(name))),
    records: keys.filter(Array.isArray),
  };
}
const EMPTY = { local: [], records: [] };

describe.each(engines)('the journal, %s', (engine) => {
  const site = useBrowser(engine);

  /** A tab whose saves never end, so that only its journal can keep what it writes. */
  async function stalledTab(name, prepare = '') {
    const page = await site.tab();
    await page.evaluate(prepare);
    await openIn(page, name);
    await stall(page);
    return page;
  }

  async function afterReload(page, name, code) {
    await page.reload();
    await openIn(page, name);
    const result = await page.evaluate(code);
    await page.evaluate('db.flush()');
    await expect.poll(() => page.evaluate(journalOf, name)).toEqual(EMPTY);
    return result;
  }

  test('keeps values of every kind, and is removed once they are saved', async () => {
    const name = site.newName();
    const page = await stalledTab(name);
    await page.evaluate(() => {
      db.list('l').push(
        undefined,
        Uint8Array.of(0, 255),
        '\ud800',
        { $bytes: 'AA==' },
        1n,
        new Date(5),
      );
      db.dict('d').set(Uint8Array.of(1), NaN).set(1.5, -0);
      db.sortedSet('s').add('a', 0.1);
    });
    expect((await page.evaluate(journalOf, name)).local).not.toEqual([]);
    const check = `JSON.stringify([...db.list('l'), ...db.dict('d'), ...db.sortedSet('s')], (_, v) =>
      Object.is(v, -0) ? '-0' : typeof v === 'object' ? v : String(v))`;
    const before = await page.evaluate(check);
    expect(await afterReload(page, name, check)).toBe(before);
  });

  test('takes only a small share of localStorage, and past that uses IndexedDB', async () => {
    const name = site.newName();
    const page = await stalledTab(name);
    const used = await page.evaluate(async () => {
      for (let i = 0; i < 12; i++) await db.list('l').push([i, 'x'.repeat(50_000)]);
      db.list('l').push([12]);
      return Object.entries(localStorage).flat().join('').length;
    });
    expect(used).toBeLessThanOrEqual(256 * 1024);
    await expect.poll(async () => (await page.evaluate(journalOf, name)).records).not.toEqual([]);
    expect(await afterReload(page, name, `db.list('l').map(([i]) => i)`)).toEqual(range(13));
  });

  test.each([
    [
      'full',
      `Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }`,
    ],
    [
      'refused',
      `Object.defineProperty(globalThis, 'localStorage', { get() { throw new DOMException('', 'SecurityError') } })`,
    ],
  ])('uses IndexedDB where localStorage is %s', async (_, prepare) => {
    const name = site.newName();
    const page = await stalledTab(name, `${prepare}; 0`);
    await page.evaluate(`db.transaction(() => db.list('l').push(1, 2))`);
    const watcher = await site.tab();
    await expect
      .poll(async () => (await watcher.evaluate(journalOf, name)).records)
      .toHaveLength(1);
    expect(await afterReload(page, name, `[...db.list('l')]`)).toEqual([1, 2]);
  });

  test('goes with its database, and never reaches a new one of that name', async () => {
    const name = site.newName();
    const page = await stalledTab(name);
    await page.evaluate(`db.list('l').push(1)`);
    await page.reload();
    const entries = await page.evaluate('Object.entries(localStorage)');
    await page.evaluate((name) => Database.delete(name), name);
    expect(await page.evaluate('Object.keys(localStorage)')).toEqual([]);
    await page.evaluate(
      (entries) => entries.forEach((entry) => localStorage.setItem(...entry)),
      entries,
    );
    expect(await afterReload(page, name, 'db.collections()')).toEqual([]);
  });

  test('an entry that comes back after it was saved is not applied again', async () => {
    const name = site.newName();
    const page = await stalledTab(name);
    await page.evaluate(`db.list('l').push(1)`);
    const entries = await page.evaluate('Object.entries(localStorage)');
    expect(await afterReload(page, name, `[...db.list('l')]`)).toEqual([1]);
    await page.evaluate(
      (entries) => entries.forEach((entry) => localStorage.setItem(...entry)),
      entries,
    );
    expect(await afterReload(page, name, `[...db.list('l')]`)).toEqual([1]);
  });

  test('a damaged entry is reported, and the others are kept', async () => {
    const name = site.newName();
    const page = await stalledTab(name);
    for (const code of [`db.list('l')`, ...range(3).map((i) => `db.list('l').push(${i})`)])
      await page.evaluate(`${code}; 0`);
    await page.evaluate(() => localStorage.setItem(Object.keys(localStorage).sort().at(-2), '{'));
    expect(await afterReload(page, name, `[...db.list('l')]`)).toEqual([0, 2]);
    await expect.poll(() => page.evaluate('errors')).toEqual(['CORRUPT']);
  });

  test('a reader sees what a page left behind, and leaves it for a writer', async () => {
    const name = site.newName();
    const page = await stalledTab(name);
    await page.evaluate(`db.list('l').push(1)`);
    await page.reload();
    await openIn(page, name, { readOnly: true });
    expect(await page.evaluate(`[...db.list('l')]`)).toEqual([1]);
    expect(await afterReload(page, name, `[...db.list('l')]`)).toEqual([1]);
  });

  test('a transaction that another tab never ends is LOCKED after busyTimeout, and nothing is lost', async () => {
    const name = site.newName();
    const [page, hog] = [await site.tab(), await site.tab()];
    await openIn(page, name, { busyTimeout: 1000 });
    await hog.evaluate(async (name) => {
      const request = indexedDB.open(`sqlite-collections:${name}`);
      await new Promise((resolve) => (request.onsuccess = resolve));
      const store = request.result.transaction(['head', 'pieces'], 'readwrite').objectStore('head');
      await new Promise(function spin(begun) {
        store.count().onsuccess = () => (begun(), globalThis.isDone || spin(begun));
      });
    }, name);
    const codes = await Promise.all([
      page.evaluate(`db.list('l').push(1); failure(db.flush())`),
      hog.evaluate((name) => failure(Database.open(name, { busyTimeout: 1000 })), name),
    ]);
    await hog.evaluate('isDone = true');
    expect([codes, await afterReload(page, name, `[...db.list('l')]`)]).toEqual([
      ['LOCKED', 'LOCKED'],
      [1],
    ]);
  });

  test('a connection whose requests fail, as on iOS after a time in the background, is replaced', async () => {
    const name = site.newName();
    const page = await site.tab(name);
    await page.evaluate(async () => {
      const { transaction } = IDBDatabase.prototype;
      const seen = [];
      IDBDatabase.prototype.transaction = function (...args) {
        const started = transaction.apply(this, args);
        seen.push(this);
        if (this !== seen[0]) return started;
        const value = new DOMException(
          'Connection to Indexed Database server lost',
          'UnknownError',
        );
        queueMicrotask(() => started.abort());
        Object.defineProperty(IDBRequest.prototype, 'error', { value });
        return Object.defineProperty(started, 'error', { value });
      };
      db.list('l').push(1);
      await db.flush();
    });
    expect([await page.evaluate(journalOf, name), await page.evaluate('errors')]).toEqual([
      EMPTY,
      [],
    ]);
    expect(await afterReload(page, name, `[...db.list('l')]`)).toEqual([1]);
  });
});
