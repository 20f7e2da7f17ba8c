// The work that each contestant does, in a process of its own. Every result is checked.
import assert from 'node:assert';
import fs from 'node:fs';
import { record } from '../support/measure.js';
import { CONTESTANTS } from './contestants.js';

const withField = (make) => ({ count: 100_000, make: (id) => ({ ...record(id), more: make(id) }) });

export const VALUES = {
  plain: { count: 200_000, make: record },
  dates: {
    count: 200_000,
    make: (id) => ({ id, name: `user ${id}`, seen: new Date(id * 1e6) }),
    revive: (value) => ((value.seen = new Date(value.seen)), value),
  },
  large: { count: 10_000, make: (id) => ({ id, text: `${id} `.padEnd(10_000, 'lorem ipsum ') }) },
  // Each of these is followed by the plain value that a program would otherwise keep.
  Map: withField((id) => new Map(Object.entries({ views: id, likes: 1 }))),
  object: withField((id) => ({ views: id, likes: 1 })),
  Set: withField((id) => new Set(['new', `tag ${id}`])),
  array: withField((id) => ['new', `tag ${id}`]),
  bigint: withField((id) => 2n ** 60n + BigInt(id)),
  string: withField((id) => `${2n ** 60n + BigInt(id)}`),
  undefined: withField(() => undefined),
  null: withField(() => null),
};

/** A loop ends early after this long, for those that rewrite a whole file on each set. */
const BUDGET_MS = 1500;
const keyOf = (id) => `user:${id}`;

/** Calls a second. `check` gets what `call` gives, awaited only if it is a promise. */
async function rate(count, call, check) {
  const started = performance.now();
  let done = 0;
  while (done < count) {
    const result = call(done);
    check?.(result instanceof Promise ? await result : result, done);
    if (!check && result instanceof Promise) await result;
    done++;
    if ((done < 64 || done % 64 === 0) && performance.now() - started > BUDGET_MS) break;
  }
  return { done, perSecond: (done * 1000) / (performance.now() - started) };
}

async function ratePerItem(count, action) {
  const started = performance.now();
  await action();
  return (count * 1000) / (performance.now() - started);
}

export async function measure(name, path, kind) {
  const { count, make, revive } = VALUES[kind];
  fs.mkdirSync(path);
  let store = await CONTESTANTS[name].open(path, revive);
  const entries = Array.from({ length: count }, (_, id) => [keyOf(id), make(id)]);
  const results = { bulk: await ratePerItem(count, () => store.bulk(entries)) };

  if (name !== 'Map') {
    await store.close();
    const sizes = fs.readdirSync(path).map((file) => fs.statSync(`${path}/${file}`).size);
    results.bytes = sizes.reduce((sum, size) => sum + size);
    store = await CONTESTANTS[name].open(path, revive);
  }

  const gets = async (calls, idAt) => {
    const check = (value, i) => value.id === idAt(i) || assert.fail('A wrong value was read.');
    return (await rate(calls, (i) => store.get(entries[idAt(i)][0]), check)).perSecond;
  };
  results.get = await gets(count, (i) => (i * 104_729) % count);
  results.hot = await gets(1_000_000, (i) => ((i % 1000) * 104_729) % count);

  results.iterate = await ratePerItem(count, async () => {
    let sum = 0;
    const all = store.entries();
    if (name === 'keyv') for await (const [, value] of all) sum += value.id;
    else for (const [, value] of all) sum += value.id;
    assert.equal(sum, (count * (count - 1)) / 2);
  });

  const sets = await rate(count / 4, (i) => store.set(keyOf(count + i), make(count + i)));
  assert.equal((await store.get(keyOf(count + sets.done - 1))).id, count + sets.done - 1);
  results.set = sets.perSecond;
  await store.close();
  return results;
}

export async function storeOneKey(name, path) {
  fs.mkdirSync(path);
  const store = await CONTESTANTS[name].open(path);
  await store.set('key', record(1));
}
