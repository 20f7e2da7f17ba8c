import type { Collection, Pickled } from '../core.js';
import {
  checkComputed,
  attachCore,
  checkFunction,
  checkOptions,
  collectionBase,
  coreOf,
  dictEquals,
  DONE,
  exposeContents,
  keepName,
  ofType,
  pour,
  unpickle,
} from '../library.js';
import { CacheCore, type Limits } from './cache-core.js';
import { readExpired, readSorted } from './check-listing.js';
import { checkDuration, dateOf, type Duration } from './duration.js';
import { memoize } from './memoize.js';
import { openCache } from './open-cache.js';
import type { CacheOptions, ExpiredOption, SortedOptions } from './options.js';

const Base = collectionBase('Map') as new <K, V>() => Collection & {
  /** The entries that have not expired, as an array of pairs. */
  toJSON(): [K, V][];
};

const core = coreOf<CacheCore>;
const TAG = 'Map Iterator';

/**
 * A `Map` in SQLite whose entries expire, and that can be held to a size. Expired entries are
 * absent from ordinary reads, but take room until they are evicted or `deleteExpired()` is called.
 *
 * @example
 * ```ts
 * const rates = new PCache<string, number>({ connection: 'cache.db', tableName: 'rates', ttl: { hours: 1 } });
 * rates.set('EUR', 1.08);
 * rates.set('BTC', 90_000, { ttl: { minutes: 1 } });
 * ```
 */
export class PCache<K = unknown, V = unknown> extends Base<K, V> implements Map<K, V> {
  /** Opens the stored cache, or makes an empty one. */
  constructor(options?: CacheOptions<K, V>);
  /** With `entries`, even empty, replaces what was stored. */
  constructor(entries: Iterable<readonly [K, V]> | null | undefined, options?: CacheOptions<K, V>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, openCache(first, second));
    exposeContents(this);
    core(this).trim();
  }

  /** Turns the result of `pickle()` back into a cache. Pass any custom serializers again. */
  static unpickle<K = unknown, V = unknown>(
    pickled: Pickled,
    options?: CacheOptions<K, V>,
  ): PCache<K, V> {
    const limits = (pickled as { limits?: Limits } | undefined)?.limits;
    return new PCache<K, V>(
      unpickle(CacheCore, 'cache', pickled, { ...limits, ...options }) as never,
    );
  }

  declare readonly [Symbol.toStringTag]: string;

  /** The number of entries that have not expired. */
  get size(): number {
    return core(this).size;
  }

  /** Whether the key is there. That does not count as a use. */
  has(key: K): boolean {
    return core(this).has(key);
  }

  /** The value of `key`, which becomes the most recently used. */
  get(key: K): V | undefined {
    const cache = core(this);
    return cache.get(cache.lookupCell(key)) as V | undefined;
  }

  /** Stores a copy of `value`, for `ttl` or else for the cache's own. */
  set(key: K, value: V, options?: { ttl?: Duration }): this {
    const cache = core(this);
    const { ttl } = checkOptions<{ ttl?: Duration }>('set()', options, { ttl: checkDuration });
    cache.store(cache.setup.keys.encode(key), value, ttl);
    return this;
  }

  /** Removes a key, and returns whether it was there and had not expired. */
  delete(key: K): boolean {
    return core(this).delete(key);
  }

  /** The value of `key`, after storing `value` if the key is not there. */
  getOrInsert(key: K, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  /** The value of `key`, after storing what `compute` returns if the key is not there. */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    checkFunction('getOrInsertComputed', compute);
    const cache = core(this);
    const cell = cache.setup.keys.encode(key);
    const found = cache.get(cell, DONE);
    if (found !== DONE) return found as V;
    return cache.backing.update(() => {
      // Another process may have got in between.
      const theirs = cache.get(cell, DONE);
      if (theirs !== DONE) return theirs;
      const value = checkComputed(compute(key === 0 ? (0 as K) : key));
      cache.store(cell, value);
      return cache.get(cell, value);
    }) as V;
  }

  /** When an entry expires or expired: `null` for never, and `undefined` if it is not stored. */
  expiresAt(key: K): Date | null | undefined {
    const cache = core(this);
    const row = cache.peek(cache.lookupCell(key), true);
    return row && dateOf(row[3]);
  }

  /** The number of entries. Expired ones count only if asked for. */
  count(options?: ExpiredOption): number {
    return core(this).count(readExpired('count', options, false));
  }

  /** Removes the expired entries, and returns how many there were. */
  deleteExpired(): number {
    return core(this).deleteExpired();
  }

  /** Gives every stored entry, expired or not, this time from now. */
  resetExpiration(ttl: Duration): void {
    checkDuration(ttl, 'ttl');
    core(this).resetExpiration(ttl);
  }

  /** Entries in the order of an index. Expired ones are listed only if asked for. */
  sorted(options?: SortedOptions): [K, V][] {
    const cache = core(this);
    return cache
      .sorted(readSorted(options, false), true)
      .map(([, key, value]) => [
        cache.keyOf(key) as K,
        cache.present(cache.copyOf(key, value)) as V,
      ]);
  }

  /**
   * Wraps a sync or async function, so that it runs once for equal arguments. Calls that overlap
   * share one run, and a failure is not kept. Results are kept under `name`, by default the function's
   * own with a hash of its source: give one to a closure or a bound function, which those do not identify.
   */
  memoize<A extends unknown[], R>(
    fn: (...args: A) => R,
    options?: { name?: string; ttl?: Duration },
  ): (...args: A) => R {
    checkFunction('memoize', fn);
    const checked = checkOptions('memoize()', options, {
      name: ofType('string'),
      ttl: checkDuration,
    });
    return memoize(core(this), fn as never, checked) as (...args: A) => R;
  }

  /** A volatile copy of what has not expired, with the same expiries and limits. */
  copy(): PCache<K, V> {
    const cache = core(this);
    return new PCache<K, V>(cache.derive((result) => pour(result, cache.rows())) as never);
  }

  /** Whether `other` is a Map with equal entries, in any order. */
  equals(other: unknown): boolean {
    return dictEquals(core(this), other);
  }

  override pickle(): Pickled {
    return { ...super.pickle(), limits: core(this).limits } as Pickled;
  }

  keys(): MapIterator<K> {
    const cache = core(this);
    return cache.scan(TAG, {}, (row) => cache.keyOf(row[1]) as K);
  }

  values(): MapIterator<V> {
    const cache = core(this);
    return cache.scan(TAG, { values: true }, (row) => cache.readValue(row[0], row[1], row[2]) as V);
  }

  entries(): MapIterator<[K, V]> {
    const cache = core(this);
    return cache.scan(TAG, { values: true }, (row) => cache.entryOf(row) as [K, V]);
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  forEach(visit: (value: V, key: K, cache: PCache<K, V>) => void, thisArg?: unknown): void {
    checkFunction('forEach', visit);
    for (const [key, value] of this.entries()) visit.call(thisArg, value, key, this);
  }
}

keepName(PCache, 'PCache');
