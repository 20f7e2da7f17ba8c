// Partial responses: RFC 9111, 3.3 and 3.4.
import { createRequire } from 'node:module';
import { FileDict } from 'sqlite-collections/cache';
import { describe, expect, test } from 'vitest';
import { tempFile, tempFolder } from '../../support/files.js';
import { cached, origin, stopClock } from '../../support/origin.js';
import { range } from '../../support/random.js';
import { hasReleased, released } from '../../support/released.js';

/** An origin with one file, which a test may change. */
async function served(options, headers = { etag: '"1"' }, body = 'abcdefghij') {
  const file = { body: Buffer.from(body), headers };
  const site = await origin((request) => {
    const size = file.body.length;
    const all = { 'cache-control': 'max-age=60', date: new Date().toUTCString(), ...file.headers };
    const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range) ?? [];
    if (first === undefined) return { headers: all, body: file.body };
    const [start, end] = first
      ? [+first, Math.min(size, last ? +last + 1 : size)]
      : [size - last, size];
    return {
      status: 206,
      headers: { 'content-range': `bytes ${start}-${end - 1}/${size}`, ...all },
      body: file.body.subarray(start, end),
    };
  });
  const fetch = cached({ cacheControl: true, ...options });
  const get = (bytes, more, init) =>
    fetch(site.url, { headers: { ...(bytes && { range: `bytes=${bytes}` }), ...more }, ...init });
  /** The body, after a + if it is from the cache. */
  const ask = async (...args) => {
    const response = await get(...args);
    return (response.fromCache ? '+' : '') + (await response.text());
  };
  const askAll = async (...ranges) => {
    const answers = [];
    for (const bytes of ranges) answers.push(await ask(bytes));
    return answers.join(' ');
  };
  return { site, file, fetch, get, ask, askAll };
}

describe.each([
  ['a file', () => tempFile()],
  ['a Map', () => new Map()],
  ['a FileDict', () => new FileDict({ directory: tempFolder() })],
])('in %s', (_, newStore) => {
  test('parts answer the ranges within them, and no others', async () => {
    const { get, askAll } = await served({ store: newStore(), secretKey: 'k' });
    expect(await askAll('-4', '7-8', '8-', '-1', '6-99', '2-4', '3-7', '2-9')).toBe(
      'ghij +hi +ij +j +ghij cde defgh +cdefghij',
    );
    const { status, headers } = await get('4-6');
    expect([status, headers.get('content-range'), headers.get('content-length')]).toEqual([
      206,
      'bytes 4-6/10',
      '3',
    ]);
    expect(await askAll('')).toBe('abcdefghij');
  });

  test('parts that leave no gap become the whole response', async () => {
    const { file, fetch, get, askAll } = await served(
      { store: newStore() },
      { etag: '"1"', old: 'a' },
    );
    const wait = stopClock();
    await askAll('5-', '0-1');
    wait(1);
    file.headers = { etag: '"1"', new: 'b' };
    await askAll('2-6');
    const whole = await get();
    expect([whole.fromCache, whole.status, await whole.text(), await fetch.cache.count()]).toEqual([
      true,
      200,
      'abcdefghij',
      1,
    ]);
    const names = ['old', 'new', 'content-range', 'content-length'];
    expect(names.map((name) => whole.headers.get(name))).toEqual(['a', 'b', null, '10']);
  });

  test.runIf(hasReleased)(
    'the first release never serves a part',
    { timeout: 60_000 },
    async () => {
      const store = newStore();
      const { site, fetch, ask } = await served({ store });
      await ask('0-4');
      await fetch.cache.close();
      const { createCachedFetch } = createRequire(import.meta.url)(released('node/cache.cjs'));
      const old = createCachedFetch({ store });
      await old.cache.recreateKeys();
      expect([await old.cache.filter(), await (await old(site.url)).text()]).toEqual([
        [],
        'abcdefghij',
      ]);
      await old.cache.close();
    },
  );
});

test('every range of binary data comes back right, whatever was asked before', async () => {
  const bytes = Buffer.concat([Buffer.from('aé€😀'.repeat(9)), Buffer.from(range(256))]);
  const { get, site } = await served({}, undefined, bytes);
  for (const i of range(150)) {
    const [start, length] = [(i * 97) % bytes.length, 1 + ((i * 13) % 23)];
    const response = await get(`${start}-${start + length - 1}`);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(
      bytes.subarray(start, start + length),
    );
  }
  expect(site.requests.length).toBeLessThan(100);
});

const ago = (seconds) => new Date(Date.now() - seconds * 1000).toUTCString();

test.each([
  ['another ETag', { etag: '"1"' }, { etag: '"2"' }],
  ['a weak ETag', { etag: 'W/"1"' }],
  ['no validator', {}],
  ['a recent date', { 'last-modified': ago(0) }],
  ['another date', { 'last-modified': ago(999) }, { 'last-modified': ago(99) }],
])('parts with %s are not combined', async (_, before, after = before) => {
  const { file, askAll } = await served({}, before);
  await askAll('0-4');
  Object.assign(file, { body: Buffer.from('ABCDEFGHIJ'), headers: after });
  expect(await askAll('5-9', '6-7', '0-1', '')).toBe('FGHIJ +GH AB ABCDEFGHIJ');
});

test('parts with one old date are combined', async () => {
  const { askAll } = await served({}, { 'last-modified': ago(999) });
  expect(await askAll('0-4', '5-9', '')).toBe('abcde fghij +abcdefghij');
});

test.each(['authorization', 'x-user'])('parts are kept apart by %s', async (name) => {
  const { ask } = await served({}, { etag: '"1"', vary: 'x-user' });
  const [ann, bob] = [{ [name]: 'ann' }, { [name]: 'bob' }];
  await ask('0-4', ann);
  expect([await ask('5-9', bob), await ask('6-7', ann), await ask('', bob)]).toEqual([
    'fghij',
    'gh',
    'abcdefghij',
  ]);
});

test.each(['bytes 1-5/10', 'bytes 2-5/*', 'bytes 2-5/5', 'items 2-5/10'])(
  'four bytes that claim %j answer only the same Range',
  async (claim) => {
    const { askAll } = await served({}, { etag: '"1"', 'content-range': claim });
    expect(await askAll('2-5', '2-5', '3-4')).toBe('cdef +cdef de');
  },
);

test.each([
  [{ cacheControl: false, allowableCodes: [200, 206] }, {}],
  [{ allowableCodes: [200] }, {}],
  [{ filter: ({ status }) => status === 200 }, {}],
  [{ store: { get() {}, set: expect.unreachable, delete() {} } }, {}],
  [{}, { 'cache-control': 'no-store' }],
  [{}, { 'content-encoding': 'unknown' }],
  [{}, { vary: '*' }],
])('no part is stored with %j and %j', async (options, headers) => {
  const { askAll } = await served(options, { etag: '"1"', ...headers });
  expect(await askAll('0-4', '0-4')).toBe('abcde abcde');
});

test('a part heeds conditions, refreshes and its lifetime', async () => {
  const wait = stopClock();
  const { ask, askAll } = await served();
  await ask('0-4');
  expect([
    await ask('1-2', { 'if-range': '"1"' }),
    await ask('1-2', {}, { onlyIfCached: true }),
    await ask('1-2', { 'if-range': '"2"' }),
    await ask('1-2', { 'if-none-match': '"2"' }),
    await ask('1-2', {}, { refresh: true }),
    await ask('1-2', {}, { forceRefresh: true }),
  ]).toEqual(['+bc', '+bc', 'bc', 'bc', 'bc', 'bc']);
  wait(61);
  expect(await askAll('1-2', '1-2', '5-9', '')).toBe('bc +bc fghij abcdefghij');
});

test('a newer whole response outdates the parts, even once it is stale', async () => {
  const wait = stopClock();
  const { file, askAll } = await served();
  await askAll('0-4');
  wait(1);
  Object.assign(file, {
    body: Buffer.from('ABCDEFGHIJ'),
    headers: { 'cache-control': 'max-age=1' },
  });
  await askAll('');
  wait(2);
  expect(await askAll('0-1')).toBe('AB');
});

test.each([
  ['a PUT', (fetch, url) => fetch.text(url, { method: 'PUT' })],
  ['its URL', ({ cache }, url) => cache.delete({ urls: [url] })],
  [
    'its request',
    ({ cache }, url) =>
      cache.delete({ requests: [new Request(url, { headers: { range: 'bytes=0-1' } })] }),
  ],
  ['its key', async ({ cache }) => cache.delete({ keys: [(await cache.filter())[0].cacheKey] })],
  ['new keys', ({ cache }) => cache.recreateKeys()],
])('a part is deleted by %s', async (_, remove) => {
  const { site, fetch, ask } = await served();
  await ask('0-4');
  await remove(fetch, site.url);
  expect(await fetch.cache.count()).toBe(0);
});

test('parts that are fetched side by side become the whole response', async () => {
  const { ask } = await served();
  await Promise.all(range(10).map((i) => ask(`${i}-${i}`)));
  expect(await ask('')).toBe('+abcdefghij');
});
