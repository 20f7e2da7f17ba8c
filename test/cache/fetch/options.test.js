import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import axios from 'axios';
import ky from 'ky';
import {
  createCachedFetch,
  DO_NOT_CACHE,
  EXPIRE_IMMEDIATELY,
  installCache,
  NEVER_EXPIRE,
} from 'sqlite-collections/cache';
import { describe, expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../../support/files.js';
import { cached, latch, origin, stopClock } from '../../support/origin.js';
import { ROOT } from '../../support/programs.js';

const tagged = ({ headers }) => ({
  status: headers['if-none-match'] ? 304 : 200,
  headers: { etag: '"v"' },
});

test('a response is real, and says what the cache knows', async () => {
  const wait = stopClock();
  const site = await origin(() => ({ headers: { 'x-a': 'b' } }));
  const fetch = cached({ expireAfter: { minutes: 1 } });
  const [createdAt, expires] = [new Date(), new Date(Date.now() + 60_000)];
  const facts = {
    status: 200,
    statusText: 'OK',
    url: site.url,
    redirected: false,
    revalidated: false,
    isExpired: false,
    createdAt,
    expires,
  };
  const [miss, hit] = [await fetch(site.url), await fetch(new Request(`${site.url}#part`))];
  for (const [response, fromCache] of [
    [miss, false],
    [hit.clone(), true],
    [hit, true],
  ]) {
    expect(response).toBeInstanceOf(Response);
    expect(response).toMatchObject({
      ...facts,
      fromCache,
      cacheKey: fetch.cache.createKey(site.url),
    });
    expect([response.headers.get('x-a'), await response.text()]).toEqual(['b', '1']);
  }
  wait(60);
  expect([hit.isExpired, await fetch.text(new URL(site.url))]).toEqual([true, '2']);
});

describe('lifetimes', () => {
  const lifetimeOf = ({ createdAt, expires }) =>
    createdAt && (expires ? (expires - createdAt) / 1000 : 'never');

  test('go by the request header, the response, the request, the pattern and the default, in that order', async () => {
    stopClock();
    const site = await origin(({ url }) => ({
      headers: {
        date: new Date().toUTCString(),
        ...(url.includes('told') && { 'cache-control': 'max-age=40' }),
      },
    }));
    const fetch = cached({
      cacheControl: true,
      expireAfter: 10_000,
      urlsExpireAfter: { '*/p': 20_000 },
    });
    const requests = [
      ['x'],
      ['p1'],
      ['p2', { expireAfter: 30_000 }],
      ['p-told', { expireAfter: 30_000 }],
      ['p-told2', { expireAfter: 30_000, headers: { 'cache-control': 'max-age=50' } }],
      ['p-told3', { expireAfter: DO_NOT_CACHE }],
      ['p3', { expireAfter: NEVER_EXPIRE }],
    ];
    const lifetimes = [];
    for (const [path, init] of requests)
      lifetimes.push(lifetimeOf(await fetch(site.url + path, init)));
    expect(lifetimes).toEqual([10, 20, 30, 40, 50, null, 'never']);
    fetch.settings.cacheControl = false;
    expect(lifetimeOf(await fetch(`${site.url}told4`))).toBe(10);
  });

  test.each([
    [
      'a.com',
      ['http://a.com/', 'https://A.com:8443/x?y'],
      ['http://a.com.evil.test/', 'http://ba.com/', 'http://evil.test/a.com'],
    ],
    [
      'https://*.a.com/api',
      ['http://x.a.com/api/1', 'http://x.y.a.com/api'],
      ['http://a.com/api', 'http://evil.test/x.a.com/api', 'http://x.a.com/v/api'],
    ],
    [
      'a.com:81/*/é?q=[1]',
      ['http://a.com:81/x/y/é?q=[1]&z'],
      ['http://a.com/x/é?q=[1]', 'http://a.com:81/x/éxq=1'],
    ],
    ['bücher.test', ['http://bücher.test/'], ['http://bucher.test/']],
    [/^a\.com\/\d+$/g, ['http://a.com/1', 'http://a.com/2'], ['http://a.com/x']],
  ])('the pattern %s matches what it should', async (pattern, matching, others) => {
    const fetch = cached({
      fetch: async () => new Response(''),
      urlsExpireAfter: [
        [pattern, NEVER_EXPIRE],
        ['*', DO_NOT_CACHE],
      ],
    });
    for (const url of [...matching, ...others]) await fetch(url);
    expect(await fetch.cache.urls()).toEqual(matching.map((url) => new URL(url).href).sort());
  });

  test('DO_NOT_CACHE neither reads nor writes', async () => {
    const [site, fetch] = [await origin(), cached()];
    expect([
      await fetch.text(site.url),
      await fetch.text(site.url, { expireAfter: DO_NOT_CACHE }),
      await fetch.text(site.url),
    ]).toEqual(['1', '2', '1']);
  });

  test('EXPIRE_IMMEDIATELY keeps only what has a validator, and asks each time', async () => {
    const site = await origin((request) => (request.url === '/tag' ? tagged(request) : {}));
    const fetch = cached({ expireAfter: EXPIRE_IMMEDIATELY });
    for (const path of ['tag', 'plain']) await fetch(site.url + path);
    const again = await fetch(`${site.url}tag`);
    expect([again.fromCache, again.revalidated, await again.text(), site.requests.length]).toEqual([
      true,
      true,
      '1',
      3,
    ]);
    expect(await fetch.cache.urls()).toEqual([`${site.url}tag`]);
  });

  test('a 304 renews the lifetime', async () => {
    const wait = stopClock();
    const [site, fetch] = [await origin(tagged), cached({ expireAfter: 10_000 })];
    for (const seconds of [0, 11, 9]) {
      wait(seconds);
      expect(await fetch.text(site.url)).toBe('1');
    }
    expect(site.requests).toHaveLength(2);
  });
});

describe('one request', () => {
  test.each([
    [{ refresh: true }, '1', 2, '1'],
    [{ cache: 'no-cache' }, '1', 2, '1'],
    [{ expireAfter: 0 }, '1', 2, '1'],
    [{ forceRefresh: true }, '2', 2, '2'],
    [{ cache: 'reload' }, '2', 2, '2'],
    [{ cache: 'no-store' }, '2', 2, '1'],
    [{ onlyIfCached: true }, '1', 1, '1'],
  ])(
    'with %j gives %s, makes %i requests in all, and leaves %s',
    async (init, body, count, left) => {
      const [site, fetch] = [await origin(tagged), cached()];
      await fetch(site.url);
      expect([
        await fetch.text(site.url, init),
        site.requests.length,
        await fetch.text(site.url),
      ]).toEqual([body, count, left]);
      expect(JSON.stringify(site.requests)).not.toMatch(/refresh|expire|cached/i);
    },
  );

  test('refresh fetches anew where there is no validator', async () => {
    const [site, fetch] = [await origin(), cached()];
    expect([
      await fetch.text(site.url),
      await fetch.text(site.url, { refresh: true }),
      await fetch.text(site.url),
    ]).toEqual(['1', '2', '2']);
  });

  test("onlyIfCached never uses the network, and fetch's own modes take a stale response", async () => {
    const wait = stopClock();
    const [site, fetch] = [await origin(), cached({ expireAfter: 1000 })];
    await fetch(site.url);
    wait(2);
    const status = async (path, init) => (await fetch(site.url + path, init)).status;
    for (const init of [{}, { method: 'POST' }, { cache: 'no-store' }, { forceRefresh: true }])
      expect(await status('', { ...init, onlyIfCached: true })).toBe(504);
    expect([
      await status('', { cache: 'only-if-cached' }),
      await status('', { cache: 'force-cache' }),
      await status('x', { cache: 'only-if-cached' }),
    ]).toEqual([200, 200, 504]);
    expect(site.requests).toHaveLength(1);
  });
});

test('only allowable codes and methods are stored', async () => {
  const site = await origin(({ url }) => ({ status: Number(url.slice(1)) }));
  const isCached = async (fetch, status, method) => (
    await fetch(site.url + status, { method }),
    (await fetch(site.url + status, { method })).fromCache
  );
  const cases = [
    [200, 'GET'],
    [200, 'HEAD'],
    [404, 'GET'],
    [200, 'POST'],
    [204, 'GET'],
  ];
  const all = (fetch) => Promise.all(cases.map((each) => isCached(fetch, ...each)));
  expect(await all(cached())).toEqual([true, true, false, false, false]);
  expect(
    await all(cached({ allowableCodes: [200, 204, 404], allowableMethods: ['get', 'post'] })),
  ).toEqual([true, false, true, true, true]);
});

test('a filter may read the body, and evicts what it no longer accepts', async () => {
  const site = await origin();
  const fetch = cached({ filter: async (response) => (await response.text()) !== '1' });
  expect([
    await fetch.text(site.url),
    await fetch.text(site.url),
    await fetch.text(site.url),
  ]).toEqual(['1', '2', '2']);
  fetch.settings.filter = () => false;
  expect([await fetch.text(site.url), await fetch.cache.count()]).toEqual(['3', 0]);
});

test.each([
  ['an error status', () => ({ status: 503 })],
  ['a dropped connection', (_, response) => (response.destroy(), false)],
  [
    'a body that is cut off',
    (_, response) => (
      response.writeHead(200, { 'content-length': 9 }).write('cut', () => response.destroy()),
      false
    ),
  ],
])('staleIfError stands in for %s, for a time from expiry', async (_, failure) => {
  const wait = stopClock();
  const [site, fetch] = [
    await origin(),
    cached({ expireAfter: 1000, staleIfError: { seconds: 10 } }),
  ];
  await fetch(site.url);
  site.reply = failure;
  wait(10);
  const stale = await fetch(site.url);
  expect([stale.isExpired, await stale.text(), site.requests.length]).toEqual([true, '1', 2]);
  wait(1);
  expect(await fetch.text(site.url).catch(() => 'failed')).not.toBe('1');
  fetch.settings.staleIfError = true;
  expect(await fetch.text(site.url)).toBe('1');
});

test('staleWhileRevalidate answers at once, and renews once in the background', async () => {
  const wait = stopClock();
  const [site, fetch] = [
    await origin(),
    cached({ expireAfter: 1000, staleWhileRevalidate: 10_000 }),
  ];
  await fetch(site.url);
  const gate = latch();
  site.reply = () => gate.then(() => ({}));
  wait(5);
  expect([await fetch.text(site.url), await fetch.text(site.url)]).toEqual(['1', '1']);
  gate.open();
  await expect.poll(() => fetch.text(site.url)).toBe('2');
  wait(20);
  expect(await fetch.text(site.url)).toBe('3');
});

test.each([
  [{ expireAfter: -1 }, /expireAfter/],
  [{ expiresAfter: 1 }, /Did you mean "expireAfter"/],
  [{ urlsExpireAfter: { '/api': 1 } }, /"\/api".*starts with a host/],
  [{ urlsExpireAfter: { 'a.com': 'soon' } }, /a\.com.*"soon"/],
  [{ urlsExpireAfter: ['a.com'] }, /urlsExpireAfter/],
  [{ allowableCodes: ['200'] }, /allowableCodes/],
  [{ ignoredParameters: 'key' }, /ignoredParameters/],
  [{ matchHeaders: 'accept' }, /matchHeaders/],
  [{ staleIfError: '1h' }, /staleIfError/],
  [{ store: {} }, /store/],
  [{ salt: 's' }, /secretKey/],
  [{ serializer: String }, /go together/],
])('%j is an error at once', (options, message) => {
  expect(() => createCachedFetch(options)).toThrow(message);
});

test('a bad setting or a bad option of a request is refused before any request', async () => {
  const [site, fetch] = [await origin(), cached({ expireAfter: 5 })];
  expect(() => (fetch.settings.expireAfter = -1)).toThrow(RangeError);
  expect(() => (fetch.settings.store = 'other.db')).toThrow(/cannot be changed/);
  await expect(fetch(site.url, { refresh: 'yes' })).rejects.toThrow(/refresh/);
  await expect(fetch('no url')).rejects.toThrow(TypeError);
  expect([fetch.settings.expireAfter, site.requests]).toEqual([5, []]);
});

describe('it drops in', () => {
  test('for the global fetch, until that is undone in any order', async () => {
    const [site, original] = [await origin(), fetch];
    onTestFinished(() => void (globalThis.fetch = original));
    const [first, second] = [installCache(), installCache({ allowableMethods: [] })];
    const text = async () => (await fetch(site.url)).text();
    expect([await text(), await text(), await first.cache.count()]).toEqual(['1', '1', 1]);
    first();
    expect(await text()).toBe('2');
    second();
    expect(fetch).toBe(original);
  });

  test("under ky and axios's fetch adapter", async () => {
    const site = await origin(({ body, number }) => ({
      body: JSON.stringify({ number, got: String(body) }),
    }));
    const fetch = cached({ allowableMethods: ['GET', 'POST'] });
    const http = axios.create({ adapter: 'fetch', env: { fetch } });
    for (const _ of [1, 2]) {
      expect(await ky.get(site.url, { fetch }).json()).toEqual({ number: 1, got: '' });
      expect(await ky.post(site.url, { fetch, json: [1] }).json()).toEqual({
        number: 2,
        got: '[1]',
      });
      expect((await http.get(`${site.url}axios`)).data).toEqual({ number: 3, got: '' });
      expect((await http.post(`${site.url}axios`, [2])).data).toEqual({ number: 4, got: '[2]' });
    }
    expect(await ky.put(site.url, { fetch, json: [3] }).json()).toEqual({ number: 5, got: '[3]' });
  });
});

test('the second run of the example makes no request', async () => {
  const [site, cwd] = [await origin(() => ({ body: '<title>Hello</title>' })), tempFolder()];
  const run = async () =>
    (
      await promisify(execFile)(process.execPath, [`${ROOT}examples/cached-fetch.js`, site.url], {
        cwd,
      })
    ).stdout;
  expect([await run(), await run(), site.requests.length]).toEqual([
    `network 200 ${site.url}: Hello\n`,
    `cache   200 ${site.url}: Hello\n`,
    1,
  ]);
});
