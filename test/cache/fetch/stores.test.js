import fs from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import Keyv from 'keyv';
import initSqlJs from 'sql.js';
import { FileDict, PCache } from 'sqlite-collections/cache';
import { describe, expect, test } from 'vitest';
import { open, tempFile, tempFolder } from '../../support/files.js';
import { cached, origin, sleep, stopClock } from '../../support/origin.js';
import { start } from '../../support/programs.js';

const SQL = await initSqlJs();
const zipped = {
  serializer: (entry) => gzipSync(JSON.stringify(entry)),
  deserializer: (bytes) => JSON.parse(gunzipSync(bytes)),
};

function slowMap() {
  const map = new Map();
  const slow =
    (name) =>
    (...args) =>
      sleep(0).then(() => map[name](...args));
  return { get: slow('get'), set: slow('set'), delete: slow('delete'), keys: slow('keys') };
}

describe.each([
  ['a file', () => tempFile()],
  ['a borrowed connection', () => new SQL.Database()],
  ['a FileDict', () => new FileDict({ directory: tempFolder() })],
  ['a Map', () => new Map()],
  ['an async Map', slowMap],
  ['Keyv', () => new Keyv()],
])('on %s', (_, newStore) => {
  const paths = (responses) => responses.map(({ url }) => new URL(url).pathname).join(' ');

  test.each([{}, { secretKey: 's' }, { secretKey: 's', ...zipped }])(
    'responses outlast the fetch that stored them (%#)',
    async (options) => {
      const bodies = {
        '/json': '{"b":1,"2":[":base64:"],"$meta":{}}',
        '/bytes': Buffer.of(0, 255),
      };
      const [site, store] = [await origin(({ url }) => ({ body: bodies[url] })), newStore()];
      for (const fromCache of [false, true]) {
        const fetch = cached({ store, ...options });
        for (const [path, body] of Object.entries(bodies)) {
          const response = await fetch(site.url + path.slice(1));
          expect([response.fromCache, Buffer.from(await response.arrayBuffer())]).toEqual([
            fromCache,
            Buffer.from(body),
          ]);
        }
        await fetch.cache.close();
      }
    },
  );

  test('.cache lists, sorts, renews and deletes', async () => {
    const wait = stopClock();
    const site = await origin(({ url }) => ({
      body: 'x'.repeat({ '/a': 900, '/b': 1 }[url] ?? 400),
      headers: { vary: 'x-v' },
    }));
    const fetch = cached({ store: newStore() });
    const { cache } = fetch;
    const { cacheKey } = await fetch(`${site.url}a`, { expireAfter: 30_000 });
    wait(10);
    await fetch(`${site.url}b`, { expireAfter: 1000 });
    await fetch(`${site.url}c`);
    wait(1);
    expect([
      await cache.count(),
      await cache.count({ expired: false }),
      await cache.urls({ expired: false }),
    ]).toEqual([3, 2, [`${site.url}a`, `${site.url}c`]]);
    expect([
      paths(await cache.sorted()),
      paths(await cache.sorted({ by: 'size', reverse: true, limit: 2 })),
    ]).toEqual(['/b /a /c', '/a /c']);
    expect(paths(await cache.filter(async (response) => (await response.text()) === 'x'))).toBe(
      '/b',
    );
    expect([
      await cache.has(cacheKey),
      (await cache.get(`${site.url}b`)).isExpired,
      await cache.get(`${site.url}z`),
    ]).toEqual([true, true, undefined]);
    expect([
      await cache.delete({ expired: true }),
      await cache.delete({ olderThan: { seconds: 5 } }),
      await cache.urls(),
    ]).toEqual([1, 1, [`${site.url}c`]]);
    await cache.resetExpiration(0);
    expect(await cache.count({ expired: false })).toBe(0);

    const variants = [{ 'x-v': '1' }, { 'x-v': '2' }, { 'x-v': '3' }, { cookie: 'a' }];
    const responses = await Promise.all(
      variants.map((headers) => fetch(`${site.url}c`, { headers })),
    );
    expect(
      await cache.delete({
        keys: [responses[0].cacheKey],
        requests: [new Request(`${site.url}c`, { headers: variants[1] })],
      }),
    ).toBe(2);
    expect([await cache.delete({ urls: [`${site.url}c`] }), await cache.count()]).toEqual([3, 0]);
    await cache.save(`${site.url}made`, new Response('by hand', { status: 202 }));
    expect(await fetch.text(`${site.url}made`)).toBe('by hand');
    await cache.clear();
    expect(await cache.count()).toBe(0);
  });

  test('keys can be made anew, and responses copied from another cache', async () => {
    const site = await origin(({ url }) =>
      url.startsWith('/old') ? { status: 301, headers: { location: '/new' } } : {},
    );
    const [source, fetch] = [cached({ secretKey: 'theirs' }), cached({ store: newStore() })];
    for (const path of ['?t=1', 'old?t=1']) await source(site.url + path);
    await fetch.cache.update(source.cache);
    fetch.settings.ignoredParameters = ['t'];
    await fetch.cache.recreateKeys();
    expect([await fetch.text(`${site.url}?t=2`), await fetch.text(`${site.url}old?t=2`)]).toEqual([
      '1',
      '3',
    ]);
    expect(await fetch.cache.urls()).toEqual([`${site.url}?t=REDACTED`, `${site.url}new`]);
  });

  test('maxBytes evicts the least recently used, and overwriting evicts nothing', async () => {
    const site = await origin(() => ({ body: 'x'.repeat(10_000) }));
    const fetch = cached({ store: newStore(), maxBytes: 35_000 });
    for (const path of 'abca') await fetch(site.url + path);
    await fetch(`${site.url}c`, { forceRefresh: true });
    expect(await fetch.cache.count()).toBe(3);
    await fetch(`${site.url}d`);
    expect(await fetch.cache.urls()).toEqual([...'acd'].map((path) => site.url + path));
  });
});

test('in a FileDict, JSON and text can be read', async () => {
  const site = await origin(({ url }) => ({
    body: url === '/json' ? '{"name":"Ann"}' : 'plain é',
  }));
  const store = new FileDict({ directory: tempFolder() });
  const fetch = cached({ store });
  for (const path of ['json', 'text']) await fetch(site.url + path);
  const files = store
    .paths()
    .map((path) => fs.readFileSync(path, 'utf8'))
    .join();
  expect([files.includes('"name": "Ann"'), files.includes('plain é')]).toEqual([true, true]);
  for (const path of store.paths()) fs.truncateSync(path, 50);
  expect([
    (await fetch(`${site.url}json`)).fromCache,
    await fetch.cache.delete({ invalid: true }),
  ]).toEqual([false, 1]);
});

test.each([
  ['no JSON', {}, () => '{'],
  ['no entry', {}, () => '5'],
  ['a bad status', {}, (text) => text.replace('"status":200', '"status":0')],
  ['a bad header', {}, (text) => text.replace('"date"', '"d e"')],
  ['a changed body', { secretKey: 's' }, (text) => text.replace('"text":"1"', '"text":"9"')],
  ['no signature', { secretKey: 's' }, (text) => text.replace('signature', 'x')],
  [
    "another key's",
    { secretKey: 's' },
    (text, other) => other.replace(/"key":"[^"]*"/, /"key":"[^"]*"/.exec(text)[0]),
  ],
  ["another key's, through a serializer", { secretKey: 's', ...zipped }, (_, other) => other],
])('an entry that is %s is a miss', async (_, options, spoil) => {
  const [site, store] = [await origin(), new Map([['foreign', 'kept']])];
  const fetch = cached({ store, ...options });
  for (const path of 'ab') await fetch(site.url + path);
  const [, [key, text], [, other]] = store;
  store.set(key, spoil(text, other));
  expect([await fetch.text(`${site.url}a`), await fetch.text(`${site.url}a`)]).toEqual(['3', '3']);
  store.set(key, spoil(text, other));
  expect([await fetch.cache.delete({ invalid: true }), await fetch.cache.count()]).toEqual([1, 1]);
  await fetch.cache.clear();
  expect([...store.keys()]).toEqual(['foreign']);
});

test('the tables of a database are caches like any other, and a database that was passed in stays open', async () => {
  const [site, db] = [await origin(), open()];
  const fetch = cached({ store: db });
  const { cacheKey } = await fetch(site.url);
  await fetch.cache.close();
  expect(new PCache({ connection: db, tableName: 'http_responses' }).get(cacheKey)).toMatchObject({
    url: site.url,
    text: '1',
  });
});

test('a store that cannot list still caches and invalidates, and says what it cannot do', async () => {
  const site = await origin(() => ({ headers: { 'cache-control': 'max-age=99' } }));
  const fetch = cached({ store: { ...slowMap(), keys: undefined }, cacheControl: true });
  const texts = [
    await fetch.text(site.url),
    await fetch.text(site.url),
    await fetch.text(site.url, { method: 'PUT' }),
    await fetch.text(site.url),
  ];
  expect(texts).toEqual(['1', '1', '2', '3']);
  await expect(fetch.cache.urls()).rejects.toMatchObject({ code: 'UNSUPPORTED' });
});

describe('when the store fails, the caller gets the response and the failure is reported', () => {
  async function failures(store) {
    const [site, codes] = [await origin(), []];
    const fetch = cached({ store, onError: (error) => codes.push(error.code) });
    expect(await Promise.all([fetch.text(site.url), fetch.text(site.url)])).toEqual(['1', '1']);
    return { codes: [...new Set(codes)], again: () => fetch.text(site.url) };
  }

  test('a full one', async () => {
    const connection = new SQL.Database();
    connection.run('PRAGMA max_page_count = 2');
    expect((await failures(connection)).codes).toEqual(['FULL']);
  });

  test('a file that is no database', async () => {
    const file = tempFile();
    fs.writeFileSync(file, 'notes');
    expect([(await failures(file)).codes, fs.readFileSync(file, 'utf8')]).toEqual([
      ['NOT_A_DATABASE'],
      'notes',
    ]);
  });

  test('a locked one, which works again later', async () => {
    const db = open(tempFile(), { busyTimeout: 20 });
    const holder = start(
      `new Database(args[0]).transaction(() => { say('held'); for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); })`,
      [db.location],
    );
    await holder.printed('held');
    const { codes, again } = await failures(db);
    await holder.kill();
    await expect.poll(async () => (await again()) === (await again())).toBe(true);
    expect(codes).toEqual(['LOCKED']);
  });

  test('a Keyv whose back end is down', async () => {
    const down = () => Promise.reject(new Error('down'));
    const keyv = new Keyv({
      store: { get: () => undefined, set: down, delete: down, clear: down },
    }).on('error', () => {});
    expect((await failures(keyv)).codes).toEqual(['IO']);
  });
});

test('maxBytes counts what a Map-like held before', async () => {
  const [site, store] = [await origin(() => ({ body: 'x'.repeat(10_000) })), new Map()];
  for (const path of 'abc') await cached({ store, maxBytes: 25_000 })(site.url + path);
  expect(await cached({ store }).cache.urls()).toEqual([`${site.url}b`, `${site.url}c`]);
});

test('a filter that throws is reported, and keeps nothing', async () => {
  const [site, errors] = [await origin(), []];
  const fetch = cached({
    filter: (response) => response.json().then(({ a }) => a.b),
    onError: (error) => errors.push(error.name),
  });
  expect([await fetch.text(site.url), await fetch.cache.count(), errors]).toEqual([
    '1',
    0,
    ['TypeError'],
  ]);
});

test('under a custom key, a URL can still be deleted and keys made anew', async () => {
  const [site, fetch] = [await origin(), cached()];
  await fetch(`${site.url}?a`, { headers: { 'x-user': 'ann' } });
  fetch.settings.key = ({ headers }) => String(headers.get('x-user'));
  await fetch.cache.recreateKeys();
  expect(await fetch.text(`${site.url}other`, { headers: { 'x-user': 'ann' } })).toBe('1');
  expect([
    await fetch.cache.delete({ urls: [`${site.url}?a`] }),
    await fetch.cache.count(),
  ]).toEqual([1, 0]);
});
