import { randomBytes } from 'node:crypto';
import { Readable } from 'node:stream';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { cached, latch, origin, sleep, stopClock } from '../../support/origin.js';
import { ROOT, start } from '../../support/programs.js';
import { range } from '../../support/random.js';

const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

test.each([
  ['random bytes', randomBytes(200_000)],
  ['a BOM and spaced JSON', Buffer.from('\uFEFF{ "a" : 1.0 }')],
  ['Latin-1', Buffer.from('é', 'latin1')],
  ['nothing', Buffer.of()],
])('a body of %s comes back byte for byte', async (_, body) => {
  const [site, fetch] = [await origin(() => ({ body })), cached()];
  for (const _ of [1, 2]) expect((await bytesOf(await fetch(site.url))).equals(body)).toBe(true);
  expect(site.requests).toHaveLength(1);
});

test.each([
  ['gzip', gzipSync],
  ['br', brotliCompressSync],
])('a decoded %s body loses its old encoding and length', async (coding, encode) => {
  const [text, fetch] = ['é'.repeat(500), cached()];
  const site = await origin(() => ({
    body: encode(text),
    headers: { 'content-encoding': coding, 'content-length': encode(text).length },
  }));
  for (const length of [null, '1000']) {
    const response = await fetch(site.url);
    expect([
      response.headers.get('content-encoding'),
      response.headers.get('content-length'),
      await response.text(),
    ]).toEqual([null, length, text]);
  }
});

test('repeated headers are all kept, and so is an encoding that was not decoded', async () => {
  const site = await origin(() => ({
    headers: [
      'set-cookie',
      'a=1',
      'set-cookie',
      'b=2, c',
      'link',
      '<a>',
      'link',
      '<b>',
      'content-encoding',
      'mine',
    ],
  }));
  const fetch = cached();
  await fetch(site.url);
  const { headers } = await fetch(site.url);
  expect([headers.getSetCookie(), headers.get('link'), headers.get('content-encoding')]).toEqual([
    ['a=1', 'b=2, c'],
    '<a>, <b>',
    'mine',
  ]);
});

test.each([0, 150])(
  'a body that is cut off after %i ms fails, and is not stored',
  async (delay) => {
    const site = await origin(
      (_, response) => (
        response.write('half', () => setTimeout(() => response.destroy(), delay)),
        false
      ),
    );
    const fetch = cached();
    await expect((await fetch(site.url)).text()).rejects.toThrow();
    expect(await fetch.cache.count()).toBe(0);
  },
);

test('a refresh that is cancelled halfway leaves what was stored', async () => {
  const [site, fetch] = [await origin(), cached()];
  await fetch(site.url);
  site.reply = (_, response) => (response.write('a'), false);
  await (await fetch(site.url, { forceRefresh: true })).body.cancel();
  await sleep(20);
  expect(await fetch.text(site.url, { onlyIfCached: true })).toBe('1');
});

test('a slow body is passed on as it comes, and is stored by the time that it has been read', async () => {
  const gate = latch();
  const site = await origin(
    (_, response) => (response.write('a'), gate.then(() => response.end('b')), false),
  );
  const fetch = cached();
  const reader = (await fetch(site.url)).body.getReader({ mode: 'byob' });
  const read = async () => String(Buffer.from((await reader.read(new Uint8Array(9))).value));
  expect(await read()).toBe('a');
  gate.open();
  expect([await read(), await read(), await fetch.cache.count()]).toEqual(['b', '', 1]);
});

test.each(['text/event-stream', 'application/x-ndjson'])(
  'an endless %s reaches two callers, and ends when they cancel',
  async (type) => {
    let open = 0;
    const site = await origin((_, response) => {
      const timer = setInterval(() => response.write('tick\n'), 5);
      open++;
      response
        .writeHead(200, { 'content-type': type })
        .on('close', () => [clearInterval(timer), open--]);
      return false;
    });
    const fetch = cached();
    for (const { body } of await Promise.all([fetch(site.url), fetch(site.url)])) {
      for await (const chunk of body) if (chunk.length > 0) break;
    }
    await expect.poll(() => open).toBe(0);
    expect(await fetch.cache.count()).toBe(0);
  },
);

test.each([true, false])(
  'a body over the limit arrives whole and is not stored (length known: %s)',
  async (known) => {
    const body = randomBytes(300_000);
    const site = await origin(() => ({
      body,
      headers: known ? { 'content-length': body.length } : {},
    }));
    const fetch = cached({ maxBodyBytes: 100_000 });
    for (const response of await Promise.all([fetch(site.url), fetch(site.url)]))
      expect((await bytesOf(response)).equals(body)).toBe(true);
    expect(await fetch.cache.count()).toBe(0);
  },
);

test('a huge body passes through in flat memory', async () => {
  const megabyte = Buffer.alloc(2 ** 20);
  const site = await origin(
    (_, response) => (Readable.from(range(400).map(() => megabyte)).pipe(response), false),
  );
  const program = start(
    `const response = await require(args[1]).createCachedFetch({ maxBodyBytes: 2 ** 20 })(args[0]);
    let [size, most] = [0, 0];
    for await (const chunk of response.body) [size, most] = [size + chunk.length, Math.max(most, process.memoryUsage().arrayBuffers)];
    say([size / 2 ** 20, most < 150e6]);`,
    [site.url, `${ROOT}dist/node/cache.cjs`],
  );
  expect(await program.finished()).toBe('400,true');
});

test('a request with a stream, or too large for a key, reaches the origin whole', async () => {
  const site = await origin(({ body }) => ({ body }));
  const fetch = cached({ allowableMethods: ['POST'], maxBodyBytes: 1000 });
  for (const text of ['short', 'other', 'x'.repeat(100_000)]) {
    const init = () => ({ method: 'POST', duplex: 'half', body: new Blob([text]).stream() });
    expect([
      await fetch.text(site.url, init()),
      await fetch.text(new Request(site.url, init())),
      await fetch.text(site.url, { method: 'POST', body: text }),
    ]).toEqual([text, text, text]);
    expect(await fetch.text(new Request(site.url, init()), { cache: 'no-store' })).toBe(text);
  }
});

describe('concurrent misses', () => {
  async function slowOrigin(reply = () => ({})) {
    const [gate, arrived] = [latch(), latch()];
    const site = await origin((...args) => (arrived.open(), gate.then(() => reply(...args))));
    return Object.assign(site, { arrived, release: gate.open });
  }

  test.each([200, 500])(
    'make one request for a %i, and each gets a body of its own',
    async (status) => {
      const [site, fetch] = [await slowOrigin(() => ({ status })), cached()];
      const texts = Promise.all(range(20).map(() => fetch.text(site.url)));
      await site.arrived.then(site.release);
      expect([await texts, site.requests.length]).toEqual([range(20).map(() => '1'), 1]);
    },
  );

  test.each([0, 1])("do not fail with caller %i's abort", async (quitter) => {
    const [site, fetch] = [await slowOrigin(), cached()];
    const controllers = range(3).map(() => new AbortController());
    const calls = controllers.map(({ signal }) =>
      fetch.text(site.url, { signal }).catch((error) => error.name),
    );
    await site.arrived;
    controllers[quitter].abort();
    expect(await calls[quitter]).toBe('AbortError');
    site.release();
    expect([await calls[1 - quitter], await calls[2], site.requests.length]).toEqual(['1', '1', 1]);
  });

  test('end their request when all have aborted, also in the middle of the body', async () => {
    const closed = latch();
    const site = await origin(
      (_, response) => (
        response.writeHead(200, { 'content-length': 9 }).on('close', closed.open).write('a'),
        false
      ),
    );
    const [fetch, controller] = [cached(), new AbortController()];
    const response = await fetch(site.url, controller);
    const follower = fetch(site.url, controller);
    await sleep(10);
    controller.abort();
    await Promise.all(
      [response.text(), follower].map((each) =>
        expect(each).rejects.toMatchObject({ name: 'AbortError' }),
      ),
    );
    await closed;
    await expect(fetch(site.url, controller)).rejects.toMatchObject({ name: 'AbortError' });
    expect([site.requests.length, await fetch.cache.count()]).toEqual([1, 0]);
  });

  test('share a failure, and never share another variant or what the origin forbids', async () => {
    const site = await origin((_, response) => (response.destroy(), false));
    const fetch = cached({ cacheControl: true });
    const results = await Promise.allSettled([fetch(site.url), fetch(site.url)]);
    expect([results.map(({ status }) => status), site.requests.length]).toEqual([
      ['rejected', 'rejected'],
      1,
    ]);
    site.reply = ({ headers }) => ({
      body: headers.a,
      headers: { vary: 'a', 'cache-control': 'max-age=99' },
    });
    const both = () => Promise.all(['x', 'y'].map((a) => fetch.text(site.url, { headers: { a } })));
    expect([await both(), await both(), site.requests.length]).toEqual([['x', 'y'], ['x', 'y'], 3]);
    site.reply = () => ({ headers: { 'cache-control': 'no-store' } });
    expect((await Promise.all([1, 2].map(() => fetch.text(`${site.url}private`)))).sort()).toEqual([
      '4',
      '5',
    ]);
  });

  test('a retry does not wait for the request that timed out', async () => {
    const [site, fetch] = [await origin(({ number }) => number > 1 && {}), cached()];
    const patient = new AbortController();
    const first = fetch(site.url, patient).catch((error) => error.name);
    await expect.poll(() => site.requests).toHaveLength(1);
    await expect(fetch(site.url, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(await fetch.text(site.url)).toBe('2');
    patient.abort();
    expect(await first).toBe('AbortError');
  });

  test('do not wait for one another once that has been in vain', async () => {
    const forbidden = { headers: { 'cache-control': 'no-store' } };
    const [site, fetch, both] = [
      await origin(() => forbidden),
      cached({ cacheControl: true }),
      latch(),
    ];
    await Promise.all([fetch.text(site.url), fetch.text(site.url)]);
    site.reply = ({ number }) => (number === 4 && both.open(), both.then(() => forbidden));
    expect((await Promise.all([fetch.text(site.url), fetch.text(site.url)])).sort()).toEqual([
      '3',
      '4',
    ]);
  });

  test('an older response that arrives late does not take the place of a refresh', async () => {
    const [site, fetch] = [await slowOrigin(), cached()];
    const old = fetch.text(site.url);
    await site.arrived;
    site.reply = () => ({});
    await fetch(site.url, { forceRefresh: true });
    site.release();
    expect([await old, await fetch.text(site.url)]).toEqual(['1', '2']);
  });

  test('close() ends a renewal that has stalled', async () => {
    const [site, closed] = [await origin(), latch()];
    const fetch = cached({ expireAfter: 1, staleWhileRevalidate: true });
    await fetch(site.url).then(() => sleep(5));
    site.reply = (_, response) => (response.on('close', closed.open), false);
    expect(await fetch.text(site.url)).toBe('1');
    await fetch.cache.close().then(() => closed);
  });

  test('a response that was on its way when its URL was deleted is not stored', async () => {
    const [site, fetch] = [await slowOrigin(), cached()];
    const text = fetch.text(site.url);
    await site.arrived;
    await fetch.cache.delete({ urls: [site.url] });
    site.release();
    expect([await text, await fetch.cache.count()]).toEqual(['1', 0]);
  });
});

describe('redirects', () => {
  const hop = (location, status = 302) => ({ status, headers: { location } });

  test('the source is an alias of the target, and goes with it', async () => {
    const [site, fetch] = [
      await origin(({ url }) => (url === '/old' ? hop('/new') : {})),
      cached(),
    ];
    const facts = async (path) => {
      const response = await fetch(site.url + path);
      return [
        response.fromCache,
        response.redirected,
        response.url.slice(-3),
        await response.text(),
      ];
    };
    expect([await facts('old'), await facts('old'), await facts('new')]).toEqual([
      [false, true, 'new', '2'],
      [true, true, 'new', '2'],
      [true, false, 'new', '2'],
    ]);
    expect([await fetch.cache.count(), await fetch.cache.has(`${site.url}old`)]).toEqual([1, true]);
    await fetch.cache.delete({ urls: [`${site.url}new`] });
    await fetch(`${site.url}new`);
    expect(await fetch.cache.has(`${site.url}old`)).toBe(false);
  });

  test('a caller who does not follow them gets no alias, and one who does gets no stored redirect', async () => {
    const [site, fetch] = [
      await origin(({ url }) => (url === '/' ? hop('/new') : {})),
      cached({ allowableCodes: [200, 302] }),
    ];
    const status = async (redirect) => (await fetch(site.url, { redirect })).status;
    expect([await status('manual'), await status('follow'), await status('manual')]).toEqual([
      302, 200, 302,
    ]);
    await expect(status('error')).rejects.toThrow();
  });

  test('a 304 from where a redirect now leads does not confirm what came from elsewhere', async () => {
    const wait = stopClock();
    let target = '/a';
    const site = await origin(({ url, headers }) =>
      url === '/'
        ? hop(target)
        : { status: headers['if-none-match'] ? 304 : 200, headers: { etag: '"1"' }, body: url },
    );
    const fetch = cached({ expireAfter: 1000 });
    await fetch(site.url);
    wait(2);
    expect(await fetch(site.url)).toMatchObject({ revalidated: true, redirected: true });
    wait(2);
    target = '/b';
    expect(await fetch.text(site.url)).toBe('/b');
  });

  test('under cacheControl each has its own lifetime, and credentials stay with their origin', async () => {
    const other = await origin(() => ({ headers: { 'cache-control': 'max-age=99' } }));
    const site = await origin(({ url }) =>
      url === '/loop'
        ? hop('/loop')
        : {
            status: 302,
            headers: {
              location: other.url,
              ...(url === '/kept' && { 'cache-control': 'max-age=99' }),
            },
          },
    );
    const fetch = cached({ cacheControl: true });
    const visit = (path) =>
      fetch(new Request(site.url + path, { headers: { authorization: 'mine', accept: 'a' } }));
    for (const path of ['kept', 'passing']) await visit(path);
    expect((await visit('kept')).clone()).toMatchObject({
      fromCache: true,
      redirected: true,
      url: other.url,
    });
    expect(await visit('passing')).toMatchObject({ fromCache: false, redirected: true });
    expect([
      site.requests.length,
      other.requests.map(({ headers }) => [headers.authorization, headers.accept]),
    ]).toEqual([3, [[undefined, 'a']]]);
    await expect(visit('loop')).rejects.toThrow('fetch failed');
  });
});
