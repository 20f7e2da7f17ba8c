import { createHandler } from 'sqlite-collections/server';
import { openStore } from 'sqlite-collections/store';
import { beforeEach, describe, expect, test } from 'vitest';
import { range } from '../support/random.js';

let store, handler;

/** `line` is a method and a path under /api. Gives the status and the body. */
async function send(line, body, headers) {
  const [method, path] = line.split(' ');
  const response = await handler(
    new Request(`http://localhost:8084/api${path}`, { method, body, headers, duplex: 'half' }),
  );
  return `${response.status} ${await response.text()}`.trim();
}

async function expectAnswers(steps) {
  for (const [line, answer, body] of steps) expect(await send(line, body), line).toBe(answer);
}

beforeEach(async () => {
  store = await openStore(':memory:');
  handler = createHandler(store, { maxBodyBytes: 100_000 });
  for (const family of ['objects', 'sets', 'events'])
    await expectAnswers([
      [`PUT /${family}/n`, '200'],
      [`GET /${family}`, '200 ["n"]'],
    ]);
  return () => store.close();
});

test('a slash at the end is accepted, but not where a key may be missing from a delete or an upload', async () => {
  await expectAnswers([
    ['PUT /objects/new/', '200'],
    ['PUT /objects/n/k/', '200', 'hi'],
    ['GET /objects/n/k/', '200 {"data":"aGk="}'],
  ]);
  for (const [line, body] of [['DELETE /objects/n/'], ['PUT /objects/n/', 'hi']])
    expect(await send(line, body)).toMatch(/^404/);
  await expectAnswers([
    ['DELETE /objects/n/k/', '200 {"results":true}'],
    ['GET /objects/', '200 ["n","new"]'],
  ]);
});

test('objects', () =>
  expectAnswers([
    ['PUT /objects/n/a%2Fb', '200', 'hello'],
    ['PUT /objects/n/a%252Fb', '200', ''],
    ['PUT /objects/n/z', '200'],
    ['GET /objects/n/a%2Fb', '200 {"data":"aGVsbG8="}'],
    ['GET /objects/n/none', '404 {"message":"There is no object \\"none\\"."}'],
    ['GET /objects/keys/n', '200 ["a%2Fb","a/b","z"]'],
    ['GET /objects/keys/n/a?start=1&count=-1', '200 ["a/b"]'],
    ['GET /objects/keys/n?count=0', '200 []'],
    ['GET /objects/size/n', '200 {"size":3}'],
    ['DELETE /objects/n/z', '200 {"results":true}'],
    ['DELETE /objects/n/z', '200 {"results":false}'],
    ['DELETE /objects/n', '200'],
    ['GET /objects', '200 []'],
  ]));

test('sets', () =>
  expectAnswers([
    ['PUT /sets/n/a/10/1', '200'],
    ['PUT /sets/n/a/9/2.5', '200'],
    ['PUT /sets/n/a/x/-3', '200'],
    ['POST /sets/n/b/9/7', '200 {"results":7}'],
    ['GET /sets/n', '200 ["a","b"]'],
    ['GET /sets/n/a', '200 {"x":-3,"10":1,"9":2.5}'],
    ['GET /sets/n/a?min=0&max=-1&start=0&count=-1&asc=false', '200 {"9":2.5,"10":1}'],
    ['GET /sets/n/a?min=-5&max=-1', '200 {"x":-3}'],
    [
      'GET /sets/entries/n/a?min=-9223372036854775808&max=9223372036854775807&start=1',
      '200 ["10","9"]',
    ],
    ['GET /sets/union/n?set=a&set=b&min=1', '200 {"10":1,"9":7}'],
    ['GET /sets/intersect/n?set=a&set=b&aggregate=sum', '200 {"9":9.5}'],
    ['GET /sets/weight/n/a/9', '200 {"weight":2.5}'],
    ['GET /sets/weight/n/a/none', '200 {}'],
    ['GET /sets/size/n/a', '200 {"size":3}'],
    ['DELETE /sets/pop/n/a', '200 {"x":-3}'],
    ['DELETE /sets/n/a?min=2&max=3', '200'],
    ['DELETE /sets/n/a/10', '200 {"results":true}'],
    ['DELETE /sets/pop/n/b?count=-1', '200 {"9":7}'],
    ['GET /sets/n', '200 []'],
  ]));

test('events', async () => {
  const events = [
    { timestampMillis: 10, metadata: { host: 'web-1' }, dimensions: { cpu: 0.3 }, payload: 'aGk=' },
    { timestampMillis: 20, metadata: { host: 'db=~1' }, dimensions: { cpu: 0.95 } },
    { timestampMillis: 30, metadata: null },
  ];
  expect(await send('POST /events/n', `\uFEFF${JSON.stringify(events)}`)).toBe('200');
  const times = async (query) =>
    JSON.parse((await send(`GET /events/n?${query}`)).slice(4))
      .map((event) => event.timestampMillis)
      .join();
  const answers = {
    '': '30,20,10',
    'start=0&end=-1&limit=0&metadata_query=': '30,20,10',
    'start=10&end=20&ascending=true': '10,20',
    'limit=1': '30',
    'metadata_query=host=web-1': '10',
    'metadata_query=host=db=~1': '20',
    'metadata_query=host!=web-1': '20',
    'metadata_query=host=~web-*': '10',
    'metadata_query=host=!~web-*': '20',
    'dimensions_query=cpu>=0.3&dimensions_query=cpu<0.9': '10',
    'dimensions_query=cpu=0.1..0.9': '10',
    'dimensions_query=cpu!=0.3': '20',
    'dimensions_query=cpu=0.95': '20',
  };
  for (const [query, wanted] of Object.entries(answers))
    expect(await times(query), query).toBe(wanted);
  await expectAnswers([
    ['GET /events/n?end=10&include_payloads=true', `200 ${JSON.stringify([events[0]])}`],
    ['GET /events/n/metadata/host', '200 ["db=~1","web-1"]'],
    [
      'GET /events/n/dimension/cpu?start=15',
      '200 [{"timestampMillis":20,"metadata":{},"dimensions":{"cpu":0.95}}]',
    ],
    ['GET /events/n/aggregate/cpu?interval=100&fn=count', '200 [[0,2]]'],
    ['DELETE /events/expire/n/20', '200'],
    ['GET /events/n/size', '200 {"size":2}'],
  ]);
});

test.each([
  ['GET /objects/missing/k', undefined, /no namespace/],
  ['PUT /sets/union', undefined, /reserved/],
  ['PUT /objects/n/%FF', 'x', /escape/],
  ['PUT /objects/n/a%00', 'x', /NUL/],
  ['POST /objects/n', '{"a":"YQ==","b":"*"}', /b must be base64/],
  ['POST /objects/n', '{"a":"YQ==","b":"Y"}', /must be base64/],
  ['POST /objects/n', '["YQ=="]', /must be an object/],
  ['PUT /sets/n/s/e/0x10', undefined, /weight must be a number/],
  ['PUT /sets/n/s/e/1e999', undefined, /finite/],
  ['PUT /sets/n/s/e/9223372036854775809', undefined, /exactly/],
  ['POST /sets/n/s', '{"a":1,"b":9223372036854775809}', /exactly/],
  ['POST /sets/n/s', '{"a":1,"constructor":"2"}', /must be a number/],
  ['GET /sets/n/s?count=many', undefined, /count must be a whole number/],
  ['GET /sets/n/s?min=', undefined, /min must be a number/],
  ['GET /sets/n/s?asc=yes', undefined, /asc must be true or false/],
  ['GET /sets/n/s?min=1&min=2', undefined, /twice/],
  ['DELETE /sets/n/s?min=0', undefined, /max is required/],
  ['DELETE /sets/pop/n/s?ascending=false', undefined, /ascending is not known/],
  ['DELETE /events/n/matching?metadata_query=', undefined, /filter is empty/],
  ['DELETE /events/n/matching', undefined, /filter is empty/],
  ['DELETE /ranges/n/s?mni=5', undefined, /mni is not known/],
  ['POST /events/n', '[{"timestampMillis":1},', /not JSON/],
  ['POST /events/n', Uint8Array.of(0x22, 0xff, 0x22), /UTF-8/],
  ['POST /events/n', '{"timestampMillis":1}', /must be an array/],
  ['POST /events/n', '[{"timestampMillis":1},{}]', /1.timestampMillis is required/],
  [
    'POST /events/n',
    '[{"timestampMillis":1},{"timestampMillis":2,"dimensions":{"d":"1"}}]',
    /1.dimensions.d must be a number/,
  ],
  ['POST /events/n', '[{"timestampMillis":1},{"timestampMillis":2,"payload":"a b"}]', /base64/],
  ['GET /events/n?dimensions_query=cpu>high', undefined, /cpu.*must be like/],
  ['GET /events/n?metadata_query=host', undefined, /an operator/],
  ['GET /events/n?metadata=[', undefined, /JSON object/],
  ['GET /events/n/aggregate/d?interval=0&fn=sum', undefined, /interval/],
  ['DELETE /events/expire/n/soon', undefined, /time must be a number/],
])('%s with %s is a 400 that names the cause, and stores nothing', async (line, body, cause) => {
  const answer = await send(line, body);
  expect([answer.slice(0, 3), JSON.parse(answer.slice(4))]).toEqual([
    '400',
    { message: expect.stringMatching(cause) },
  ]);
  expect([
    await store.objects.size('n'),
    await store.sets.sets('n'),
    await store.events.size('n'),
  ]).toEqual([0, [], 0]);
});

describe('a delete takes no more than it was asked to', () => {
  const sizes = () =>
    Promise.all([store.objects.size('n'), store.sets.size('n', 's'), store.events.size('n')]);
  beforeEach(async () => {
    await store.objects.store('n', {
      a: Uint8Array.of(1),
      b: Uint8Array.of(2),
      c: Uint8Array.of(3),
    });
    await store.sets.addMany('n', 's', Object.entries({ a: 1, b: 2, c: 3 }));
    await store.events.addMany(
      'n',
      range(3).map((timestampMillis) => ({ timestampMillis })),
    );
  });

  test.each([
    ...['', 'asc=false', 'start=0', 'count=-1', 'max=-1', 'min=', 'count='].map((query) => [
      `DELETE /ranges/n/s?${query}`,
    ]),
    ...[
      'end=-1',
      'limit=-1',
      'limit=0',
      'include_payloads=false',
      'metadata={}&dimensions={}',
      'start=',
    ].map((query) => [`DELETE /events/n/matching?${query}`]),
    ['DELETE /sets/n/s?count=1'],
    ['DELETE /sets/n/s?min=0&max=9&cuont=1'],
    ['DELETE /sets/n/s/a?weight=7'],
    ['DELETE /sets/n?count=1'],
    ['DELETE /objects/n?prefix=a'],
    ['DELETE /objects/n', '["a"]'],
    ['DELETE /events/n?end=1'],
    ['DELETE /events/n/matching?start=0', '{"metadata":{"host":"a"}}'],
    ['DELETE /events/expire/n/9?metadata_query=host=a'],
    ['POST /objects/n/delete?dry_run=true', '["a"]'],
  ])('%s is a 400', async (line, body) => {
    expect([(await send(line, body)).slice(0, 3), await sizes()]).toEqual(['400', [3, 3, 3]]);
  });

  test.each(['DELETE /objects/n/', 'DELETE /sets/n/?min=0&max=9', 'DELETE /sets/n//a'])(
    '%s, with a name left out, is a 404',
    async (line) =>
      expect([(await send(line)).slice(0, 3), await sizes()]).toEqual(['404', [3, 3, 3]]),
  );

  test('a count, a limit and an explicit infinity are heeded', async () => {
    await expectAnswers([
      ['DELETE /sets/n/s?min=0&max=-1&count=1&asc=false', '200', '{}'],
      ['GET /sets/entries/n/s', '200 ["a","b"]'],
      ['DELETE /ranges/n/s?count=1', '200 {"results":1}'],
      ['DELETE /ranges/n/s?min=-Infinity', '200 {"results":1}'],
      ['DELETE /events/n/matching?limit=1', '200 {"results":1}'],
      ['DELETE /events/n/matching?start=-Infinity', '200 {"results":2}'],
    ]);
  });
});

test.each([
  ['one of ours', () => store],
  [
    'one that the app has wrapped',
    () => ({
      ...store,
      objects: { ...store.objects, get: (...args) => store.objects.get(...args) },
    }),
  ],
])('a batch of large objects is read from %s only as it is sent', async (_, served) => {
  const keys = range(40).map((i) => `k${i}`);
  for (const key of keys) await store.objects.store('n', key, new Uint8Array(2 ** 19));
  const response = await createHandler(served())(
    new Request('http://localhost/api/objects/n/get', {
      method: 'POST',
      body: JSON.stringify([...keys, 'none', 'k0']),
    }),
  );
  await store.objects.delete('n', 'k39');
  expect((await response.text()).match(/k\d+(?=":)/g)).toEqual(keys.slice(0, -1));
});

test('a body over the limit is a 413 before it has been read', async () => {
  let sent = 0;
  const endless = () =>
    new ReadableStream({
      pull: (controller) => controller.enqueue(new Uint8Array(10_000), (sent += 10_000)),
    });
  expect(await send('PUT /objects/n/k', endless())).toMatch(/^413.*100000 bytes/);
  expect(await send('PUT /objects/n/k', endless(), { 'content-length': '100001' })).toMatch(/^413/);
  expect(sent).toBeLessThan(200_000);
  expect(await send('PUT /objects/n/k', new Uint8Array(100_000))).toBe('200');
});

test('an unknown route is a 404, and a failure of the store a 500 that shows nothing of it', async () => {
  expect(await send('GET /nothing')).toMatch(/^404 \{"message":"There is no route GET/);
  const errors = [];
  handler = createHandler(store, { onError: (error) => errors.push(error.code) });
  await store.close();
  expect([await send('GET /sets/n/s'), errors]).toEqual([
    `500 {"message":"The store failed (CLOSED). The server's log has the cause."}`,
    ['CLOSED'],
  ]);
});

test('a long result is read from the store only as it is sent', async () => {
  await store.events.addMany(
    'n',
    range(20_000).map((timestampMillis) => ({ timestampMillis })),
  );
  const response = await handler(new Request('http://localhost/api/events/n'));
  await store.events.expire('n', 10_000);
  expect((await response.json()).length).toBe(10_000);
});

describe('access', () => {
  test.each([
    [200, { host: '127.0.0.1:8084' }],
    [200, { host: '[::1]:8084', origin: 'http://[::1]:8084' }],
    [401, { host: 'rebound.test:8084' }],
    [401, { host: 'localhost.evil.test' }],
    [401, { origin: 'http://evil.test' }],
    [401, { origin: 'http://localhost:3000' }],
    [401, { origin: 'null' }],
  ])('without a token it is %i for %j', async (status, headers) => {
    expect(await send('PUT /sets/n/s/e/1', undefined, headers)).toMatch(new RegExp(`^${status}`));
    expect(await store.sets.size('n', 's')).toBe(status === 200 ? 1 : 0);
  });

  test('with a token any host will do, and only the description is open', async () => {
    handler = createHandler(store, { token: 'right' });
    const statusWith = async (authorization, line = 'GET /sets') =>
      (
        await send(line, undefined, { host: 'store.test', ...(authorization && { authorization }) })
      ).slice(0, 3);
    expect(
      await Promise.all(
        ['Bearer right', 'bearer right', 'Bearer wrong', 'right', undefined].map((each) =>
          statusWith(each),
        ),
      ),
    ).toEqual(['200', '200', '401', '401', '401']);
    expect(await statusWith(undefined, 'GET /openapi.json')).toBe('200');
    expect(() => createHandler(store, { token: '' })).toThrow(/token/);
  });
});

test('the OpenAPI document has every route, and each is served as it says', async () => {
  const { openapi, paths } = JSON.parse((await send('GET /openapi.json')).slice(4));
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );
  expect([
    openapi,
    operations.length,
    new Set(operations.map(({ operationId }) => operationId)).size,
  ]).toEqual(['3.1.0', 42, 42]);
  for (const { path, method, parameters, responses } of operations) {
    const required = parameters
      .filter((each) => each.in === 'query' && each.required)
      .map(({ name, schema }) => `${name}=${schema.enum?.[0] ?? 1}`);
    const line = `${method.toUpperCase()} ${path
      .slice(4)
      .replace('{namespace}', 'm')
      .replace(/\{\w+\}/g, '1')}?${/matching|ranges/.test(path) ? 'start=1' : required.join('&')}`;
    await Promise.all(['objects', 'sets', 'events'].map((family) => store[family].create('m')));
    const answer = await send(
      line,
      method !== 'post'
        ? undefined
        : /(get|delete|events\/\{namespace\})$/.test(path)
          ? '[]'
          : '{}',
    );
    expect([answer.slice(0, 3), answer.length > 3], line).toEqual([
      '200',
      'content' in responses[200],
    ]);
  }
});
