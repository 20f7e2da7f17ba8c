import type { Collection, Pickled } from '../core.js';
import {
  attachCore,
  checkComputed,
  collectionBase,
  coreOf,
  dictEquals,
  DONE,
  exposeContents,
  fillInBatches,
  unpickle,
} from '../library.js';
import { checkFunction, checkOptions, ofType } from '../support/check-options.js';
import { keepName } from '../support/symbols.js';
import { CacheCore, type Limits } from './cache-core.js';
import { CACHE } from './cache-type.js';
import { readExpired, readSorted } from './check-listing.js';
import { checkDuration, dateOf, type Duration } from './duration.js';
import { memoize } from './memoize.js';
import { openCache } from './open-cache.js';
import type { CacheOptions, ExpiredOption, SortedOptions } from './options.js';

const Base = collectionBase('Map') as new <K, V>() => Collection & {
  /**
   * Returns the entries that have not expired, as an array of pairs.
   *
   * @example
   * ```ts
   * const cache = new PCache([['a', 1]]);
   * JSON.stringify(cache); // => '[["a",1]]'
   * ```
   */
  toJSON(): [K, V][];
};

const core = coreOf<CacheCore>;
const TAG = 'Map Iterator';

/**
 * A `PCache` is a `Map` in SQLite whose entries expire, and that can be held to a size. Expired
 * entries are absent from ordinary reads, but take room until they are evicted or `deleteExpired()`
 * is called.
 *
 * Any call can throw a `StorageError` when the database fails or is closed, and a `CodecError` when
 * a key or a value cannot be stored or read back. An argument or an option of the wrong type is a
 * `TypeError`, and a number out of range is a `RangeError`.
 *
 * @example
 * ```ts
 * const rates = new PCache<string, number>({ ttl: { hours: 1 }, maxEntries: 1000 });
 * rates.set('EUR', 1.08);
 * rates.get('EUR'); // => 1.08
 * ```
 */
export class PCache<K = unknown, V = unknown> extends Base<K, V> implements Map<K, V> {
  /**
   * Opens the stored cache, or makes an empty one. If it is over the limits that are given, entries
   * are evicted at once. Without a `connection`, the cache is temporary.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table is another kind of collection.
   * @throws {RangeError} when `ttl` is negative, or a limit is negative or a fraction.
   * @example
   * ```ts
   * const db = new Database('cache.db');
   * const rates = new PCache({ connection: db, tableName: 'rates', ttl: { hours: 1 } });
   * rates.set('EUR', 1.08).get('EUR'); // => 1.08
   * await db.close();
   * ```
   */
  constructor(options?: CacheOptions<K, V>);
  /**
   * Opens the cache and replaces what was stored with `entries`, even if they are empty.
   *
   * @param entries - The `[key, value]` pairs to store. `null` and `undefined` keep what is stored.
   * @throws {TypeError} when an entry is not a pair.
   * @throws {StorageError} with the code `MISMATCH` when the table is another kind of collection.
   * @throws {RangeError} when `ttl` is negative, or a limit is negative or a fraction.
   * @example
   * ```ts
   * const rates = new PCache([['EUR', 1.08]], { ttl: { hours: 1 } });
   * rates.get('EUR'); // => 1.08
   * ```
   */
  constructor(entries: Iterable<readonly [K, V]> | null | undefined, options?: CacheOptions<K, V>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, openCache(first, second));
    exposeContents(this);
    core(this).trim();
  }

  /**
   * Turns the result of `pickle()` back into a cache, with the same limits.
   *
   * @param options - Any custom serializers, which a pickle cannot carry, and any other limits.
   * @throws {TypeError} when `pickled` did not come from the `pickle()` of a `PCache`.
   * @example
   * ```ts
   * const pickled = new PCache([['a', 1]]).pickle();
   * PCache.unpickle(pickled).get('a'); // => 1
   * ```
   */
  static unpickle<K = unknown, V = unknown>(
    pickled: Pickled,
    options?: CacheOptions<K, V>,
  ): PCache<K, V> {
    const limits = (pickled as { limits?: Limits } | undefined)?.limits;
    return new PCache<K, V>(unpickle(CACHE, pickled, { ...limits, ...options }) as never);
  }

  declare readonly [Symbol.toStringTag]: string;

  /**
   * The number of entries that have not expired.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', 1).set('old', 2, { ttl: 0 });
   * cache.size; // => 1
   * ```
   */
  get size(): number {
    return core(this).size;
  }

  /**
   * Returns whether `key` is there and has not expired. That does not count as a use of the entry.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', 1).set('old', 2, { ttl: 0 });
   * [cache.has('a'), cache.has('old')]; // => [ true, false ]
   * ```
   */
  has(key: K): boolean {
    return core(this).has(key);
  }

  /**
   * Returns the value of `key`, or `undefined` if it is missing or has expired. In a cache with a
   * limit, the entry becomes the most recently used.
   *
   * @example
   * ```ts
   * const cache = new PCache({ maxEntries: 2 }).set('a', 1).set('b', 2);
   * cache.get('a'); // => 1
   * [...cache.set('c', 3).keys()]; // => [ 'a', 'c' ]
   * ```
   */
  get(key: K): V | undefined {
    const cache = core(this);
    return cache.get(cache.lookupCell(key)) as V | undefined;
  }

  /**
   * Stores a copy of `value`, evicts what is then over the limits, and returns the cache.
   *
   * @param options - `ttl` is how long this entry lasts. The default is the cache's own `ttl`.
   * @throws {RangeError} when `ttl` is negative.
   * @example
   * ```ts
   * const rates = new PCache<string, number>({ ttl: { hours: 1 } });
   * rates.set('BTC', 90_000, { ttl: { minutes: 1 } });
   * rates.get('BTC'); // => 90000
   * ```
   */
  set(key: K, value: V, options?: { ttl?: Duration }): this {
    const cache = core(this);
    const { ttl } = checkOptions<{ ttl?: Duration }>('set()', options, { ttl: checkDuration });
    cache.store(cache.setup.keys.encode(key), value, ttl);
    return this;
  }

  /**
   * Removes `key`, and returns whether it was there and had not expired.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', 1).set('old', 2, { ttl: 0 });
   * [cache.delete('a'), cache.delete('old')]; // => [ true, false ]
   * ```
   */
  delete(key: K): boolean {
    return core(this).delete(key);
  }

  /**
   * Returns the value of `key`, after storing `value` if the key is missing or has expired.
   *
   * @example
   * ```ts
   * const cache = new PCache<string, number>();
   * cache.getOrInsert('a', 1); // => 1
   * cache.getOrInsert('a', 2); // => 1
   * ```
   */
  getOrInsert(key: K, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  /**
   * Returns the value of `key`, after storing what `compute` returns if the key is missing or has
   * expired.
   *
   * @param compute - A synchronous function of the key. For an async one, use {@link memoize}.
   * @throws {TypeError} when `compute` returns a promise.
   * @example
   * ```ts
   * const lengths = new PCache<string, number>();
   * lengths.getOrInsertComputed('hello', (word) => word.length); // => 5
   * ```
   */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    checkFunction('getOrInsertComputed', compute);
    const cache = core(this);
    const cell = cache.setup.keys.encode(key);
    const found = cache.get(cell, DONE);
    if (found !== DONE) return found as V;
    return cache.storage.update(() => {
      // Another process may have got in between.
      const theirs = cache.get(cell, DONE);
      if (theirs !== DONE) return theirs;
      const value = checkComputed(compute(key === 0 ? (0 as K) : key));
      cache.store(cell, value);
      return cache.get(cell, value);
    }) as V;
  }

  /**
   * Returns when an entry expires or expired. The result is `null` if it never does, and
   * `undefined` if the key is not stored.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', 1, { ttl: new Date('2100-01-01') }).set('b', 2);
   * cache.expiresAt('a'); // => 2100-01-01T00:00:00.000Z
   * [cache.expiresAt('b'), cache.expiresAt('c')]; // => [ null, undefined ]
   * ```
   */
  expiresAt(key: K): Date | null | undefined {
    const cache = core(this);
    const row = cache.peek(cache.lookupCell(key), true);
    return row && dateOf(row[3]);
  }

  /**
   * Returns the number of entries. Expired ones count only with `expired: true`.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', 1).set('old', 2, { ttl: 0 });
   * [cache.count(), cache.count({ expired: true })]; // => [ 1, 2 ]
   * ```
   */
  count(options?: ExpiredOption): number {
    return core(this).count(readExpired('count', options, false));
  }

  /**
   * Removes the expired entries, and returns how many there were.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', 1).set('old', 2, { ttl: 0 });
   * cache.deleteExpired(); // => 1
   * ```
   */
  deleteExpired(): number {
    return core(this).deleteExpired();
  }

  /**
   * Gives every stored entry, expired or not, a new lifetime.
   *
   * @param ttl - How long the entries last from now. `DO_NOT_CACHE` removes them all.
   * @throws {RangeError} when `ttl` is negative.
   * @example
   * ```ts
   * const cache = new PCache().set('old', 2, { ttl: 0 });
   * cache.resetExpiration({ minutes: 5 });
   * cache.get('old'); // => 2
   * ```
   */
  resetExpiration(ttl: Duration): void {
    checkDuration(ttl, 'ttl');
    core(this).resetExpiration(ttl);
  }

  /**
   * Returns `[key, value]` pairs in order of expiry, size or key. Expired entries are listed only
   * with `expired: true`.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', 1, { ttl: { days: 1 } }).set('b', 2, { ttl: 60_000 });
   * cache.sorted({ limit: 1 }); // => [ [ 'b', 2 ] ]
   * cache.sorted({ by: 'key' }); // => [ [ 'a', 1 ], [ 'b', 2 ] ]
   * ```
   */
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
   * share one run, and a failure is not kept.
   *
   * @param options - `name` is what the results are kept under. The default is the function's own
   *   name with a hash of its source, which does not identify a closure or a bound function, so
   *   name those. `ttl` is how long a result lasts. The default is the cache's own `ttl`.
   * @throws {CodecError} from the wrapped function, when an argument or a result cannot be stored.
   * @example
   * ```ts
   * let runs = 0;
   * const square = new PCache().memoize(async (n: number) => (runs++, n * n), { name: 'square' });
   * [await square(12), await square(12)]; // => [ 144, 144 ]
   * runs; // => 1
   * ```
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

  /**
   * Returns a temporary copy of the entries that have not expired, with the same expiries and
   * limits.
   *
   * @example
   * ```ts
   * const cache = new PCache([['a', 1]]);
   * const copy = cache.copy().set('b', 2);
   * [cache.size, copy.size]; // => [ 1, 2 ]
   * ```
   */
  copy(): PCache<K, V> {
    const cache = core(this);
    return new PCache<K, V>(cache.derive((result) => fillInBatches(result, cache.rows())) as never);
  }

  /**
   * Returns whether `other` is a Map with equal entries, in any order. Expiries are not compared.
   *
   * @example
   * ```ts
   * const cache = new PCache().set('a', [1]).set('old', [2], { ttl: 0 });
   * cache.equals(new Map([['a', [1]]])); // => true
   * ```
   */
  equals(other: unknown): boolean {
    return dictEquals(core(this), other);
  }

  /**
   * Returns an object that can be sent to a worker and given to {@link PCache.unpickle} there. It
   * carries the cache's `ttl` and limits.
   *
   * @example
   * ```ts
   * const pickled = new PCache([['a', 1]], { maxEntries: 100 }).pickle();
   * PCache.unpickle(structuredClone(pickled)).get('a'); // => 1
   * ```
   */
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
