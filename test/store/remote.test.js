import { createHandler } from 'sqlite-collections/server';
import { connectStore, openStore } from 'sqlite-collections/store';
import { describe, expect, onTestFinished, test } from 'vitest';
import { listen } from '../support/listen.js';
import { latch, origin, sleep } from '../support/origin.js';
import { range } from '../support/random.js';
import { servedSuite } from './served-suite.js';

describe('a store behind a server', () => {
  const url = servedSuite((local, options) => listen(createHandler(local, options)));

  test('a wrong token is named', () =>
    expect(connectStore(url(), { token: 'wrong' }).sets.namespaces()).rejects.toThrow(
      /token is not/,
    ));
});

test.each([
  ['no answer', () => false, /no answer in 200 ms.*may or may not/],
  ['a dropped connection', (_, response) => (response.destroy(), false), /may or may not/],
  ["a proxy's error", () => ({ status: 503, body: '<html>' }), /answered 503/],
  ['a redirect', () => ({ status: 307, headers: { location: '/elsewhere' } }), /answered 307/],
  ['half an answer', () => ({ body: '{"a":1,\n"b":2' }), /cannot be read/],
])('after %s, the client fails and does not ask again', async (_, reply, message) => {
  const site = await origin(reply);
  const { sets } = connectStore(site.url, { timeout: 200 });
  for (const call of [() => sets.pop('n', 's'), () => sets.increment('n', 's', 'e')]) {
    await expect(call()).rejects.toMatchObject({
      code: 'IO',
      message: expect.stringMatching(message),
    });
  }
  expect(site.requests.length).toBeLessThanOrEqual(2);
});

describe('calls that overlap', () => {
  /** A server that keeps each request for the key `held` back until `gate` opens. */
  async function slowServer() {
    const [local, gate, seen] = [await openStore(':memory:'), latch(), []];
    await local.objects.create('n');
    const handler = createHandler(local);
    const server = await listen(async (request) => {
      seen.push(`${request.method} ${request.url.split('/').pop()}`);
      if (request.method === 'PUT' && request.url.endsWith('held')) await gate;
      return handler(request);
    });
    onTestFinished(() => Promise.all([server.close(), local.close()]));
    return { url: server.url, local, gate, seen };
  }

  test('wait only for those on the same data, and close waits for all', async () => {
    const { url, gate, seen } = await slowServer();
    const store = connectStore(url);
    const ended = [];
    void store.objects.store('n', 'held', Uint8Array.of(7));
    void store.objects.get('n', 'held').then(([byte]) => ended.push(byte));
    await store.objects.store('n', 'free', Uint8Array.of(1));
    expect(seen).not.toContain('GET held');
    gate.open();
    await store.close();
    await expect.poll(() => ended).toEqual([7]);
  });

  test('do not wait for each other if they are requests to a server in front', async () => {
    const { url, gate } = await slowServer();
    const front = createHandler(connectStore(url));
    const ask = (init) => front(new Request('http://localhost/api/objects/n/held', init));
    const writing = ask({ method: 'PUT', body: 'x' });
    await sleep(0);
    expect((await ask()).status).toBe(404);
    gate.open();
    await writing;
    const batch = new Request('http://localhost/api/objects/n/get', {
      method: 'POST',
      body: '["none","held"]',
    });
    expect(await (await front(batch)).json()).toEqual({ held: 'eA==' });
  });

  test('do not line up for ever behind one that gets no answer', async () => {
    const { url, seen } = await slowServer();
    const { objects } = connectStore(url, { timeout: 200 });
    const results = await Promise.allSettled(
      range(50).map(() => objects.store('n', 'held', Uint8Array.of(1))),
    );
    expect([results.at(-1).reason.message, seen.length < 50]).toEqual([
      expect.stringMatching(/was not sent/),
      true,
    ]);
  });
});

test('bad arguments are refused before any request', async () => {
  const site = await origin(() => ({ status: 404, body: 'not ours' }));
  const { sets, objects } = connectStore(`${site.url}behind/api/`);
  await expect(sets.deleteRange('n', '..')).rejects.toThrow(TypeError);
  expect(() => connectStore('localhost:8084')).toThrow(/needs a URL/);
  expect(() => connectStore(site.url, { token: '' })).toThrow(/token/);
  expect(site.requests).toEqual([]);
  await expect(objects.get('n', 'k')).rejects.toThrow(/answered 404/);
  expect(site.requests[0].url).toBe('/behind/api/objects/n/k');
});
