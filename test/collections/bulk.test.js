// Many rows go in by one statement, and come out by one parse.
import { CodecError, ValueError } from 'sqlite-collections';
import { describe, expect, test } from 'vitest';
import { hasShell, open, shell, tempFile } from '../support/files.js';
import { range, seeded } from '../support/random.js';

test.each([40, 900, 3000])('%i entries or members go in as they would one by one', (count) => {
  const random = seeded(count);
  const db = open();
  const [dict, set, map] = [db.dict('d'), db.set('s'), new Map()];
  for (const spread of [1e9, 1e9, 20 * count, 20 * count, count]) {
    const entries = range(count).map((i) => [random(spread), random(500) ? i : 'x'.repeat(20_000)]);
    dict.update(entries);
    set.update(entries.map(([key]) => key));
    for (const entry of entries) map.set(...entry);
    const again = open(db.export());
    expect([[...dict], [...set]]).toEqual([[...map], [...map.keys()]]);
    expect([dict.at(-7), again.dict('d').size, again.set('s').size]).toEqual([
      [...map].at(-7),
      map.size,
      map.size,
    ]);
  }
});

test('a large array goes in whole or not at all, also inside a transaction', () => {
  const db = open();
  const [dict, list] = [db.dict('d'), db.list('l')];
  dict.indexBy('n', { unique: true });
  const items = (last) => [...range(9000).map((n) => ({ n, text: 'some text' })), last];
  db.transaction(() => {
    list.push('kept');
    expect(() => list.extend(items(() => {}))).toThrow(CodecError);
    expect(() => dict.update([...items(() => {}).entries()])).toThrow(CodecError);
    expect(() => dict.update([...items({ n: 0 }).entries()])).toThrow(ValueError);
  });
  expect([[...list], dict.size]).toEqual([['kept'], 0]);
});

describe('a loop over many values', () => {
  const KINDS = [
    (n) => ({ n, text: '},{"' }),
    (n) => ({ n, at: new Date(n), set: new Set([n]) }),
    (n) => [new Date(n)],
    (n) => ({ $meta: n }),
    (n) => `${n}`,
    () => undefined,
  ];

  test('gives each as it was, whether or not its neighbours are like it', () => {
    const values = range(3000).map((n) => KINDS[(n < 2400 ? Math.floor(n / 400) : n) % 6](n));
    expect([...open().dict('d', { defaults: values.entries() }).values()]).toStrictEqual(values);
  });

  test.runIf(hasShell).each(['{"n":1},{"n":2}', '{"n":"}'])(
    'stops at the row with %s',
    async (text) => {
      const db = open(tempFile());
      db.dict('d', { defaults: range(200).map((n) => [n, { n }]) });
      await db.close();
      shell(db.location, `update d set value = '${text}' where key = 100`);
      const seen = [];
      const loop = () =>
        open(db.location)
          .dict('d')
          .forEach(({ n }) => seen.push(n));
      expect(loop).toThrow('the value of the key 100');
      expect(seen).toEqual(range(100));
    },
  );
});
