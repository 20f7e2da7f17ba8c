// What our stores offer the server beyond their interface. Each entry has a copy of this file, and an
// app may wrap a store or replace its methods, in which case the server must call those.
import type { ObjectStore } from './api/objects.js';
import type { Store as StoreOf } from './api/store.js';
import { FAMILIES } from './family.js';

const UNORDERED = Symbol.for('sqlite-collections.unordered');
const IN_PAGES = Symbol.for('sqlite-collections.inPages');

type Store = StoreOf<number | bigint>;
type GetInPages = (namespace: string, keys: string[]) => AsyncIterable<[string, Uint8Array]>;

const methodsOf = (store: Store): unknown[] =>
  FAMILIES.flatMap((family) => Object.values(store[family]));

export function offerUnordered(store: Store, unordered: Store): void {
  const own = methodsOf(store);
  const value = (given: Store) =>
    methodsOf(given).every((method, i) => method === own[i]) ? unordered : given;
  Object.defineProperty(store, UNORDERED, { value, configurable: true });
}

/** Requests have no order, so their calls need not wait for each other. */
export function unordered(store: Store): Store {
  return (store as { [UNORDERED]?: (given: Store) => Store })[UNORDERED]?.(store) ?? store;
}

export function offerPages(get: ObjectStore['get'], inPages: GetInPages): void {
  Object.defineProperty(get, IN_PAGES, { value: inPages, configurable: true });
}

/** Like `get` for many keys, but without holding all the values at once. */
export async function* getInPages(
  objects: ObjectStore,
  namespace: string,
  keys: string[],
): AsyncGenerator<[string, Uint8Array]> {
  const inPages = (objects.get as { [IN_PAGES]?: GetInPages })[IN_PAGES];
  if (inPages) return yield* inPages(namespace, keys);
  for (const key of new Set(keys)) yield* await objects.get(namespace, [key]);
}
