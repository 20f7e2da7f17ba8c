// Caches that share a store, and the room that they take.
import fs from 'node:fs';
import initSqlJs from 'sql.js';
import { FileDict } from 'sqlite-collections/cache';
import { describe, expect, test } from 'vitest';
import { hasShell, open, shell, tempFile, tempFolder } from '../../support/files.js';
import { cached, origin } from '../../support/origin.js';
import { range } from '../../support/random.js';

describe.each([
  ['a file', () => tempFile()],
  ['a Map', () => new Map()],
  ['a FileDict', () => new FileDict({ directory: tempFolder() })],
])('in %s', (_, newStore) => {
  test('namespaces keep caches apart', async () => {
    const [{ url }, store] = [await origin(), newStore()];
    const all = [{}, { namespace: 'a' }, { namespace: 'a-b' }, { namespace: 'a' }].map((options) =>
      cached({ store, ...options }),
    );
    const texts = [];
    for (const fetch of all) texts.push(await fetch.text(url));
    expect(texts).toEqual(['1', '2', '3', '2']);
    const counts = () => Promise.all(all.map(({ cache }) => cache.count()));
    await all[0].cache.clear();
    expect(await counts()).toEqual([0, 1, 1, 1]);
    await all[1].cache.clear();
    expect(await counts()).toEqual([0, 0, 1, 0]);
  });

  test('byteSize is what maxBytes counts, of this cache alone', async () => {
    const [{ url }, store] = [await origin(() => ({ body: 'é'.repeat(5000) })), newStore()];
    const fetch = cached({ store });
    await cached({ store, namespace: 'other' }).text(url);
    expect(await fetch.cache.byteSize()).toBe(0);
    await fetch.text(url);
    const size = await fetch.cache.byteSize();
    expect(Math.floor(size / 1000)).toBe(10);
    const isHit = async (maxBytes) => (await cached({ store, maxBytes })(url)).fromCache;
    expect([await isHit(size), await isHit(size - 1)]).toEqual([true, false]);
  });
});

test.each(['', 'A', 'a.b', 1])('%j is no namespace', (namespace) =>
  expect(() => cached({ namespace })).toThrow(/namespace must be/),
);

test('a namespace does not clear the whole of a store that cannot list its keys', async () => {
  const map = new Map([['theirs', '1']]);
  const methods = ['get', 'set', 'delete', 'clear'].map((name) => [name, map[name].bind(map)]);
  const { cache } = cached({ store: Object.fromEntries(methods), namespace: 'a' });
  await expect(cache.clear()).rejects.toMatchObject({ code: 'UNSUPPORTED' });
  expect(map.size).toBe(1);
});

describe('the file', () => {
  const PAGE = 'x'.repeat(100_000);
  async function filled(store) {
    const { url } = await origin(() => ({ body: PAGE }));
    const [fetch, urls] = [cached({ store }), range(20).map((i) => url + i)];
    for (const each of urls) await fetch.text(each);
    return { fetch, cache: fetch.cache, urls };
  }
  const onDisk = (file) =>
    [file, `${file}-wal`].reduce(
      (sum, path) => sum + (fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0),
      0,
    );

  test('shrinks after a large delete and after clear(), and keeps the rest', async () => {
    const store = tempFile();
    const orders = open(store).list('orders');
    orders.push('tea');
    const { fetch, cache, urls } = await filled(store);
    await cache.delete({ urls: urls.slice(0, 2) });
    expect(onDisk(store)).toBeGreaterThan(2e6);
    await cache.delete({ urls: urls.slice(2, 15) });
    expect(onDisk(store)).toBeLessThan(6.5e5);
    expect(await fetch.text(urls[19], { onlyIfCached: true })).toBe(PAGE);
    await cache.clear();
    expect(onDisk(store)).toBeLessThan(1e5);
    expect([...orders]).toEqual(['tea']);
  });

  test.each([
    ["mostly the app's own", async () => open(), 30],
    ['a borrowed connection', async () => open(new (await initSqlJs()).Database()), 0],
  ])('is not written anew if it is %s', async (_, newDatabase, pages) => {
    const db = await newDatabase();
    db.list('own').push(...Array(pages).fill(PAGE));
    const { cache } = await filled(db);
    const before = db.byteSize;
    await cache.clear();
    expect([db.byteSize >= before, await cache.count()]).toEqual([true, 0]);
  });

  test.runIf(hasShell)("keeps the row ids of another program's table", async () => {
    const store = tempFile();
    shell(store, 'CREATE TABLE t (x); INSERT INTO t (rowid, x) VALUES (7, 1)');
    const { cache } = await filled(store);
    await cache.clear();
    await cache.close();
    expect(shell(store, 'SELECT rowid FROM t')).toBe('7');
  });
});
