import { range } from './random.js';

/** Something of every kind, and more than one batch of each. */
export async function fill({ objects, sets, events }) {
  for (const family of [objects, sets, events])
    for (const name of ['full', 'empty']) await family.create(name);
  await objects.store(
    'full',
    range(2100).map((i) => [`k${i}`, new Uint8Array(i % 5).fill(i)]),
  );
  await sets.addMany(
    'full',
    'long',
    range(2100).map((i) => [`e${i}`, i / 3]),
  );
  await sets.addMany('full', 'wide', Object.entries({ odd: 2n ** 63n - 1n, huge: 1e21 }));
  await events.addMany(
    'full',
    range(2100).map((i) => ({
      timestampMillis: i % 3,
      metadata: { i: `${i}` },
      dimensions: { third: i / 3 },
      ...(i % 2 && { payload: Uint8Array.of(i) }),
    })),
  );
}

export async function contentsOf({ objects, sets, events }) {
  const all = {};
  for (const name of await objects.namespaces())
    all[`objects ${name}`] = [...(await objects.get(name, await objects.keys(name)))];
  for (const name of await sets.namespaces()) {
    all[`sets ${name}`] = [];
    for (const set of await sets.sets(name))
      all[`sets ${name}`].push([set, await sets.range(name, set)]);
  }
  for (const name of await events.namespaces())
    all[`events ${name}`] = await events.query(name, { includePayloads: true });
  return all;
}
