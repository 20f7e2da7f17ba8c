// What a cache can tell of its responses.
import { PCache } from 'sqlite-collections/cache';
import { describe, expect, test } from 'vitest';
import { tempFile } from '../../support/files.js';
import { cached, origin, stopClock } from '../../support/origin.js';

describe('an HTTP date', () => {
  test.each([
    'Sun, 06 Nov 2061 08:49:37 GMT',
    'Sunday, 06-Nov-61 08:49:37 GMT',
    'Sun Nov  6 08:49:37 2061',
  ])('%s is an expiry', async (date) => {
    const { url } = await origin();
    const expiries = [
      (await cached({ expireAfter: date })(url)).expires,
      (await cached({ urlsExpireAfter: { '*': date } })(url)).expires,
      (await cached()(url, { expireAfter: date })).expires,
      new PCache({ ttl: date }).set('a', 1).expiresAt('a'),
    ];
    expect(expiries).toEqual(Array(4).fill(new Date('2061-11-06T08:49:37Z')));
  });

  test.each(['60', '2061-11-06', 'Sun, 31 Nov 2061 08:49:37 GMT'])('%s is refused', (expireAfter) =>
    expect(() => cached({ expireAfter })).toThrow(/expireAfter must be .* an HTTP date/),
  );
});

describe.each([
  ['a file', () => tempFile()],
  ['a Map', () => new Map()],
])('in %s', (_, newStore) => {
  test('listings take olderThan', async () => {
    const [wait, { url }, fetch] = [stopClock(), await origin(), cached({ store: newStore() })];
    const { cache } = fetch;
    for (const [path, expireAfter] of Object.entries({ a: 1000, b: 9e6, c: 8e6 })) {
      await fetch.text(url + path, { expireAfter });
      wait(60);
    }
    const paths = (responses) => responses.map((each) => each.url.at(-1)).join('');
    for (const olderThan of [
      { seconds: 90 },
      new Date(Date.now() - 9e4),
      new Date(Date.now() - 9e4).toUTCString(),
    ]) {
      expect([
        await cache.urls({ olderThan }),
        await cache.count({ olderThan }),
        await cache.count({ olderThan, expired: false }),
        paths(await cache.filter(undefined, { olderThan, expired: false })),
        paths(await cache.sorted({ olderThan, limit: 2 })),
      ]).toEqual([[`${url}a`, `${url}b`], 2, 1, 'b', 'ab']);
    }
    await expect(cache.count({ olderThan: '1h' })).rejects.toThrow(/olderThan must be/);
    expect(await cache.delete({ olderThan: new Date(Date.now() - 9e4).toUTCString() })).toBe(2);
  });

  test('a response has the request that fetched it, without its secrets', async () => {
    const { url } = await origin();
    const fetch = cached({
      store: newStore(),
      allowableMethods: ['POST'],
      ignoredParameters: ['t'],
    });
    const post = (body, by) =>
      fetch(`${url}?q=1&t=2`, {
        method: 'POST',
        body,
        headers: { by, authorization: 'open sesame' },
      });
    const json = '{"b":12345678901234567890,"a":"x"}';
    const responses = [
      await post(json, 'ann'),
      await post(json, 'bob'),
      ...(await fetch.cache.filter()),
    ];
    expect(responses).toHaveLength(3);
    for (const { request } of [...responses, responses[1].clone()]) {
      expect({ ...request, headers: Object.fromEntries(request.headers) }).toMatchObject({
        method: 'POST',
        url: `${url}?q=1&t=REDACTED`,
        body: '{"a":"x","b":12345678901234567890}',
        headers: { by: 'ann', authorization: expect.stringMatching(/^sha256-/) },
      });
    }
    const others = [
      await post(new URLSearchParams('a=1')),
      await post('text'),
      await post(new FormData()),
    ];
    expect(others.map(({ request }) => request.body)).toEqual(['a=1', null, null]);
    expect((await fetch(url)).request).toBe(null);
  });
});

test('a program may still put its own request and history on a response', async () => {
  const response = await cached()((await origin()).url);
  expect(Object.assign(response, { request: 1, history: 2 })).toMatchObject({
    request: 1,
    history: 2,
  });
});

test.each([
  [true, { a: 301, b: 307 }],
  [false, { a: null }],
])('with cacheControl: %s, the history is %j', async (cacheControl, steps) => {
  const replies = { '/a': [301, '/b'], '/b': [307, '/c'], '/c': [200, ''] };
  const { url } = await origin((request) => {
    const [status, location] = replies[request.url];
    return { status, headers: { location, 'cache-control': 'max-age=60' } };
  });
  const fetch = cached({ cacheControl });
  const history = Object.entries(steps).map(([path, status]) => ({ url: url + path, status }));
  for (const fromCache of [false, true]) {
    const response = await fetch(`${url}a`);
    expect([
      response.fromCache,
      response.history,
      response.clone().history,
      response.request.url,
    ]).toEqual([fromCache, history, history, `${url}c`]);
  }
  expect((await fetch(`${url}c`)).history).toEqual([]);
  expect((await fetch.withoutCache(() => fetch(`${url}a`))).history).toEqual([
    { url: `${url}a`, status: null },
  ]);
});
