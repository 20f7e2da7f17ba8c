import fs from 'node:fs';
import { createHandler } from 'sqlite-collections/server';
import { connectStore, openStore } from 'sqlite-collections/store';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { newFolder } from '../support/files.js';
import { listen } from '../support/listen.js';
import { origin } from '../support/origin.js';
import { storeSuite } from './suite.js';

describe('a store behind a server', () => {
  let folder, local, server, store;
  async function start() {
    local = await openStore(folder, { synchronous: 'off' });
    server = await listen(createHandler(local, { token: 'right' }));
    store = connectStore(server.url, { token: 'right' });
  }
  const stop = () => Promise.all([store.close(), server.close(), local.close()]);
  beforeAll(() => ((folder = newFolder()), start()));
  afterAll(() => stop().then(() => fs.rmSync(folder, { recursive: true })));
  storeSuite(
    () => store,
    () => stop().then(start),
  );

  test('a wrong token is named', () =>
    expect(connectStore(server.url, { token: 'wrong' }).sets.namespaces()).rejects.toThrow(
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
