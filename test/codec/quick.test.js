// The default codec has short cuts for common values. superjson itself is their oracle.
import assert from 'node:assert';
import fc from 'fast-check';
import SuperJSON from 'superjson';
import { expect, test } from 'vitest';
import { DefaultValueCodec } from '../../src/codec/default-value-codec.js';
import { fromIso, toIso } from '../../src/codec/iso-date.js';
import { HARD, readQuickly } from '../../src/codec/quick-reader.js';
import { writeQuickly } from '../../src/codec/quick-writer.js';
import { registryOf } from '../../src/codec/registry.js';

const options = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 3000) };
const [ours, general] = [undefined, new SuperJSON()].map(
  (each) => new DefaultValueCodec(registryOf(each)),
);

const key = fc.oneof(
  { weight: 30, arbitrary: fc.constantFrom('a', 'b', 'c d', 'v', '-1') },
  fc.constantFrom(
    '',
    '0',
    '7',
    'a.b',
    '\\',
    '"',
    'é',
    '$id',
    '$value',
    'constructor',
    'toJSON',
    '"v":1},',
  ),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(undefined, null, true, 0, 1.5, '', 'x"', '"v":1},'),
    fc.oneof(
      fc.string({
        unit: fc.constantFrom(...'a "\\/\0\n\x1f\x7f\u2028é\udc00[\ud800]😀\uffff'),
        maxLength: 3,
      }),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
    ),
    fc.oneof(fc.date({ noInvalidDate: true }), fc.bigInt({ min: -9n, max: 9n })),
    fc.oneof({ weight: 20, arbitrary: fc.constant(1) }, fc.constantFrom(NaN, -0, Infinity, /a/)),
    fc.array(tie('value'), { maxLength: 3 }),
    {
      weight: 2,
      arbitrary: fc.array(fc.tuple(key, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
    },
    fc.array(tie('value'), { maxLength: 3 }).map((items) => new Set(items)),
    fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 2 }).map((pairs) => new Map(pairs)),
  ),
}));

test('the text is what superjson writes, and reads back equal', () => {
  let [written, read] = [0, 0];
  const property = fc.property(value, (each) => {
    const text = ours.encode(each);
    expect(text).toBe(general.encode(each));
    assert.deepStrictEqual(ours.decode(text), each);
    if (!text?.startsWith('{"$meta"')) return;
    if (typeof each === 'object' && writeQuickly(each)) written++;
    if (readQuickly(text) !== HARD) read++;
  });
  fc.assert(property, options);
  expect(Math.min(written, read)).toBeGreaterThan(options.numRuns / 10);
});

test('dates are written and read as Date does it', () => {
  const near = fc.integer({ min: -3e12, max: 3e14 });
  const property = fc.property(
    fc.oneof(
      near,
      near.map((time) => time - (time % 86_400_000) - 1),
    ),
    (time) => {
      const text = new Date(time).toISOString();
      expect([toIso(time), +fromIso(text)]).toEqual([text, time]);
    },
  );
  fc.assert(property, options);
  for (const text of [
    '2000-02-29',
    '2100-02-29',
    '2023-04-31',
    '2023-13-01',
    '1970-01-01',
    '9999-12-31',
  ].map((day) => `${day}T23:59:59.999Z`))
    expect(+fromIso(text)).toBe(+new Date(text));
});
