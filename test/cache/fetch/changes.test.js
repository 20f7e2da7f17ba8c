// A cache that was filled under other options, or whose file has been harmed since.
import fs from 'node:fs';
import { createCachedFetch, DO_NOT_CACHE } from 'sqlite-collections/cache';
import { describe, expect, test } from 'vitest';
import { open, tempFile } from '../../support/files.js';
import { cached, origin } from '../../support/origin.js';
import { range } from '../../support/random.js';

describe.each([
  ['a file', () => tempFile()],
  ['a Map', () => new Map()],
])('in %s, what the options no longer allow is not served', (_, newStore) => {
  const long = { body: 'x'.repeat(5000) };
  test.each([
    [{ status: 404 }, { allowableCodes: [200, 404] }, {}],
    [{ status: 404 }, { cacheControl: true, expireAfter: 1e6 }, {}],
    [{}, {}, { allowableCodes: [404] }],
    [{ status: 500 }, { allowableCodes: [500] }, { cacheControl: true }],
    [{ headers: { 'cache-control': 'no-store' } }, {}, { cacheControl: true }],
    [{}, {}, { allowableMethods: ['HEAD'] }],
    [long, {}, { maxBodyBytes: 4000 }],
    [long, {}, { maxBytes: 4000 }],
  ])('(%#)', async (reply, earlier, later) => {
    const [site, store] = [await origin(() => reply), newStore()];
    const hits = [];
    for (const options of [earlier, earlier, later]) {
      const response = await cached({ store, ...options })(site.url);
      await response.text();
      hits.push(response.fromCache);
    }
    expect(hits).toEqual([false, true, false]);
  });

  test('nor by way of a redirect', async () => {
    const site = await origin(({ url }) =>
      url === '/old' ? { status: 301, headers: { location: '/new' } } : {},
    );
    const fetch = cached({ store: newStore() });
    await fetch.text(`${site.url}old`);
    fetch.settings.urlsExpireAfter = [[/new/, DO_NOT_CACHE]];
    expect(await fetch.text(`${site.url}old`)).toBe('4');
  });
});

test('what was saved by hand is served whatever its status, as is what the first release may have saved so', async () => {
  const [site, store] = [await origin(), new Map()];
  const fetch = cached({ store, allowableCodes: [200] });
  await fetch.cache.save(site.url, new Response('mine', { status: 404 }));
  expect(await fetch.text(site.url)).toBe('mine');
  for (const [key, text] of store) store.set(key, text.replace(',"byHand":true', ''));
  expect([await cached({ store }).text(site.url), await fetch.text(site.url)]).toEqual([
    'mine',
    '1',
  ]);
});

test('an age with a part missing deletes nothing', () =>
  expect(cached().cache.delete({ olderThan: { days: undefined, hours: 1 } })).rejects.toThrow(
    /olderThan.days/,
  ));

describe.each([
  ['cut short', (bytes) => bytes.subarray(0, 4096 * 20)],
  ['cut within a page', (bytes) => bytes.subarray(0, 4096 * 20 + 7)],
  ['overwritten in part', (bytes) => bytes.fill(1, 4096 * 20)],
])('a file that is %s', (_, harm) => {
  const fetch = async () => new Response('x'.repeat(9000));
  async function harmed(prepare) {
    const store = tempFile();
    await prepare?.(store);
    const first = cached({ store, fetch });
    for (const i of range(30)) await first.text(`http://site.test/${i}`);
    await first.cache.close();
    fs.writeFileSync(store, harm(fs.readFileSync(store)));
    return store;
  }

  test('starts afresh on clear(), for every cache on it', async () => {
    const store = await harmed();
    const [one, other] = range(2).map(() => cached({ store, fetch, onError() {} }));
    await other.text('http://site.test/29');
    await one.cache.clear();
    for (const i of range(30)) await other.text(`http://site.test/${i}`);
    expect(await one.cache.count()).toBe(30);
  });

  test("is not deleted if it has the app's own data too", async () => {
    const store = await harmed((file) => open(file).list('orders').database.close());
    const { cache } = createCachedFetch({ store });
    await expect(cache.clear()).rejects.toMatchObject({
      code: 'CORRUPT',
      message: expect.stringContaining('Database.delete()'),
    });
    // Closing meets the same damage.
    await cache.close().catch(() => {});
    expect(fs.readFileSync(store).includes('orders')).toBe(true);
  });
});

test('clear() starts afresh when the file was deleted while in use', async () => {
  const [site, store] = [await origin(), tempFile()];
  const fetch = cached({ store });
  await fetch.text(site.url);
  fs.rmSync(store);
  await fetch.cache.clear();
  expect([await fetch.text(site.url), await fetch.text(site.url), fs.existsSync(store)]).toEqual([
    '2',
    '2',
    true,
  ]);
});
