import { createHmac } from 'node:crypto';
import { CodecError, PDict, PList, PSet, PSortedSet } from 'sqlite-collections';
import { PCache, signed } from 'sqlite-collections/cache';
import { expect, test } from 'vitest';
import { open } from '../support/files.js';

const asIs = { serializer: (data) => data, deserializer: (data) => data };
const inBytes = {
  serializer: (text) => Buffer.from(text),
  deserializer: (bytes) => bytes.toString(),
};

test('what the default serializer takes comes back equal', () => {
  const values = [undefined, new Date(1), Uint8Array.of(1), 'nul\0\ud800', { a: [1n] }];
  expect([...new PList(values, signed({ secretKey: 's' }))]).toEqual(values);
  expect(
    new PCache(signed({ secretKey: Uint8Array.of(1), ...inBytes })).set('k', 'é').get('k'),
  ).toBe('é');
  expect(() => new PList([{ f() {} }], signed({ secretKey: 's' }))).toThrow(/value\.f/);
});

test('the signature is HMAC-SHA-256, under a key made from the secret and the salt', () => {
  const key = createHmac('sha256', 'secret').update('salt').digest();
  const signature = createHmac('sha256', key).update('["","string"]"text"').digest('hex');
  expect(signed({ secretKey: 'secret', salt: 'salt' }).serializer('text')).toBe(
    `${signature}"text"`,
  );
});

test.each([
  [{}, (row) => row.replace('no', 'ok')],
  [inBytes, (row) => Buffer.from(String(row).replace('no', 'ok'))],
  [{}, () => '"ok"'],
])('a changed row throws, and others still read (%#)', (pair, change) => {
  const db = open();
  const dict = db.dict('d', {
    ...signed({ secretKey: 's', ...pair }),
    defaults: { a: 'no', b: 'no' },
  });
  db.dict('d', asIs).modify('a', change);
  expect(() => dict.get('a')).toThrow(CodecError);
  expect(dict.get('b')).toBe('no');
});

test('the last key signs and any verifies, under the same salt', () => {
  const db = open();
  const list = (secretKey, salt) => db.list('l', signed({ secretKey, salt }));
  list('old').push(1);
  list(['old', 'new']).push(2);
  expect([[...list(['old', 'new'])], list('new')[1]]).toEqual([[1, 2], 2]);
  expect(() => list('new')[0]).toThrow(/signature/);
  expect(() => list('new', 'other')[1]).toThrow(/signature/);
});

test('keys and members cannot be signed, and a secret is needed', () => {
  const pair = signed({ secretKey: 's' });
  const asKeys = { keySerializer: pair.serializer, keyDeserializer: pair.deserializer };
  for (const make of [() => new PSet(pair), () => new PSortedSet(pair), () => new PDict(asKeys)])
    expect(make).toThrow(/new secret would hide/);
  for (const secretKey of [undefined, '', [], ['a', 5]])
    expect(() => signed({ secretKey })).toThrow(/secretKey/);
});
