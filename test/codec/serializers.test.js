import v8 from 'node:v8';
import { CodecError, PDict, PList, PSet } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { thrownBy } from '../support/files.js';

const text = { serializer: (value) => value, deserializer: (data) => data };

test('text of any kind, and bytes, reach the deserializer as they left the serializer', () => {
  const items = [
    '',
    '1',
    'a\0b',
    '\ud800',
    '\u001b"x"',
    '\ufeff',
    Uint8Array.of(0, 1),
    'é'.repeat(3e5),
  ];
  expect([...new PList(items, text)]).toEqual(items);
  expect([...new PSet(items, text)]).toEqual(items);
});

test('a serializer to bytes works', () => {
  const dict = new PDict({ valueSerializer: v8.serialize, valueDeserializer: v8.deserialize });
  expect(dict.set({ id: 1 }, new Set([1n])).get({ id: 1 })).toEqual(new Set([1n]));
});

test('a Buffer reaches the deserializer as a Buffer', () => {
  expect(new PList(['é'], { serializer: Buffer.from, deserializer: String })[0]).toBe('é');
});

test('equal output is equality', () => {
  const options = { serializer: (word) => word.toLowerCase(), deserializer: String };
  const set = new PSet(['Ann', 'ANN'], options);
  expect([set.size, set.has('aNN'), set.has(1)]).toEqual([1, true, false]);
  expect(set.isSubsetOf(new Set(['ANN', 'Bo']))).toBe(true);
  expect(new PList(['x', 'Ann'], options).indexOf('ANN')).toBe(1);
});

test('gaps do not go through the serializer', () => {
  const list = new PList({ serializer: (word) => word.trim(), deserializer: String });
  list[2] = 'c';
  expect([list.toJSON(), list.includes(undefined)]).toEqual([[undefined, undefined, 'c'], true]);
});

test('a serializer that throws, or returns something else, changes nothing', () => {
  const list = new PList(['a'], { serializer: (word) => word.trim(), deserializer: String });
  const error = thrownBy(() => list.push('b', 1));
  expect([error.constructor, error.cause.constructor]).toEqual([CodecError, TypeError]);
  expect(() => new PList([1], text)).toThrow(/returned 1 instead of a string/);
  expect([...list]).toEqual(['a']);
});

test('a key pair alone serves values, and refuses those that it would alter', () => {
  const dict = new PDict({ keySerializer: String, keyDeserializer: Number });
  expect([...dict.set(1, 2)]).toEqual([[1, 2]]);
  expect(() => dict.set(1, { a: 1 })).toThrow(/valueSerializer/);
  expect(dict.get(1)).toBe(2);
});

test('sizes, lookups, keys and clearing decode only what they return', () => {
  let decoded = 0;
  const counting = { serializer: String, deserializer: (data) => (decoded++, data) };
  const letters = [...'abcdefgh'];
  const [list, set] = [new PList(letters, counting), new PSet(letters, counting)];
  const dict = PDict.fromKeys(letters, 'v', counting);
  expect([list.length, set.has('c'), dict.has('c'), list.indexOf('c')]).toEqual([8, true, true, 2]);
  expect([[...dict.keys()], [...list.keys()].length, decoded]).toEqual([letters, 8, 0]);
  expect([list.at(-1), dict.at(-1), decoded]).toEqual(['h', ['h', 'v'], 2]);
  list.copy().reverse();
  for (const collection of [list, set, dict]) collection.clear();
  expect(decoded).toBe(2);
});
