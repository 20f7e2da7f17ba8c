// Compiled against the packed package, never run.
import { Database, PSortedSet, type StoredEvent } from 'sqlite-collections';
import { createCachedFetch, FileDict, PCache, signed } from 'sqlite-collections/cache';
import { createHandler } from 'sqlite-collections/server';
import { connectStore, type Store } from 'sqlite-collections/store';

const db = new Database();
const scores = db.sortedSet<string>('scores');
export const top: [string, number][] = scores
  .union(new PSortedSet([['a', 1]]), new Map([['b', 2]]), { aggregate: 'sum' })
  .range();
export const events: StoredEvent[] = [
  ...db.timeSeries('t').query({ dimensions: { n: ['>1', '<5'] } }),
];

export const cache: Map<string, number> = new PCache<string, number>({
  connection: db,
  ...signed({ secretKey: 's' }),
});
export const files: Map<string, number> = new FileDict<number>({ directory: 'files' });
export const length: Promise<number> = new PCache().memoize(async (text: string) => text.length)(
  'a',
);

export const asFetch: typeof fetch = createCachedFetch({
  store: new FileDict({ directory: 'http' }),
});
createCachedFetch({
  store: new Map<string, string>(),
  fetch,
  urlsExpireAfter: [[/x/, { days: 1 }]],
});
createCachedFetch({
  store: db,
  serializer: JSON.stringify,
  deserializer: JSON.parse,
}).settings.expireAfter = 5;

const store: Store = connectStore('http://localhost');
export const handler: (request: Request) => Promise<Response> = createHandler(store);
export const one: Uint8Array | undefined = await store.objects.get('n', 'key');
export const many: Map<string, Uint8Array<ArrayBuffer>> = await store.objects.get('n', ['key']);
export const blob = new Blob([...many.values(), events[0].payload!]);
export const keys: string[] = await store.objects.keys('n');
for await (const [entry, weight] of store.sets.range('n', 's')) entry.repeat(weight);

// @ts-expect-error: the wrong entry type
scores.add(1);
// @ts-expect-error: no such unit
new PCache({ ttl: { years: 1 } });
// @ts-expect-error: values are bytes
await store.objects.store('n', 'key', 'text');
