// Where SQL is apt to differ from JavaScript. A store in memory is the oracle.
import { createHash } from 'node:crypto';
import { openStore } from 'sqlite-collections/store';
import { expect, onTestFinished, test } from 'vitest';
import { getInPages } from '../../../src/store/served.ts';
import { range, seeded } from '../../support/random.js';

const AGGREGATES = ['max', 'min', 'sum'];
const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');

export function exactnessTests(current) {
  let names = 0;

  /** Gives a function that makes a call on both stores, and expects the same outcome. */
  async function twins(family) {
    const [name, oracle] = [`twin ${names++}`, await openStore(':memory:')];
    onTestFinished(() => oracle.close());
    const both = [current()[family], oracle[family]];
    for (const each of both) await each.create(name);
    return async (method, ...args) => {
      const [got, wanted] = await Promise.all(
        both.map((each) => each[method](name, ...args).catch((error) => error.name)),
      );
      expect(
        got,
        `${method} ${JSON.stringify(args, (_, v) => (typeof v === 'bigint' ? `${v}n` : v)).slice(0, 300)}`,
      ).toEqual(wanted);
      return got;
    };
  }

  const doubles = (random, count) =>
    Array.from(new Float64Array(Uint16Array.from(range(count * 4), () => random(65_536)).buffer))
      .filter(Number.isFinite)
      .concat(5e-324, -Number.MAX_VALUE, Number.MAX_VALUE, 0.1 + 0.2, -0, 2 ** 63, 2 ** 53);

  test('doubles come back bit for bit, and compare exactly', async () => {
    const [sets, events, all] = [
      await twins('sets'),
      await twins('events'),
      doubles(seeded(1), 300),
    ];
    await sets(
      'addMany',
      's',
      all.map((weight, i) => [`e${i}`, weight]),
    );
    await sets('addMany', 's', [
      ['top', 2n ** 63n - 1n],
      ['odd', 2n ** 53n + 1n],
    ]);
    await events(
      'addMany',
      all.map((n, i) => ({ timestampMillis: i, dimensions: { n } })),
    );
    await sets('range', 's');
    await events('query');
    await events('dimension', 'n');
    for (const fn of ['min', 'max']) await events('aggregate', 'n', { interval: 2, fn });
    for (const n of all.slice(-12)) {
      await sets('range', 's', { min: n, count: 2 });
      await sets('last', 's', { max: n });
      await events('query', { dimensions: { n } });
    }
    for (const n of ['<1e999', '>1e999', '!=1e999', '-1e999..0'])
      await events('query', { dimensions: { n }, start: 0.5, end: 1e300, limit: 5 });
  });

  test('entries that differ only in their last byte, case or trailing spaces stay apart and in order', async () => {
    const [sets, objects] = [await twins('sets'), await twins('objects')];
    const entries = ['', 'x'.repeat(2045)].flatMap((start) =>
      ['b', 'a ', 'A', 'a', 'a\t', 'é', 'e'].map((end) => start + end),
    );
    const many = range(18).map((i) => `${'s'.repeat(1020)}${i}`);
    for (const set of many)
      await sets(
        'addMany',
        set,
        entries.map((entry) => [entry, 1]),
      );
    await objects(
      'store',
      entries.map((key) => [key, Uint8Array.of(1)]),
    );
    await objects('keys');
    await sets('sets');
    for (const aggregate of AGGREGATES) {
      for (const some of [many, many.slice(0, 2)]) {
        expect(await sets('union', some, { aggregate, ascending: false })).toHaveLength(14);
        await sets('intersection', some, { aggregate, start: 3, count: 8 });
      }
    }
    await sets('deleteRange', many[0], { start: 8, count: 2 });
    await sets('pop', many[0], { count: 20 });
  });

  test('weights combine as in a folder, or are refused as there', async () => {
    const sets = await twins('sets');
    const CASES = [
      [0.1, 0.2, 0.3],
      [2 ** 53 - 1, 1, 1],
      [2n ** 62n + 1n, 2n ** 62n - 2n, 0],
      [2n ** 62n + 1n, 2n ** 62n + 2n, 2n ** 62n],
      [-(2 ** 63), 2n ** 63n - 1n, -1],
      [2 ** 62, 2 ** 62, 0],
      [2n ** 53n + 1n, 0.5, 0],
      [2 ** 60, 0.5, 0.25],
      [1e21, 1e21, 0],
      [1e21, 1, 0],
      [1e308, 1e308, 0],
    ];
    for (const weights of CASES) {
      for (const [i, weight] of weights.entries())
        await sets('addMany', `s${i}`, [
          ['e', weight],
          [`only ${i}`, weight],
        ]);
      for (const aggregate of AGGREGATES) {
        await sets('union', ['s0', 's1', 's2'], { aggregate });
        await sets('intersection', ['s2', 's1', 's0'], { aggregate, min: weights[0] });
      }
      await sets('union', ['s1', 's1'], { aggregate: 'sum' });
    }
  });

  test('filters on metadata are exact', async () => {
    const events = await twins('events');
    const long = 'x'.repeat(5000);
    const texts = [
      'a',
      'A',
      'a ',
      '',
      '%',
      '_',
      '|',
      '\\',
      'a\\%',
      '😀',
      '\ud83d',
      '\ufeff한',
      'ÿþ',
      `${long}1`,
      `${long}2`,
    ];
    await events(
      'addMany',
      texts.map((text, i) => ({
        timestampMillis: -i,
        metadata: Object.fromEntries([
          ['k', text],
          [text, 'v'],
          ['__proto__', 'p'],
        ]),
      })),
    );
    await events('metadataValues', 'k');
    for (const text of texts) {
      for (const k of [`=${text}`, `!=${text}`, `~${text}*`, `!~*${text}`])
        await events('query', { metadata: { k } });
      await events('query', { metadata: { [text]: '!=w' } });
    }
  });

  test('aggregates of huge values do not overflow on the way', async () => {
    const { events } = current();
    await events.create('huge');
    const values = [
      [0, 2 ** 1023],
      [1, 2 ** 1023],
      [-2, 2 ** 500],
      [-1, -(2 ** 500)],
    ];
    await events.addMany(
      'huge',
      values.map(([timestampMillis, n]) => ({ timestampMillis, dimensions: { n } })),
    );
    const results = {};
    for (const fn of ['sum', 'avg', 'varPop', 'stddevPop'])
      results[fn] = (await events.aggregate('huge', 'n', { interval: 2, fn })).flat();
    expect(results).toEqual({
      sum: [-2, 0, 0, Infinity],
      avg: [-2, 0, 0, 2 ** 1023],
      varPop: [-2, 2 ** 1000, 0, 0],
      stddevPop: [-2, 2 ** 500, 0, 0],
    });
  });

  test('a batch may be larger than a packet, and with a value that is, none of it is stored', async () => {
    const { objects, events } = current();
    await Promise.all([objects.create('large'), events.create('large')]);
    const entries = range(3).map((i) => [`k${i}`, new Uint8Array(6 << 20).fill(i)]);
    const hashes = entries.map(([, value]) => hashOf(value));
    await objects.store('large', entries);
    await events.addMany(
      'large',
      entries.map(([, payload]) => ({ timestampMillis: 1, payload })),
    );
    await expect(
      objects.store('large', { a: Uint8Array.of(1), b: new Uint8Array(16 << 20) }),
    ).rejects.toMatchObject({
      code: 'TOO_BIG',
      message: expect.stringMatching(/max_allowed_packet/),
    });
    const paged = [];
    for await (const [, value] of getInPages(objects, 'large', ['a', 'k0', 'k1', 'k2']))
      paged.push(hashOf(value));
    const stored = await events.query('large', { includePayloads: true });
    expect([paged, stored.map(({ payload }) => hashOf(payload))]).toEqual([hashes, hashes]);
  });
}
