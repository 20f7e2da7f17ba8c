// What every store must pass, wherever its data is.
import { expect, test } from 'vitest';
import { rangeOf } from '../conformance/ordered-models.js';
import { sortedSetStep, timeSeriesStep } from '../conformance/ordered-steps.js';
import { range, seeded } from '../support/random.js';

const bytes = (text) => new TextEncoder().encode(text);
const failure = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => `${error.code ?? error.name}: ${error.message}`,
  );

const AWKWARD = [
  'a/b',
  'a%2Fb',
  '100%',
  '%',
  `it's "x"`,
  '...',
  '../up',
  'a.b',
  'größe',
  '語😀',
  'a b+c&d=e?f#g',
  'a\\b',
  'line\nbreak',
  '~x',
  '~"x',
  '\uFEFFx',
  '__proto__',
  'constructor',
  '7',
  '1',
  'get',
  `'); DROP TABLE objects; --`,
];

/** The methods of one family, with their first arguments filled in. */
const bound = (family, ...first) =>
  new Proxy(
    {},
    {
      get:
        (_, method) =>
        (...args) =>
          family[method](...first, ...args),
    },
  );

/** `current()` gives the store, and `restart()` replaces it with another on the same data. */
export function storeSuite(current, restart) {
  let names = 0;
  async function fresh(family) {
    const namespace = `space ${names++}`;
    await current()[family].create(namespace);
    return [bound(current()[family], namespace), namespace];
  }

  test('create and drop can be repeated, and leave the other two families alone', async () => {
    const { objects, sets, events } = current();
    const listed = () =>
      Promise.all(
        [objects, sets, events].map(async (family) =>
          (await family.namespaces()).includes('shared'),
        ),
      );
    for (const family of [objects, sets, events]) await family.create('shared');
    await Promise.all([
      objects.store('shared', 'k', bytes('v')),
      sets.add('shared', 's', 'e'),
      events.add('shared', { timestampMillis: 1 }),
    ]);
    await Promise.all([
      objects.create('shared'),
      sets.drop('shared'),
      sets.drop('shared'),
      sets.drop('never made'),
    ]);
    expect([await listed(), await objects.size('shared'), await events.size('shared')]).toEqual([
      [true, false, true],
      1,
      1,
    ]);
    for (const call of [
      sets.size('shared', 's'),
      sets.add('shared', 's', 'e'),
      sets.range('shared', 's'),
      objects.get('never made', 'k'),
    ].map(failure)) {
      expect(await call).toMatch(/^KeyError: There is no namespace/);
    }
    await Promise.all([objects.drop('shared'), events.drop('shared')]);
    await sets.create('shared');
    expect([await listed(), await sets.sets('shared'), await sets.size('shared', 's')]).toEqual([
      [false, true, false],
      [],
      0,
    ]);
  });

  test('objects are stored, read and deleted, one or many', async () => {
    const [objects] = await fresh('objects');
    const all = Uint8Array.from(range(256));
    await objects.store('one', Buffer.from(all).subarray(1));
    await objects.store(
      new Map([
        ['all', all],
        ['empty', bytes('')],
      ]),
    );
    await objects.store({ two: bytes('2') });
    await objects.store([]);
    expect([
      await objects.get('one'),
      await objects.get('empty'),
      await objects.get('none'),
    ]).toEqual([all.slice(1), bytes(''), undefined]);
    expect([...(await objects.get(['two', 'none', 'all']))]).toEqual([
      ['two', bytes('2')],
      ['all', all],
    ]);
    expect([await objects.get(['none']), await objects.get([])]).toEqual([new Map(), new Map()]);
    expect([
      await objects.delete('one'),
      await objects.delete('one'),
      await objects.delete(['all', 'none', 'two']),
      await objects.size(),
    ]).toEqual([true, false, 2, 1]);
  });

  test('awkward names, keys and entries stay text', async () => {
    const { objects, sets, events } = current();
    const [[inObjects], [inSets]] = [await fresh('objects'), await fresh('sets')];
    for (const [i, text] of AWKWARD.entries()) {
      await inObjects.store(text, bytes(text));
      await inSets.increment(text, text, i);
      await inSets.add('all', text, i);
      expect([
        await inObjects.get(text),
        await inSets.range(text),
        await inSets.weight('all', text),
      ]).toEqual([bytes(text), [[text, i]], i]);
      expect((await inObjects.keys({ prefix: text })).sort()).toEqual(
        AWKWARD.slice(0, i + 1)
          .filter((key) => key.startsWith(text))
          .sort(),
      );
    }
    expect([(await inObjects.keys()).sort(), (await inSets.sets()).sort()]).toEqual([
      AWKWARD.toSorted(),
      [...AWKWARD, 'all'].sort(),
    ]);
    expect([...(await inObjects.get(AWKWARD)).keys()]).toEqual(AWKWARD);
    expect((await inSets.union(AWKWARD)).map(([entry]) => entry)).toEqual(AWKWARD);
    expect((await inSets.pop('all', { count: Infinity })).map(([entry]) => entry)).toEqual(AWKWARD);
    for (const name of ['../out', 'Case', 'case', '語 %/']) {
      await Promise.all([objects.create(name), sets.create(name), events.create(name)]);
      await objects.store(name, name, bytes(name));
      expect([await objects.keys(name), await events.namespaces()]).toEqual([
        [name],
        expect.arrayContaining([name]),
      ]);
    }
  });

  test('what a URL would change, or a route would shadow, is refused', async () => {
    const { objects, sets, events } = current();
    const [inSets, namespace] = await fresh('sets');
    for (const name of ['', '.', '..', 'a\0', '\ud800', 5, undefined]) {
      const calls = [
        sets.create(name),
        sets.drop(name),
        inSets.deleteRange(name),
        inSets.delete('s', name),
        inSets.addMany('s', [[name, 1]]),
        objects.get(namespace, name),
      ];
      for (const call of await Promise.all(calls.map(failure))) expect(call).toMatch(/^TypeError/);
    }
    for (const call of [objects.create('keys'), sets.create('pop'), events.create('expire')].map(
      failure,
    ))
      expect(await call).toMatch(/reserved/);
    expect(await failure(inSets.add('s', 'é'.repeat(1025)))).toMatch(/^RangeError.*2048 bytes/);
    await inSets.add('語'.repeat(341), '語'.repeat(682));
    expect(await sets.namespaces()).toContain(namespace);
  });

  test('a batch is stored whole or not at all', async () => {
    const [[objects], [sets], [events]] = [
      await fresh('objects'),
      await fresh('sets'),
      await fresh('events'),
    ];
    expect(await failure(objects.store({ a: bytes('a'), b: 'text' }))).toMatch(
      /"b" must be a Uint8Array/,
    );
    expect(
      await failure(
        sets.addMany('s', [
          ['a', 1],
          ['b', NaN],
        ]),
      ),
    ).toMatch(/finite/);
    expect(
      await failure(events.addMany([{ timestampMillis: 1 }, { timestampMillis: '2' }])),
    ).toMatch(/timestampMillis/);
    expect(
      await failure(events.addMany(range(100_001).map((timestampMillis) => ({ timestampMillis })))),
    ).toMatch(/^TOO_BIG/);
    expect([await objects.size(), await sets.sets(), await events.size()]).toEqual([0, [], 0]);
  });

  test('large weights are exact, and -1 is a bound like any other', async () => {
    const sets = bound((await fresh('sets'))[0], 's');
    const pairs = [
      ['least', -1e300],
      ['minus', -1],
      ['zero', 0],
      ['big', 2 ** 60],
      ['huge', 1e21],
    ];
    await sets.addMany(pairs);
    expect([
      await sets.range(),
      await sets.range({ max: -1 }),
      await sets.range({ min: 0, max: -1 }),
    ]).toEqual([pairs, pairs.slice(0, 2), []]);
    expect([await sets.increment('big', 2 ** 60), await sets.weight('big')]).toEqual([
      2 ** 61,
      2 ** 61,
    ]);
    expect(await sets.range({ min: 2n ** 61n + 1n, max: 10n ** 30n })).toEqual(pairs.slice(4));
    for (const call of [sets.increment('huge'), sets.add('x', 2n ** 63n + 1n)].map(failure))
      expect(await call).toMatch(/^RangeError.*exactly/);
  });

  test('weights are exact over all 64-bit integers', async () => {
    const [[sets], top] = [await fresh('sets'), 2n ** 63n - 1n];
    const pairs = [
      ['least', -(2 ** 63)],
      ['low', -top],
      ['12345678901234567890', 2 ** 53],
      ['odd', 2n ** 53n + 1n],
      ['next', top - 1n],
      ['most', top],
    ];
    await sets.addMany('s', pairs.toReversed());
    await sets.add('t', 'odd', 2);
    expect([
      await sets.range('s'),
      await sets.range('s', { min: 2n ** 53n + 1n, max: top - 1n }),
      await sets.weight('s', 'low'),
      await sets.intersection(['s', 't'], { aggregate: 'sum' }),
      await sets.union(['s', 't'], { ascending: false, start: 1, count: 2 }),
    ]).toEqual([pairs, pairs.slice(3, 5), -top, [['odd', 2n ** 53n + 3n]], [pairs[4], pairs[3]]]);
    for (const [entry, by] of [
      ['most', 1],
      ['least', -1],
      ['odd', 0.5],
    ])
      expect(await failure(sets.increment('s', entry, by))).toMatch(/^RangeError.*exactly/);
    expect([
      await sets.increment('s', 'odd', 1),
      await sets.increment('s', 'low', top),
      await sets.increment('s', 'new', top - 2n),
      await sets.pop('s', { ascending: false, count: 2 }),
    ]).toEqual([2 ** 53 + 2, 0, top - 2n, [pairs[5], pairs[4]]]);
  });

  test('several entries are deleted at once, and each entry has the time of its last write', async () => {
    const [[sets], before] = [await fresh('sets'), Date.now()];
    await sets.addMany('s', Object.entries({ a: 1, b: 2, c: 3 }));
    const added = await sets.timestamp('s', 'a');
    await new Promise((resolve) => setTimeout(resolve, 20));
    await sets.increment('s', 'a');
    const times = [before - 1000, added, (await sets.timestamp('s', 'a')) - 10, Date.now()];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect([
      await sets.delete('s', ['a', 'b', 'a', 'none']),
      await sets.delete('s', []),
      await sets.timestamp('s', 'a'),
      await sets.range('s'),
      await sets.size('s'),
    ]).toEqual([2, 0, undefined, [['c', 3]], 1]);
  });

  test('any range of a union or an intersection agrees with its model, with bounds in each set too', async () => {
    const [[sets], random] = [await fresh('sets'), seeded(43)];
    const model = range(3).map(() => new Map(range(90).map(() => [`e${random(120)}`, random(40)])));
    for (const [i, entries] of model.entries()) await sets.addMany(`s${i}`, entries);
    const COMBINE = { max: Math.max, min: Math.min, sum: (...all) => all.reduce((a, b) => a + b) };
    for (let step = 0; step < 120; step++) {
      const [method, aggregate] = [
        random(3) ? 'union' : 'intersection',
        Object.keys(COMBINE)[random(3)],
      ];
      const page = { start: random(4), count: random(2) ? random(9) : 500, ascending: !random(2) };
      const bounds = random(3) ? { min: random(20), max: 15 + random(40) } : {};
      const boundsPerSet = !random(2);
      const { min = -Infinity, max = Infinity } = boundsPerSet ? bounds : {};
      const combined = range(120).flatMap((n) => {
        const weights = model.map((each) => each.get(`e${n}`)).filter((w) => w >= min && w <= max);
        return weights.length >= (method === 'union' ? 1 : 3)
          ? [[`e${n}`, COMBINE[aggregate](...weights)]]
          : [];
      });
      const options = { ...page, ...bounds, aggregate, boundsPerSet };
      expect(
        await sets[method](['s0', 's1', 's2'], options),
        JSON.stringify([method, options]),
      ).toEqual(rangeOf(new Map(combined), boundsPerSet ? page : { ...page, ...bounds }));
    }
  });

  test('a set agrees with its model, and exists while it has entries', async () => {
    const [[sets], random, model] = [await fresh('sets'), seeded(41), new Map()];
    await sets.addMany('s/', [['neighbour', 1]]);
    async function combine(method, others, aggregate, range) {
      for (const [i, other] of others.entries()) await sets.addMany(`other ${i}`, other);
      const pairs = await sets[method](['s', ...others.map((_, i) => `other ${i}`)], {
        ...range,
        aggregate,
      });
      for (const i of others.keys()) await sets.deleteRange(`other ${i}`);
      return pairs;
    }
    for (const _ of range(200)) await sortedSetStep(random, bound(sets, 's'), model, combine);
    expect([await sets.range('s'), await sets.size('s'), await sets.sets()]).toEqual([
      rangeOf(model),
      model.size,
      ['s', 's/'],
    ]);
    await sets.deleteRange('s');
    expect([
      await sets.sets(),
      await sets.intersection([]),
      await sets.intersection(['s', 's/']),
    ]).toEqual([['s/'], [], []]);
  });

  test('events agree with their model', async () => {
    const [[events], random, model] = [await fresh('events'), seeded(42), []];
    for (const _ of range(250)) await timeSeriesStep(random, events, model);
    expect(await events.size()).toBe(model.length);
  });

  test('long lists come whole, by await and by for await', async () => {
    const [[objects], [sets], [events]] = [
      await fresh('objects'),
      await fresh('sets'),
      await fresh('events'),
    ];
    const keys = range(2500).map((i) => `${String(i).padStart(40, '0')}é`);
    await objects.store(keys.map((key) => [key, bytes('')]));
    await sets.addMany(
      's',
      keys.map((key, i) => [key, i >> 10]),
    );
    await events.addMany(
      keys.map((key) => ({
        timestampMillis: 5,
        metadata: { key },
        dimensions: { n: 1 },
        payload: new Uint8Array(1500),
      })),
    );
    const page = { start: 7, count: 2100 };
    expect(await objects.keys(page)).toEqual(keys.slice(7, 2107));
    expect((await sets.range('s', { ...page, ascending: false })).map(([key]) => key)).toEqual(
      keys.toReversed().slice(7, 2107),
    );
    const seen = [];
    for await (const { metadata } of events.query({ includePayloads: true, limit: 2000 }))
      seen.push(metadata.key);
    expect([seen, (await events.dimension('n')).length]).toEqual([keys.slice(0, 2000), 2500]);
    for await (const key of objects.keys()) if (key) break;
    expect(await objects.size()).toBe(2500);
  });

  test('concurrent pops and increments lose nothing', async () => {
    const [sets] = await fresh('sets');
    await sets.addMany(
      'queue',
      range(40).map((i) => [`${i}`, i]),
    );
    const [taken] = await Promise.all([
      Promise.all(range(50).map(() => sets.pop('queue'))),
      ...range(40).map(() => sets.increment('counts', 'n')),
    ]);
    expect([
      taken
        .flat()
        .map(([, weight]) => weight)
        .sort((a, b) => a - b),
      await sets.weight('counts', 'n'),
    ]).toEqual([range(40), 40]);
  });

  test('calls that are not awaited take effect in their order', async () => {
    const { objects, sets, events } = current();
    const name = `space ${names++}`;
    const text = (promise) => promise.then((value) => new TextDecoder().decode(value));
    const calls = [
      failure(objects.store(name, 'k', bytes('early'))),
      ...[objects, sets, events].map((family) => family.create(name)),
      ...range(5).map((i) => objects.store(name, 'k', bytes(`${i}`))),
      text(objects.get(name, 'k')),
      objects.store(name, { k: bytes('batch'), other: bytes('') }),
      objects.keys(name).then(String),
      objects.delete(name, 'k'),
      objects.size(name),
      sets.add(name, 's', 'e', 1),
      sets.increment(name, 's', 'e', 2),
      sets.first(name, 's').then(String),
      sets.drop(name),
      sets.namespaces().then((all) => all.includes(name)),
      sets.create(name),
      sets.size(name, 's'),
      ...['a', 'b', 'c'].map((id) => events.add(name, { timestampMillis: 1, metadata: { id } })),
      events.query(name).then((all) => all.map(({ metadata }) => metadata.id).join('')),
    ];
    expect((await Promise.all(calls)).filter((result) => result !== undefined)).toEqual([
      expect.stringMatching(/^KeyError/),
      ...['4', 'k,other', true, 1, 3, 'e,3', false, 0, 'abc'],
    ]);
  });

  test('a value that is missing never widens a delete', async () => {
    const [[sets], [events]] = [await fresh('sets'), await fresh('events')];
    await Promise.all([sets.add('s', 'e'), events.add({ timestampMillis: 1 })]);
    const unset = (names) => names.map((name) => ({ [name]: undefined }));
    const calls = [
      ...[undefined, null, ...unset(['min', 'max', 'start', 'count'])].map((given) =>
        sets.deleteRange('s', given),
      ),
      ...unset(['min', 'max']).map((given) => sets.pop('s', given)),
      ...unset(['start', 'end', 'metadata', 'dimensions', 'limit']).map((given) =>
        events.delete({ start: 0, ...given }),
      ),
      ...[undefined, { metadata: {} }, { metadata: { host: undefined } }, { ascending: false }].map(
        (given) => events.delete(given),
      ),
      events.expire(undefined),
    ];
    for (const call of calls.map(failure)) expect(await call).toMatch(/^TypeError/);
    expect([await sets.deleteRange('s', {}), await events.delete({})]).toEqual([1, 1]);
  });

  test('drop() given a name inside the namespace drops nothing', async () => {
    const [objects] = await fresh('objects');
    await objects.store('k', bytes('kept'));
    expect([await failure(objects.drop('k')), await objects.size()]).toEqual([
      expect.stringMatching(/^TypeError/),
      1,
    ]);
  });

  test('a buffer or an event can be used again as soon as it has been passed', async () => {
    const [[objects], [events]] = [await fresh('objects'), await fresh('events')];
    const [buffer, event] = [new Uint8Array(1), { timestampMillis: 0, dimensions: {} }];
    const calls = [1, 2, 3].flatMap((n) => {
      buffer[0] = event.timestampMillis = event.dimensions.n = n;
      return [objects.store(`k${n}`, buffer), events.add(event)];
    });
    await Promise.all(calls);
    expect([...(await objects.get(['k1', 'k2', 'k3'])).values()].map(([n]) => n)).toEqual([
      1, 2, 3,
    ]);
    expect((await events.query()).map(({ dimensions }) => dimensions.n)).toEqual([1, 2, 3]);
  });

  test('everything is there after a restart, and the closed store says so', async () => {
    const [[objects, a], [sets, b], [events, c]] = [
      await fresh('objects'),
      await fresh('sets'),
      await fresh('events'),
    ];
    const event = {
      timestampMillis: 1,
      metadata: { m: 'x' },
      dimensions: { d: 2 },
      payload: bytes('p'),
    };
    await Promise.all([objects.store('k', bytes('v')), sets.add('s', 'e', 1.5), events.add(event)]);
    const before = await current().sets.namespaces();
    await restart();
    const store = current();
    expect([
      await store.objects.get(a, 'k'),
      await store.sets.range(b, 's'),
      await store.events.query(c, { includePayloads: true }),
    ]).toEqual([bytes('v'), [['e', 1.5]], [event]]);
    expect([await store.sets.namespaces(), await failure(objects.size())]).toEqual([
      before,
      expect.stringMatching(/^CLOSED/),
    ]);
  });
}
