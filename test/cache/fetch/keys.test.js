import fs from 'node:fs';
import { join } from 'node:path';
import { FileDict } from 'sqlite-collections/cache';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/files.js';
import { cached, origin } from '../../support/origin.js';

const post = (body, headers) => ['', { method: 'POST', body, headers }];
const json = (text) => post(text, { 'content-type': 'application/json' });
const get = (headers) => ['', { headers }];
function form(...fields) {
  const data = new FormData();
  for (const field of fields) data.append(...field);
  return post(data);
}

async function requestsFor(options, ...calls) {
  const [site, fetch] = [
    await origin(),
    cached({ allowableMethods: ['GET', 'HEAD', 'POST'], ...options }),
  ];
  for (const [path, init] of calls) await fetch(site.url + path, init);
  return site.requests.length;
}

test.each([
  ['the order of a query', {}, ['?a=1&b=2'], ['?b=2&a=1']],
  [
    'the order of nested JSON keys',
    {},
    json('{"a":{"x":1,"y":[{"p":1,"q":2}]}}'),
    json('{ "a": {"y":[{"q":2,"p":1}], "x":1} }'),
  ],
  [
    'the order of a form',
    {},
    post(new URLSearchParams('a=1&b=2')),
    post(new URLSearchParams('b=2&a=1')),
  ],
  [
    'a multipart boundary',
    { matchHeaders: true },
    form(['a', '1'], ['f', new Blob(['x']), 'x.txt']),
    form(['a', '1'], ['f', new Blob(['x']), 'x.txt']),
  ],
  ['other headers', {}, get({ accept: 'a' }), get({ accept: 'b', 'idempotency-key': '1' })],
  ['an ignored query name', { ignoredParameters: ['Nonce'] }, ['?nonce=1&a=1'], ['?a=1']],
  [
    'an ignored header',
    { ignoredParameters: ['Authorization'], matchHeaders: true },
    get({ authorization: 'a' }),
    get({}),
  ],
  [
    'an ignored JSON name',
    { ignoredParameters: ['at'] },
    json('{"a":[{"at":1}]}'),
    json('{"a":[{"at":2}]}'),
  ],
  [
    'an ignored form name',
    { ignoredParameters: ['at'] },
    form(['at', '1'], ['a', '1']),
    form(['at', '2'], ['a', '1']),
  ],
  ['what a custom key leaves out', { key: ({ url }) => new URL(url).pathname }, ['?a'], ['?b']],
])('%s does not matter', async (_, options, ...calls) => {
  expect(await requestsFor(options, ...calls)).toBe(1);
});

test.each([
  ['the order of the values of one name', {}, ['?a=1&a=2'], ['?a=2&a=1']],
  ['an empty value', {}, ['?q='], ['']],
  ['an escape that is not UTF-8', {}, ['?q=%FE'], ['?q=%FF']],
  ['the order of a JSON array', {}, json('[1,2]'), json('[2,1]')],
  [
    'the last digit of a large number',
    {},
    json('{"id":9007199254740993}'),
    json('{"id":9007199254740992}'),
  ],
  ['bytes', {}, post(Uint8Array.of(0xfe)), post(Uint8Array.of(0xff))],
  [
    'the contents of a file',
    {},
    form(['f', new Blob([Uint8Array.of(0x81)]), 'x']),
    form(['f', new Blob([Uint8Array.of(0x8d)]), 'x']),
  ],
  ['the method', {}, ['', { method: 'HEAD' }], ['']],
  ['a matched header', { matchHeaders: ['Accept'] }, get({ accept: 'a' }), get({ accept: 'b' })],
  [
    'any header, with matchHeaders: true',
    { matchHeaders: true },
    get({ 'x-a': 'a' }),
    get({ 'x-a': 'b' }),
  ],
  ...[
    'Authorization',
    'COOKIE',
    'X-API-Key',
    'apikey',
    'X-Auth-Token',
    'Ocp-Apim-Subscription-Key',
  ].map((name) => [name, {}, get({ [name]: 'a' }), get({ [name]: 'b' })]),
  ['having credentials at all', {}, get({ authorization: 'a' }), get({})],
  ['an API key in the URL', {}, ['?api_key=a'], ['?api_key=b']],
  [
    'a header credential, under a custom key',
    { key: () => 'k' },
    get({ cookie: 'a' }),
    get({ cookie: 'b' }),
  ],
  [
    'a URL credential, under a custom key',
    { key: () => 'k' },
    ['?access_token=a'],
    ['?access_token=b'],
  ],
])('%s matters', async (_, options, ...calls) => {
  expect(await requestsFor(options, ...calls, ...calls)).toBe(2);
});

test('Vary is honoured without being asked, also for ignored headers, and variants live side by side', async () => {
  const site = await origin(({ url }) => ({
    headers: { vary: url === '/star' ? 'a, *' : 'Accept-Language, X-A' },
  }));
  const fetch = cached({ ignoredParameters: ['x-a'] });
  const variants = [
    { 'accept-language': 'en, de' },
    { 'accept-language': 'fr' },
    { 'accept-language': 'fr', 'x-a': '' },
  ];
  for (const _ of [1, 2]) {
    for (const [i, headers] of variants.entries())
      expect(await fetch.text(site.url, { headers })).toBe(`${i + 1}`);
  }
  expect(await fetch.text(site.url, { headers: { 'accept-language': 'EN,de' } })).toBe('1');
  expect([await fetch.text(`${site.url}star`), await fetch.text(`${site.url}star`)]).toEqual([
    '4',
    '5',
  ]);
});

test.each([
  ['SQLite', (folder) => join(folder, 'http.db')],
  ['a FileDict', (folder) => new FileDict({ directory: folder })],
])('no secret that was sent is among the bytes stored in %s', async (_, storeIn) => {
  const folder = tempFolder();
  const site = await origin(({ url, headers }) => {
    if (url.startsWith('/from'))
      return {
        status: 302,
        headers: {
          location: `/to?Api_Key=SECRET-given&ACCESS_TOKEN=SECRET-new&next=${encodeURIComponent(url)}`,
        },
      };
    const echo = {
      'set-cookie': `${headers.cookie}; Path=/`,
      link: `<${url}&page=2>; rel=next`,
      'x-mine': 'SECRET-reply',
      'x-json': String(headers['x-api-key']).replace('/', '\\/'),
    };
    return { headers: echo, body: `Hello, ${headers.authorization?.slice(7)}` };
  });
  const options = {
    allowableMethods: ['GET', 'POST'],
    allowableCodes: [200, 302],
    ignoredParameters: ['mine', 'X-Mine'],
  };
  const fetch = cached({ store: storeIn(folder), matchHeaders: true, ...options });
  const headers = {
    AUTHORIZATION: 'Bearer SECRET-bearer',
    Cookie: 'id=SECRET-cookie',
    'X-Api-Key': 'SECRET/key',
    'x-mine': 'SECRET-ignored',
    referer: `${site.url}?token=SECRET-referer`,
  };
  const calls = [
    ['echo?apiKey=SECRET-query', { headers }],
    ['short?key=SECRET&MINE=SECRET-ignored'],
    ['from?Api_Key=SECRET-given', { headers }],
    [
      'json',
      { method: 'POST', body: '{"user":{"password":"SECRET-json","mine":"SECRET-ignored"}}' },
    ],
    [
      'form',
      {
        method: 'POST',
        body: new URLSearchParams(
          'client_secret=SECRET-form&user[password]=SECRET-nested&mine=SECRET-ignored',
        ),
      },
    ],
    ['multipart', form(['password', 'SECRET-part'])[1]],
  ];
  for (const [path, init] of calls) await fetch.text(site.url + path, init);
  await fetch.text(`${site.url}from?manual`, { redirect: 'manual' });
  const hits = await Promise.all(calls.map(([path, init]) => fetch(site.url + path, init)));
  expect(hits.map((hit) => hit.fromCache)).toEqual(calls.map(() => true));
  // Whoever has the credentials gets the response as it was.
  expect([
    await hits[0].text(),
    hits[0].headers.get('link'),
    hits[0].headers.getSetCookie(),
  ]).toEqual([
    'Hello, SECRET-bearer',
    '</echo?apiKey=SECRET-query&page=2>; rel=next',
    ['id=SECRET-cookie; Path=/'],
  ]);
  expect(await fetch.cache.urls()).toContain(`${site.url}echo?apiKey=REDACTED`);
  await fetch.cache.close();
  const stored = fs
    .readdirSync(folder)
    .map((name) => name + fs.readFileSync(join(folder, name), 'latin1'))
    .join();
  expect(stored).toContain('Hello, ');
  expect(stored.match(/.{0,40}SECRET.{0,20}/g)).toBeNull();
});
