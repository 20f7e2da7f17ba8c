// A private cache, by the sections of RFC 9111 and RFC 5861.
import { describe, expect, test } from 'vitest';
import { cached, origin, stopClock } from '../../support/origin.js';

const date = (seconds = 0) => new Date(Date.now() + seconds * 1000).toUTCString();
const control = (value, more) => ({ 'cache-control': value, ...more });

/** Stores one response. Header values that are numbers are dates, in seconds from now. */
async function stored(headers, { status, options, body } = {}) {
  const wait = stopClock();
  const spelt = (fields) =>
    Object.fromEntries(
      Object.entries({ date: 0, ...fields }).map(([name, value]) => [
        name,
        typeof value === 'number' ? date(value) : value,
      ]),
    );
  const site = await origin(() => ({ status, body, headers: spelt(headers) }));
  const fetch = cached({ cacheControl: true, ...options });
  const ask = (given, init) => fetch(site.url, { headers: given, redirect: 'manual', ...init });
  await (await ask()).text();
  const answerWith = (answer) =>
    void (site.reply = (request) => {
      const { headers: fields, ...rest } = typeof answer === 'function' ? answer(request) : answer;
      return { ...rest, headers: spelt(fields) };
    });
  return { site, fetch, wait, ask, answer: answerWith };
}

async function expectFreshFor(seconds, headers, more) {
  const { site, ask, wait } = await stored(headers, more);
  if (seconds > 0) {
    wait(seconds - 1);
    await ask();
    expect(site.requests).toHaveLength(1);
    wait(1);
  }
  await ask();
  expect(site.requests).toHaveLength(2);
}

describe('3: what is stored', () => {
  test.each([200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501])(
    'a %i has a heuristic lifetime',
    (status) => expectFreshFor(100, { 'last-modified': -1000 }, { status }),
  );
  test.each([201, 202, 302, 307, 403, 500, 503, 599])('a %i has none', (status) =>
    expectFreshFor(0, { 'last-modified': -1000 }, { status }),
  );
  test.each([201, 299, 302, 303, 400, 499, 500, 599])('a %i may have an explicit one', (status) =>
    expectFreshFor(9, control('max-age=9'), { status }),
  );
  test.each([
    [100, 599, control('public', { 'last-modified': -1000 })],
    [0, 206, control('max-age=9', { 'content-range': 'bytes 0-0/5' })],
    [9, 200, control('private, max-age=9')],
    [0, 200, control('max-age=9, No-Store')],
    [9, 200, control('max-age=9, no-store, must-understand')],
    [0, 599, control('max-age=9, must-understand')],
    [0, 200, {}],
    [9, 200, control('max-age=9', { pragma: 'no-cache', 'set-cookie': 'a=1' })],
  ])('%i s for a %i with %j', (seconds, status, headers) =>
    expectFreshFor(seconds, headers, { status }),
  );

  test('3.1: every header but those of one connection, and those that no-cache names', async () => {
    const kept = {
      'x-unknown': 'a',
      'set-cookie': 'a=1',
      'content-type': 'a/b',
      'content-location': '/x',
      etag: '"1"',
    };
    const dropped = {
      connection: 'x-hop',
      'x-hop': '1',
      'proxy-authenticate': 'Basic',
      upgrade: 'x',
      te: 'x',
      'x-private': '1',
    };
    const { ask } = await stored(
      control('max-age=9, no-cache="X-Private, b"', { ...kept, ...dropped }),
    );
    const { headers, fromCache } = await ask();
    expect(Object.fromEntries(headers)).toMatchObject(kept);
    expect([fromCache, Object.keys(dropped).filter((name) => headers.has(name))]).toEqual([
      true,
      [],
    ]);
  });
});

describe('4.2: freshness', () => {
  test.each([
    [9, control('MAX-AGE=9')],
    [9, control('max-age="9"')],
    [9, control('max-age=009')],
    [9, control(',, unknown=x ,max-age=9,')],
    [9, control('x="no-store, max-age=1\\", y", max-age=9')],
    [9, control('max-age=9, x="max-age=99"')],
    [9, control(['max-age=9', 'max-age=99'])],
    [9, control('s-maxage=1, max-age=9, proxy-revalidate, immutable')],
    [2 ** 31, control(`max-age=${'9'.repeat(30)}`)],
    [0, control('s-maxage=9')],
    [0, control('immutable')],
    ...['-9', '9.5', '9s', "'9'", '', '0', ' 9'].map((value) => [
      0,
      control(`max-age=${value}`, { expires: 99, 'last-modified': -9999 }),
    ]),
    [0, control('max-age=9, no-cache')],
    [9, control('max-age=9', { expires: -99 })],
    [9, control('max-age=9', { expires: 'nonsense' })],
    [9, { expires: 9 }],
    [9, { expires: 109, date: 100 }],
    [9, { expires: 9, date: 'nonsense' }],
    [0, { expires: 9, date: 99 }],
    [0, { expires: -1, 'last-modified': -9999 }],
  ])('%i s for %j', (seconds, headers) => expectFreshFor(seconds, headers));

  test.each([
    [true, 'Sun, 06 Nov 2061 08:49:37 GMT'],
    [true, 'SUN, 06 NOV 2061 08:49:37 gmt'],
    [true, 'Sunday, 06-Nov-61 08:49:37 GMT'],
    [true, 'Sun Nov  6 08:49:37 2061'],
    [false, 'Sunday, 06-Nov-99 08:49:37 GMT'],
    ...[
      '0',
      '-1',
      '2061',
      '2061-11-06T08:49:37Z',
      'Sun, 06 Nov 2061 08:49:37 UTC',
      'Sun, 06 Nov 2061 08:49:37 +0000',
      'Sun, 6 Nov 2061 08:49:37 GMT',
      'Sun, 31 Nov 2061 08:49:37 GMT',
      'Sun, 06 Nov 2061 28:49:37 GMT',
      'Sun, 06 Ovd 2061 08:49:37 GMT',
    ].map((text) => [false, text]),
    [false, ['Sun, 06 Nov 2061 08:49:37 GMT', 'Sun, 06 Nov 2061 08:49:38 GMT']],
  ])('5.3: fresh is %s for Expires: %s', async (isFresh, expires) => {
    const { ask } = await stored(
      { expires, 'last-modified': -9999 },
      { options: { expireAfter: 60_000 } },
    );
    expect((await ask()).fromCache).toBe(isFresh);
  });

  test.each([
    [60, { age: '40' }],
    [60, { age: '40, 0' }],
    [70, { date: -30, age: '10' }],
    [100, { age: '-40' }],
    [100, { age: 'old' }],
    [100, { date: 50 }],
    [0, { age: '100' }],
    [0, { age: '9'.repeat(30) }],
  ])('4.2.3: %i s are left of 100 with %j', (seconds, headers) =>
    expectFreshFor(seconds, control('max-age=100', headers)),
  );

  test('4: a hit says how old it is, and keeps its date', async () => {
    const { ask, wait } = await stored(control('max-age=100', { age: '30' }));
    const sent = date();
    wait(5);
    expect(Object.fromEntries((await ask()).headers)).toMatchObject({ age: '35', date: sent });
  });
});

describe('4.3: validation', () => {
  const OLD = control('max-age=5', {
    etag: 'W/"1"',
    'last-modified': 'Sun, 06 Nov 1994 08:49:37 GMT',
    'x-a': 'old',
    'x-b': 'old',
    age: '2',
    'content-length': '4',
  });

  test('both validators are sent, and a 304 updates all but what describes the stored bytes', async () => {
    const { site, ask, wait, answer } = await stored(OLD, { body: 'body' });
    answer({
      status: 304,
      headers: control('max-age=50', {
        etag: 'W/"1"',
        'x-a': 'new',
        'content-length': '0',
        'content-encoding': 'gzip',
      }),
    });
    wait(5);
    expect(await ask()).toMatchObject({ status: 200, revalidated: true });
    expect(site.requests[1].headers).toMatchObject({
      'if-none-match': OLD.etag,
      'if-modified-since': OLD['last-modified'],
    });
    wait(49);
    const hit = await ask();
    expect(Object.fromEntries(hit.headers)).toMatchObject({
      'x-a': 'new',
      'x-b': 'old',
      'content-length': '4',
      age: '49',
    });
    expect([hit.headers.has('content-encoding'), await hit.text(), site.requests.length]).toEqual([
      false,
      'body',
      2,
    ]);
  });

  test('a 304 for another tag confirms nothing', async () => {
    const { ask, wait, answer } = await stored(OLD, { body: 'body' });
    answer(({ headers }) => ({
      status: headers['if-none-match'] ? 304 : 200,
      headers: { etag: '"2"' },
    }));
    wait(5);
    expect(await (await ask()).text()).toBe('3');
  });

  test.each([304, 200, 404])('a %i with no-store ends what was stored', async (status) => {
    const { fetch, ask, wait, answer } = await stored(OLD, { body: 'body' });
    answer({ status, headers: control('no-store') });
    wait(5);
    await (await ask()).text();
    expect(await fetch.cache.count()).toBe(0);
  });

  test.each([
    [304, { 'if-none-match': '"0", "1"' }],
    [304, { 'if-none-match': '*' }],
    [200, { 'if-none-match': '"2"', 'if-modified-since': OLD['last-modified'] }],
    [304, { 'if-modified-since': 'Sunday, 06-Nov-94 08:49:37 GMT' }],
    [200, { 'if-modified-since': 'Sun, 06 Nov 1994 08:49:36 GMT' }],
    [200, { 'if-modified-since': 'tomorrow' }],
  ])("4.3.2: a fresh response answers %i to the caller's %j", async (status, headers) => {
    const { ask } = await stored(OLD, { body: 'body' });
    expect(await ask(headers)).toMatchObject({ status, fromCache: true });
  });

  test("the caller's own conditions reach the origin as they are, and its 304 is the caller's", async () => {
    const { site, ask, wait, answer } = await stored(OLD, { body: 'body' });
    answer(({ headers }) => ({
      status: headers['if-match'] ? 412 : 304,
      headers: { etag: headers['if-none-match'] ?? '"1"' },
    }));
    expect((await ask({ 'if-match': '"9"' })).status).toBe(412);
    wait(5);
    expect([
      (await ask({ 'if-none-match': '"2"' })).status,
      site.requests[2].headers['if-modified-since'],
    ]).toEqual([304, undefined]);
    expect((await ask({}, { onlyIfCached: true })).status).toBe(504);
    expect([
      (await ask({ 'if-none-match': 'W/"1"' })).status,
      (await ask({}, { onlyIfCached: true })).status,
    ]).toEqual([304, 200]);
  });

  test.each([
    [{ range: 'bytes=1-2' }, 206, 'bytes 1-2/5', 'bc'],
    [{ range: 'bytes=3-' }, 206, 'bytes 3-4/5', 'de'],
    [{ range: 'bytes=-9', 'if-range': '"1"' }, 206, 'bytes 0-4/5', 'abcde'],
    [{ range: 'bytes=4-99' }, 206, 'bytes 4-4/5', 'e'],
    [{ range: 'bytes=5-' }, 416, 'bytes */5', ''],
    [{ range: 'bytes=1-2', 'if-range': '"2"' }, 200, null, 'abcde'],
    [{ range: 'bytes=0-1,3-4' }, 200, null, 'abcde'],
  ])('a stored response answers %j', async (headers, ...wanted) => {
    const response = await (
      await stored(control('max-age=9', { etag: '"1"' }), { body: 'abcde' })
    ).ask(headers);
    expect([
      response.fromCache,
      response.status,
      response.headers.get('content-range'),
      await response.text(),
    ]).toEqual([true, ...wanted]);
  });

  test.each([
    ['W/"1"', 200],
    ['"2"', 504],
  ])('4.3.5: a HEAD with the tag %s leaves the GET at %i', async (etag, status) => {
    const { ask, wait, answer } = await stored(OLD, { body: 'body' });
    answer({ headers: control('max-age=50', { etag, 'x-a': 'new' }) });
    await ask({}, { method: 'HEAD' });
    if (status === 200) wait(20);
    const response = await ask({}, { onlyIfCached: true });
    expect([response.status, response.headers.get('x-a')]).toEqual([
      status,
      status === 200 ? 'new' : null,
    ]);
  });
});

describe('4.4: invalidation', () => {
  test.each([
    ['POST', 200, false],
    ['PUT', 204, false],
    ['DELETE', 302, false],
    ['M-SEARCH', 200, false],
    ['POST', 500, true],
    ['OPTIONS', 200, true],
  ])('after %s with %i, the response is kept: %s', async (method, status, isKept) => {
    const { fetch, ask, answer } = await stored(control('max-age=9'));
    answer({ status });
    await ask({ authorization: 'someone else' }, { method });
    expect(await fetch.cache.count()).toBe(Number(isKept));
  });

  test('a redirect is a success, whatever it leads to', async () => {
    const { fetch, ask, answer } = await stored(control('max-age=9'));
    answer(({ method }) =>
      method === 'DELETE' ? { status: 303, headers: { location: '/gone' } } : { status: 403 },
    );
    await ask({}, { method: 'DELETE', redirect: 'follow' });
    expect(await fetch.cache.count()).toBe(0);
  });

  test.each(['location', 'content-location'])(
    '%s is invalidated too, within one origin',
    async (name) => {
      const { site, fetch, answer } = await stored(control('max-age=9'));
      const other = await origin(() => ({ status: 201, headers: { [name]: site.url } }));
      await fetch(other.url, { method: 'POST' });
      expect(await fetch.cache.count()).toBe(1);
      answer({ status: 201, headers: { [name]: '/' } });
      await fetch(`${site.url}new`, { method: 'POST' });
      expect(await fetch.cache.count()).toBe(0);
    },
  );
});

describe('5.2.1: the directives of a request', () => {
  test.each([
    [true, 10, control('max-age=10')],
    [false, 10, control('max-age=9')],
    [false, 0, control('max-age=0')],
    [true, 10, control('min-fresh=10')],
    [false, 10, control('min-fresh=11')],
    [true, 30, control('max-stale=10')],
    [false, 31, control('max-stale=10')],
    [true, 999, control('max-stale')],
    [false, 0, control('no-cache')],
    [false, 0, control('no-store')],
    [false, 0, { pragma: 'no-cache' }],
    [true, 0, control('unknown', { pragma: 'no-cache' })],
  ])('use is %s after %i s of 20, with %j', async (isUsed, seconds, headers) => {
    const { ask, wait } = await stored(control('max-age=20'));
    wait(seconds);
    expect((await ask(headers)).fromCache).toBe(isUsed);
  });

  test.each([
    [false, 'max-age=1, must-revalidate', 'max-age=99'],
    [true, 'max-age=99', 'max-age=0'],
  ])(
    'use is later %s of a response with %s that was asked for with %s',
    async (isUsed, told, asked) => {
      const { ask, wait } = await stored(control(told));
      await ask(control(asked), { forceRefresh: true });
      wait(5);
      expect((await ask()).fromCache).toBe(isUsed);
    },
  );

  test('only-if-cached is a 504 for a stale response', async () => {
    const { site, ask, wait } = await stored(control('max-age=20'));
    wait(20);
    expect([(await ask(control('only-if-cached'))).status, site.requests.length]).toEqual([504, 1]);
  });
});

describe('4.2.4 and RFC 5861: stale responses', () => {
  test.each([
    [200, 'max-age=1, stale-if-error=10', 503, 10],
    [503, 'max-age=1, stale-if-error=10', 503, 11],
    [404, 'max-age=1, stale-if-error=10', 404, 5],
    [503, 'max-age=1', 503, 5],
    [200, 'max-age=0, stale-if-error=10', 500, 5],
  ])(
    '%i for %s, when the origin says %i after %i s',
    async (wanted, directives, status, seconds) => {
      const { ask, wait, answer } = await stored(control(directives));
      answer({ status });
      wait(seconds);
      expect((await ask()).status).toBe(wanted);
    },
  );

  test.each(['must-revalidate', 'no-cache'])('%s forbids them, whoever asks', async (directive) => {
    const options = { staleIfError: true, staleWhileRevalidate: true };
    const { site, ask, wait } = await stored(
      control(`max-age=1, stale-if-error=99, ${directive}`, { etag: '"1"' }),
      { options },
    );
    site.close();
    wait(5);
    await expect(ask(control('max-stale'))).rejects.toThrow('fetch failed');
  });

  test('staleIfError does not hide that a resource is gone', async () => {
    const { ask, wait, answer } = await stored(control('max-age=1'), {
      options: { staleIfError: true },
    });
    answer({ status: 410 });
    wait(5);
    expect((await ask()).status).toBe(410);
  });

  test('stale-while-revalidate holds for its time, and no longer', async () => {
    const { ask, wait } = await stored(control('max-age=1, stale-while-revalidate=10'));
    const text = async (init) => (await ask({}, init)).text();
    wait(10);
    expect(await text()).toBe('1');
    await expect.poll(() => text({ onlyIfCached: true })).toBe('2');
    wait(11);
    expect(await text()).toBe('3');
  });
});

describe('RFC 8246: immutable', () => {
  const IMMUTABLE = control('max-age=9, immutable', { etag: '"1"' });
  test.each([
    [true, { cache: 'no-cache' }],
    [true, { headers: control('max-age=0') }],
    [false, { headers: control('no-cache') }],
    [false, { refresh: true }],
    [false, { cache: 'reload' }],
  ])('a hit is %s for %j, and only while it is fresh', async (isHit, init) => {
    const { ask, wait } = await stored(IMMUTABLE);
    wait(5);
    expect((await ask(undefined, init)).fromCache).toBe(isHit);
    wait(10);
    expect((await ask(undefined, init)).fromCache).toBe(false);
  });

  test.each([
    [IMMUTABLE, { cacheControl: false }],
    [IMMUTABLE, { alwaysRevalidate: true }],
    [control('immutable'), { expireAfter: 9000 }],
  ])('%j does not hold with %j', async (headers, options) => {
    const { ask } = await stored(headers, { options });
    expect((await ask(undefined, { cache: 'no-cache' })).fromCache).toBe(false);
  });

  test.each([
    [true, 'https://site.test/'],
    [false, 'http://site.test/'],
    [false, 'http://localhost.site.test/'],
  ])('trust is %s for %s', async (isHit, url) => {
    const fetch = cached({
      cacheControl: true,
      fetch: async () => new Response('', { headers: IMMUTABLE }),
    });
    await fetch.text(url);
    expect((await fetch(url, { cache: 'no-cache' })).fromCache).toBe(isHit);
  });
});

describe('4.1: Accept-Language', () => {
  async function fetchedFor(before, language, options) {
    const wait = stopClock();
    const headers = control('max-age=9', {
      vary: 'accept-language, x-user',
      'last-modified': date(-99),
      ...(language && { 'content-language': language }),
    });
    const [site, fetch] = [
      await origin(() => ({ headers })),
      cached({ cacheControl: true, ...options }),
    ];
    const ask = (now, more) =>
      fetch.text(site.url, { headers: { 'accept-language': now, ...more } });
    await ask(before);
    return { site, ask, wait };
  }

  test.each([
    [true, 'en, de', '', 'de, en'],
    [true, 'en, de;q=0.5', 'en-GB', 'DE ; q=0.50, en;q=1.0'],
    [true, 'en, de', 'de', 'fr;q=0.5, de'],
    [false, 'en, de', 'en', 'de, en'],
    [false, 'en, de;q=0.5', '', 'de, en;q=0.5'],
    [false, 'en, de', 'de', 'fr, de;q=0.9'],
    [false, 'en, de', 'de', 'de;q=0'],
    [false, 'en, de', 'de', 'de-CH'],
    [false, 'en, de', 'de', 'fr;q=x, de'],
    [false, 'en, de', '', 'en'],
  ])('a hit is %s if %j got %j, for %j', async (isHit, before, language, now) => {
    expect(await (await fetchedFor(before, language)).ask(now)).toBe(isHit ? '1' : '2');
  });

  test.each([
    [{}, { 'x-user': 'bob' }],
    [{}, { cookie: 'user=bob' }],
    [{ cacheControl: false }, {}],
    [{ matchHeaders: ['accept-language'] }, {}],
  ])('the same languages are a miss with %j and %j', async (options, more) => {
    expect(await (await fetchedFor('en, de', '', options)).ask('de, en', more)).toBe('2');
  });

  test('a response for another spelling is not revalidated', async () => {
    const { site, ask, wait } = await fetchedFor('en, de');
    wait(10);
    await ask('de, en');
    expect(site.requests[1].headers).not.toHaveProperty('if-modified-since');
  });
});

describe('RFC 9110, 9.3.3: the response to a POST', () => {
  async function postThenGet({ status, headers, init, options, post } = {}) {
    const site = await origin(() => ({
      status,
      headers: control('max-age=9', { 'content-location': '/', ...headers }),
    }));
    const fetch = cached({ cacheControl: true, ...options });
    const send = () => fetch.text(site.url, { method: 'POST', body: 'news', ...init });
    return [
      await (post ? post(fetch, send) : send()),
      await fetch.text(site.url),
      await send(),
    ].join();
  }

  test('answers a GET if it says that it is the resource, and never another POST', async () =>
    expect(await postThenGet()).toBe('1,1,2'));

  test.each([
    { status: 201 },
    { headers: { 'content-location': '/other' } },
    { headers: control('public'), options: { expireAfter: 9000 } },
    { headers: control('max-age=9, private') },
    { headers: control('max-age=9, no-store') },
    { headers: { 'set-cookie': 'user=ann' } },
    { headers: { vary: 'x-user' }, init: { headers: { 'x-user': 'ann' } } },
    { init: { headers: { authorization: 'ann' } } },
    { init: { body: new URLSearchParams('user=ann&password=x') } },
    { init: { body: '{"login":{"token":1}}' } },
    { init: { body: new FormData() } },
    { init: { method: 'PUT' } },
    { init: { cache: 'no-store' } },
    { options: { cacheControl: false } },
    { post: (fetch, send) => fetch.withoutCache(send) },
  ])('does not with %j', async (change) => expect(await postThenGet(change)).toBe('1,2,3'));
});
