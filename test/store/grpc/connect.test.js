import http2 from 'node:http2';
import { once } from 'node:events';
import { ServerCredentials } from '@grpc/grpc-js';
import { KeyError, StorageError } from 'sqlite-collections';
import { serveGrpc } from 'sqlite-collections/server';
import { connectStore } from 'sqlite-collections/store';
import { describe, expect, onTestFinished, test } from 'vitest';
import { servedSuite } from '../served-suite.js';
import { latch, sleep } from '../../support/origin.js';
import { range } from '../../support/random.js';
import { started } from '../../support/grpc-server.js';

describe('a store behind gRPC', () => {
  const url = servedSuite((local, options) => serveGrpc(local, { port: 0, ...options }));

  test('a token that is wrong or missing is named', async () => {
    const ask = (options) => connectStore(url(), options).sets.namespaces();
    await expect(ask({ token: 'wrong' })).rejects.toThrow(/token is not/);
    await expect(ask()).rejects.toThrow(/needs its token/);
  });
});

test('what neither JSON nor UTF-8 can spell arrives as it was', async () => {
  const { local, store } = await started();
  const metadata = JSON.parse('{"__proto__":"\\u0000b0","\\u0000":"\\u0000","toJSON":"\\ud800"}');
  const events = [
    { timestampMillis: -5, metadata, dimensions: { d: 1e308 }, payload: new Uint8Array() },
    { timestampMillis: -4, metadata: {}, dimensions: { d: 1e308 } },
  ];
  await store.events.addMany('n', events);
  const query = { start: -Infinity, includePayloads: true, limit: Infinity };
  expect([await local.events.query('n', query), await store.events.query('n', query)]).toEqual([
    events,
    events,
  ]);
  expect(await store.events.aggregate('n', 'd', { interval: 10, fn: 'sum' })).toEqual([
    [-10, Infinity],
  ]);
});

test("errors keep their class, and only onError hears the cause of the store's own", async () => {
  const heard = [];
  const { local, store } = await started({ onError: (error) => heard.push(error.message) });
  await expect(store.sets.size('none', 's')).rejects.toBeInstanceOf(KeyError);
  local.sets.size = () => Promise.reject(new StorageError('FULL', '/secret/path'));
  await expect(store.sets.size('n', 's')).rejects.toMatchObject({
    code: 'FULL',
    message: expect.not.stringContaining('secret'),
  });
  local.sets.size = () => Promise.reject(new RangeError(`\ud800${'語'.repeat(9000)}`));
  await expect(store.sets.size('n', 's')).rejects.toBeInstanceOf(RangeError);
  expect(heard).toEqual(['/secret/path']);
});

test('a request has a limit, and an answer has none', async () => {
  const { local, store } = await started({ maxBodyBytes: 1000 });
  await expect(store.objects.store('n', 'k', new Uint8Array(1001))).rejects.toMatchObject({
    code: 'TOO_BIG',
  });
  await store.objects.store('n', 'k', new Uint8Array(900));
  await local.objects.store('n', 'k', new Uint8Array(5e6));
  expect((await store.objects.get('n', 'k')).length).toBe(5e6);
});

test('a list that fails halfway does not pass for a short one', async () => {
  const { local, store } = await started({ onError() {} });
  local.objects.keys = async function* () {
    yield* range(600).map(() => 'k'.repeat(1000));
    throw new StorageError('CORRUPT', 'A page is damaged.');
  };
  await expect(store.objects.keys('n')).rejects.toMatchObject({ code: 'CORRUPT' });
});

test('a list is read no faster than it is wanted, and no further', async () => {
  const [{ local, server }, ended] = [await started(), latch()];
  let given = 0;
  local.objects.keys = async function* () {
    try {
      for (; given < 2000; given++) yield 'k'.repeat(300_000);
    } finally {
      ended.open();
    }
  };
  const { objects } = connectStore(server.url);
  for await (const _ of objects.keys('n')) {
    await sleep(300);
    break;
  }
  await ended;
  expect(given).toBeLessThan(200);
});

test('lists that are left early, however many, do not cost another call its connection', async () => {
  const [{ local, store }, gate] = [await started(), latch()];
  local.sets.size = () => gate.then(() => 7);
  const slow = store.sets.size('n', 's').catch((error) => error);
  await local.objects.store('n', 'k', new Uint8Array());
  const leave = async () => {
    for await (const _ of store.objects.keys('n')) break;
  };
  for (const _ of range(30)) await Promise.all(range(50).map(leave));
  gate.open();
  expect(await slow).toBe(7);
});

test.each([
  ['no answer', () => {}, /no answer in 500 ms.*may or may not/, 500],
  [
    'a refused stream',
    (stream) => stream.close(http2.constants.NGHTTP2_REFUSED_STREAM),
    /may or may not/,
  ],
  ['a dropped connection', (stream) => stream.session.destroy(), /may or may not/],
  ['an answer with no result', (stream) => respond(stream, 0), /0 results/],
  ['a server that lacks our service', (stream) => respond(stream, 12), /does not have this method/],
])(
  'after %s, the client fails and does not ask again',
  async (_, reply, message, timeout = 30_000) => {
    let requests = 0;
    const server = http2.createServer().on('stream', (stream) => {
      requests++;
      reply(stream.on('error', () => {}).resume());
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const store = connectStore(`grpc://127.0.0.1:${server.address().port}`, { timeout });
    onTestFinished(() => store.close().then(() => server.close()));
    await expect(store.sets.pop('n', 's')).rejects.toThrow(message);
    await expect.poll(() => requests).toBe(1);
  },
);

test('a connection that has gone silent is not used again', async () => {
  const sessions = [];
  const server = http2.createServer().on('session', (session) => sessions.push(session));
  server.on('stream', (stream) => stream.session === sessions[0] || respond(stream, 12));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const store = connectStore(`grpc://127.0.0.1:${server.address().port}`, { timeout: 300 });
  onTestFinished(() => store.close().then(() => server.close()));
  await expect.poll(() => store.sets.namespaces().catch(({ code }) => code)).toBe('UNSUPPORTED');
});

function respond(stream, status) {
  const headers = { 'content-type': 'application/grpc', 'grpc-status': status };
  stream.respond(headers, { endStream: true });
}

test('close lets a call finish, and the client finds the next server at once', async () => {
  const [{ local, server, store }, arrived, gate] = [await started(), latch(), latch()];
  local.sets.size = () => (arrived.open(), gate.then(() => 7));
  const slow = store.sets.size('n', 's');
  await arrived;
  const closed = server.close();
  await sleep(50);
  await expect(store.sets.namespaces()).rejects.toMatchObject({ code: 'IO' });
  gate.open();
  expect(await slow).toBe(7);
  await closed;
  const next = await serveGrpc(local, { port: Number(new URL(server.url).port) });
  onTestFinished(() => next.close());
  expect(await store.sets.namespaces()).toEqual(['n']);
});

test('close cuts off a call that does not end', async () => {
  const [{ local, server, store }, arrived] = [await started(), latch()];
  local.sets.size = () => (arrived.open(), latch());
  const stuck = store.sets.size('n', 's').catch((error) => error.code);
  await arrived;
  await server.close();
  expect(await stuck).toBe('IO');
});

test('bad arguments are refused', async () => {
  const { local } = await started();
  for (const [options, message] of [
    [{ host: '0.0.0.0' }, /token/],
    [{ host: '' }, /host/],
    [{ port: 1.5 }, /port/],
    [{ credentials: undefined }, /without TLS, leave it out/],
    [{ credentials: null }, /ServerCredentials/],
    [{ credentials: { key: 'text' } }, /ServerCredentials/],
  ])
    await expect(serveGrpc(local, { port: 0, ...options })).rejects.toThrow(message);
  await expect(serveGrpc(Promise.resolve(local))).rejects.toThrow(/needs a store/);
  for (const url of ['grpc://localhost', 'grpc://localhost:1/path', 'grpc://me@localhost:1'])
    expect(() => connectStore(url)).toThrow(/needs a URL/);
  expect(() => connectStore('mysql://me:secret@localhost/db')).toThrow(/^(?!.*secret).*password/);
  const { server } = await started({ credentials: ServerCredentials.createInsecure() });
  expect(server.url).toMatch(/^grpc:/);
});
