// Cantor's services, by the numbers of their fields, through a protobuf library that is not ours.
import { Client, credentials, status } from '@grpc/grpc-js';
import protobuf from 'protobufjs';
import { expect, onTestFinished, test } from 'vitest';
import { range } from '../../support/random.js';
import { started } from '../../support/grpc-server.js';

const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];
const ALL = [LEAST, MOST, 0, -1, true];
const double = (value) => ({ value });
const many = (...items) => ({ items });

/** A message is the list of its fields, from number 1. One that is `undefined` is left out. */
function encode(fields) {
  const writer = protobuf.Writer.create();
  for (const [i, field] of fields.entries()) {
    for (const value of field === undefined ? [] : (field.items ?? [field])) {
      const tagged = (wireType) => writer.uint32((i + 1) * 8 + wireType);
      if (typeof value === 'string') tagged(2).string(value);
      else if (value instanceof Uint8Array) tagged(2).bytes(value);
      else if (Array.isArray(value)) tagged(2).bytes(encode(value));
      else if (typeof value === 'object') tagged(1).double(value.value);
      else tagged(0).int64(String(BigInt(value)));
    }
  }
  return Buffer.from(writer.finish());
}

/** The values of each field. `shape` has the shapes of those that are messages. */
function decode(bytes, shape) {
  const fields = [];
  for (const reader = protobuf.Reader.create(bytes); reader.pos < reader.len;) {
    const tag = reader.uint32();
    const [i, wireType] = [(tag >> 3) - 1, tag & 7];
    const read = {
      0: () => BigInt(reader.int64().toString()),
      1: () => reader.double(),
      2: () => (shape[i] ? decode(reader.bytes(), shape[i]) : reader.string()),
    };
    (fields[i] ??= []).push(read[wireType]());
  }
  return fields;
}

async function cantor(options, channel) {
  const { local, server } = await started(options);
  const client = new Client(new URL(server.url).host, credentials.createInsecure(), {
    'grpc.enable_http_proxy': 0,
    ...channel,
  });
  onTestFinished(() => client.close());
  /** Gives the answer, or the name of the status. */
  const send = (path, request, shape = []) =>
    new Promise((resolve) =>
      client.makeUnaryRequest(
        path,
        (fields) => (Buffer.isBuffer(fields) ? fields : encode(fields)),
        (bytes) => decode(bytes, shape),
        request,
        (error, answer) => resolve(error ? status[error.code] : answer),
      ),
    );
  const service =
    (name) =>
    (method, ...rest) =>
      send(`/com.salesforce.cantor.grpc.${name.toLowerCase()}.${name}Service/${method}`, ...rest);
  const [objects, sets, events] = ['Objects', 'Sets', 'Events'].map(service);
  const pairs = async (method, request) => {
    const answer = await sets(method, request, [[]]);
    return typeof answer === 'string' ? answer : (answer[0] ?? []).map((pair) => pair.flat());
  };
  return { local, send, objects, sets, events, pairs };
}

test('each service creates and drops its own namespaces', async () => {
  const client = await cantor();
  for (const family of ['objects', 'sets', 'events']) {
    expect([await client[family]('create', ['new']), await client[family]('drop', ['n'])]).toEqual([
      [],
      [],
    ]);
    expect(await client.local[family].namespaces()).toEqual(['new']);
  }
});

test('objects', async () => {
  const { objects } = await cantor();
  for (const key of ['a1', 'a2', '\uFEFFb']) await objects('store', ['n', key, `of ${key}`]);
  await objects('store', ['n', 'empty']);
  expect([
    await objects('get', ['n', '\uFEFFb']),
    await objects('get', ['n', 'empty']),
    await objects('get', ['n', 'b']),
    await objects('keys', ['n', 0, -1, 'a']),
    await objects('keys', ['n', 1, 2]),
    await objects('keys', ['n']),
    await objects('delete', ['n', 'a1']),
    await objects('delete', ['n', 'a1']),
    await objects('size', ['n']),
    await objects('size', ['none']),
  ]).toEqual([
    [['of \uFEFFb']],
    [['']],
    [undefined, [1n]],
    [['a1', 'a2']],
    [['a2', 'empty']],
    [],
    [[1n]],
    [[0n]],
    [[3n]],
    'NOT_FOUND',
  ]);
});

test('sets are read in order, with weights of 64 bits', async () => {
  const { local, sets, pairs } = await cantor();
  const all = [
    ['9', LEAST],
    ['__proto__', 0n],
    ['1', 5n],
    ['top', MOST],
  ];
  await sets('addBatch', ['n', 's', many(['1', 7], ...all.toReversed())]);
  await sets('add', ['n', 't', '1', 50]);
  const both = ['n', many('s', 't')];
  expect(await pairs('get', ['n', 's', ...ALL])).toEqual(all);
  expect(await pairs('get', ['n', 's', 0, MOST, 1, 2])).toEqual([all[2], all[1]]);
  expect(await sets('keys', ['n', 's', LEAST, -1, 0, -1])).toEqual([['9']]);
  expect(await pairs('union', [...both, 0, 10, 0, -1, true])).toEqual(all.slice(1, 3));
  expect(await pairs('intersect', [...both, ...ALL])).toEqual([['1', 50n]]);
  expect(await pairs('intersect', [...both, 10, 99, 0, -1])).toEqual([]);
  expect([
    await sets('sets', ['n']),
    await sets('size', ['n', 's']),
    await sets('weight', ['n', 's', '__proto__']),
    await sets('weight', ['n', 's', 'none']),
    await sets('inc', ['n', 's', 'top', -1]),
    await sets('timestamp', ['n', 's', 'top']),
    await sets('timestamp', ['n', 's', 'none']),
  ]).toEqual([
    [['s', 't']],
    [[4n]],
    [[0n], [1n]],
    [undefined, [0n]],
    [[MOST - 1n]],
    [[BigInt(await local.sets.timestamp('n', 's', 'top'))]],
    'NOT_FOUND',
  ]);
});

test('entries are removed in four ways', async () => {
  const { local, sets, pairs } = await cantor();
  await local.sets.addMany(
    'n',
    's',
    range(8).map((i) => [`e${i}`, i]),
  );
  expect(await pairs('pop', ['n', 's', LEAST, MOST, 0, 1])).toEqual([['e7', 7n]]);
  expect(await sets('deleteEntry', ['n', 's', 'e6'])).toEqual([[1n]]);
  await sets('deleteBatch', ['n', 's', many('e5', 'e0')]);
  await sets('deleteBetween', ['n', 's', 2, 3]);
  expect(await local.sets.range('n', 's')).toEqual([
    ['e1', 1],
    ['e4', 4],
  ]);
});

test('events', async () => {
  const { local, events } = await cantor();
  const event = (time) => [
    time,
    many(['host', `web-${time}`]),
    many(['cpu', double(time / 4)]),
    'p',
  ];
  await events('store', ['n', many(event(1), event(2))]);
  await events('storeBatch', [many(['n', many(event(3))], ['n', many([4])])]);
  const shape = [[undefined, [], []]];
  const times = async (...filter) =>
    (await events('get', ['n', ...filter], shape))[0].map(([[time]]) => Number(time));
  expect(await events('get', ['n', 1, 1, undefined, undefined, true], shape)).toEqual([
    [[[1n], [[['host'], ['web-1']]], [[['cpu'], [0.25]]], ['p']]],
  ]);
  expect([
    await times(0, MOST),
    await times(0, 9, undefined, undefined, false, true, 2),
    await times(0, 9, many(['host', '!~*-2']), many(['cpu', '0.3..1.0E0'])),
    await events('metadata', ['n', 'host', 2, 9, many(['host', '!=web-3'])]),
    await events('dimension', ['n', 'cpu', 0, 9, undefined, many(['cpu', '>0.5'])], shape),
  ]).toEqual([[4, 3, 2, 1], [1, 2], [3], [['web-2']], [[[[3n], undefined, [[['cpu'], [0.75]]]]]]]);
  await events('expire', ['n', 4]);
  expect(await local.events.query('n', { includePayloads: true })).toStrictEqual([
    { timestampMillis: 4, metadata: {}, dimensions: {} },
  ]);
});

test('a field that is missing or malformed deletes nothing that it did not name', async () => {
  const { local, send, objects, sets, events } = await cantor();
  await local.objects.store('n', '\uFFFD', Uint8Array.of(1));
  await local.sets.addMany('n', 's', Object.entries({ low: -1, zero: 0, high: 1 }));
  await local.events.addMany('n', [{ timestampMillis: -1 }, { timestampMillis: 0 }]);
  expect([
    await sets('pop', ['n', 's', LEAST, MOST]),
    await sets('deleteBatch', ['n', 's']),
    await sets('deleteBetween', ['n', 's']),
    await events('expire', ['n']),
    await sets('delete', ['n']),
  ]).toEqual([[], [], [], [], 'UNIMPLEMENTED']);
  const refused = await Promise.all([
    objects('drop', []),
    objects('delete', ['n']),
    objects('delete', ['n', Uint8Array.of(255)]),
    sets('deleteEntry', ['n', 's']),
    sets('deleteBetween', ['n', 's', '1', 1]),
    sets('deleteBetween', encode(['n', 's', -1, MOST]).subarray(0, -1)),
    sets('deleteBetween', ['n', 's', 0, -1]),
    events('expire', ['n', -1]),
    ...['["n","s"]', '{}', '["n","s","\\u0000b0"]'].map((json) =>
      send('/sqlite_collections.v1.Store/sets_deleteRange', [json]),
    ),
  ]);
  expect(refused).toEqual(range(11).map(() => 'INVALID_ARGUMENT'));
  expect([
    await local.objects.size('n'),
    await local.sets.range('n', 's'),
    await local.events.size('n'),
  ]).toEqual([
    1,
    [
      ['low', -1],
      ['high', 1],
    ],
    2,
  ]);
});

test('ranges and events that Cantor refuses are refused', async () => {
  const { local, objects, sets, events } = await cantor();
  const ranges = [
    [1, 0, 0, 1],
    [0, 1, -1, 1],
    [0, 1, 0, -2],
    [0, 1, 1, -1],
  ];
  const refused = await Promise.all([
    ...['get', 'keys', 'pop', 'union', 'intersect'].flatMap((method) =>
      ranges.map((each) => sets(method, ['n', 's', ...each])),
    ),
    sets('union', ['n', undefined, ...ALL]),
    objects('keys', ['n', 1, -1]),
    events('get', ['n', 2, 1]),
    events('get', ['n', -1, 1]),
    events('get', ['n', 0, 1, undefined, many(['cpu', 'high'])]),
    ...[-1, 2n ** 53n + 1n].map((time) =>
      events('storeBatch', [many(['n', many([1])], ['n', many([time])])]),
    ),
  ]);
  expect([new Set(refused), await local.events.size('n')]).toEqual([
    new Set(['INVALID_ARGUMENT']),
    0,
  ]);
});

test('what a field cannot hold is refused, and stays in the store', async () => {
  const { local, sets, events } = await cantor();
  const stored = [
    ['half', 0.5],
    ['large', 2 ** 62],
  ];
  await local.sets.addMany('n', 's', stored);
  await local.events.add('n', { timestampMillis: 0, metadata: { m: '\ud800' } });
  const refused = await Promise.all([
    sets('get', ['n', 's', ...ALL]),
    sets('pop', ['n', 's', ...ALL]),
    sets('weight', ['n', 's', 'half']),
    sets('inc', ['n', 's', 'half', 1]),
    events('get', ['n']),
  ]);
  expect(new Set(refused)).toEqual(new Set(['FAILED_PRECONDITION']));
  expect(await sets('inc', ['n', 's', 'large', 2 ** 62])).toBe('INVALID_ARGUMENT');
  // As if the fraction were written just after the server had looked.
  const { range: read } = local.sets;
  local.sets.range = () => [];
  expect(await sets('pop', ['n', 's', ...ALL])).toBe('FAILED_PRECONDITION');
  expect(await read('n', 's')).toEqual(stored);
});

test('a batch that is too long is refused before the rest of it is read', async () => {
  const { events } = await cantor();
  const batch = encode(['n', { items: range(100_001).map(() => []) }]);
  expect(await events('store', Buffer.concat([batch, Buffer.of(255)]))).toBe('RESOURCE_EXHAUSTED');
});

test('limits, faults and a foreign host have their statuses', async () => {
  const { local, objects, events } = await cantor({ maxBodyBytes: 100, onError() {} });
  const event = { metadata: {}, dimensions: {}, payload: new Uint8Array(2 ** 24) };
  local.events.query = () => range(5).map(() => event);
  local.objects.size = () => Promise.reject(new Error('A fault'));
  const foreign = await cantor({}, { 'grpc.default_authority': 'example.com' });
  expect([
    await objects('store', ['n', 'k', new Uint8Array(100)]),
    await events('get', ['n']),
    await objects('size', ['n']),
    await local.close().then(() => objects('get', ['n', 'k'])),
    await foreign.objects('size', ['n']),
  ]).toEqual([
    'RESOURCE_EXHAUSTED',
    'RESOURCE_EXHAUSTED',
    'INTERNAL',
    'UNAVAILABLE',
    'UNAUTHENTICATED',
  ]);
});
