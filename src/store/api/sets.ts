import type { WeightedEntries } from '../../core.js';
import type { CombineOptions, WeightRange } from '../../model/range-arguments.js';
import type { Namespaces, Results } from './namespaces.js';

/** A range of a union or an intersection. */
export interface SetsRange extends WeightRange, CombineOptions {
  /**
   * Applies `min` and `max` in each set, before the weights are combined, and not after. The
   * default is `false`.
   */
  boundsPerSet?: boolean;
}

/**
 * A `SetStore` keeps sorted sets of strings, by name. Each entry has a weight, which is a finite
 * number or an integer of 64 bits, and a set is read in order of weight. A set exists while it has
 * entries, and one that does not exist reads as empty. {@link Store} lists the errors that any call
 * can reject with.
 */
export interface SetStore<W extends number | bigint = number> extends Namespaces {
  /**
   * Lists the names of the sets, in order.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.sets('game'); // => [ 'scores' ]
   * await store.close();
   * ```
   */
  sets(namespace: string): Results<string>;
  /**
   * Adds an entry to a set, or replaces its weight if it is there.
   *
   * @param weight - What the entry is ordered by. The default is 0.
   * @throws {RangeError} when the weight is not finite, or is a bigint that would be rounded.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.range('game', 'scores'); // => [ [ 'Ann', 30 ] ]
   * await store.close();
   * ```
   */
  add(namespace: string, set: string, entry: string, weight?: number | bigint): Promise<void>;
  /**
   * Adds all of these entries to a set, or none of them. One that is there gets the new weight.
   *
   * @param entries - A Map or `[entry, weight]` pairs.
   * @throws {TypeError} when an item is not a pair of a string and a weight.
   * @throws {RangeError} when a weight is not finite, or is a bigint that would be rounded.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.addMany('game', 'scores', [['Ann', 30], ['Bo', 12]]);
   * await store.sets.size('game', 'scores'); // => 2
   * await store.close();
   * ```
   */
  addMany(namespace: string, set: string, entries: WeightedEntries<string>): Promise<void>;
  /**
   * Resolves to the weight of an entry, or to `undefined` if it is not there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.weight('game', 'scores', 'Ann'); // => 30
   * await store.close();
   * ```
   */
  weight(namespace: string, set: string, entry: string): Promise<W | undefined>;
  /**
   * Resolves to whether an entry is in a set.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.has('game', 'scores', 'Ann'); // => true
   * await store.close();
   * ```
   */
  has(namespace: string, set: string, entry: string): Promise<boolean>;
  /**
   * Removes an entry from a set, and resolves to whether it was there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.delete('game', 'scores', 'Ann'); // => true
   * await store.close();
   * ```
   */
  delete(namespace: string, set: string, entry: string): Promise<boolean>;
  /**
   * Removes these entries from a set, and resolves to how many were there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.delete('game', 'scores', ['Ann', 'Bo']); // => 1
   * await store.close();
   * ```
   */
  delete(namespace: string, set: string, entries: Iterable<string>): Promise<number>;
  /**
   * Resolves to when the weight of an entry was last written, in milliseconds since 1970. The
   * result is 0 if version 0.1.0 stored the entry, and `undefined` if it is not there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * const written = await store.sets.timestamp('game', 'scores', 'Ann');
   * if (written) console.log(new Date(written));
   * await store.close();
   * ```
   */
  timestamp(namespace: string, set: string, entry: string): Promise<number | undefined>;
  /**
   * Removes a range of a set, and resolves to how many entries it had.
   *
   * @param range - Which entries to remove. Leave it out, or give `{}`, to remove them all.
   * @throws {TypeError} when `range`, or its `min`, `max`, `start` or `count`, is given as
   *   `undefined`, which would remove more than was meant.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.addMany('game', 'scores', [['Ann', 30], ['Bo', 12]]);
   * await store.sets.deleteRange('game', 'scores', { max: 20 }); // => 1
   * await store.close();
   * ```
   */
  deleteRange(namespace: string, set: string, range?: WeightRange): Promise<number>;
  /**
   * Adds to the weight of an entry in one step, and resolves to the new weight. A missing entry
   * starts from 0.
   *
   * @param by - How much to add, which may be negative. The default is 1.
   * @throws {RangeError} when `by` or the sum is not finite, or is an integer that would be
   *   rounded.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.increment('game', 'scores', 'Ann', 5); // => 35
   * await store.close();
   * ```
   */
  increment(namespace: string, set: string, entry: string, by?: number | bigint): Promise<W>;
  /**
   * Lists the `[entry, weight]` pairs of a range of a set.
   *
   * @param range - Which entries to list, and in what order. The default is all, least weight
   *   first.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.addMany('game', 'scores', [['Ann', 30], ['Bo', 12]]);
   * await store.sets.range('game', 'scores', { min: 20 }); // => [ [ 'Ann', 30 ] ]
   * await store.close();
   * ```
   */
  range(namespace: string, set: string, range?: WeightRange): Results<[string, W]>;
  /**
   * Resolves to the pair with the least weight, or to `undefined` if there is none.
   *
   * @param bounds - The least and the greatest weight to consider. By default there are no bounds.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.addMany('game', 'scores', [['Ann', 30], ['Bo', 12]]);
   * await store.sets.first('game', 'scores'); // => [ 'Bo', 12 ]
   * await store.close();
   * ```
   */
  first(
    namespace: string,
    set: string,
    bounds?: Pick<WeightRange, 'min' | 'max'>,
  ): Promise<[string, W] | undefined>;
  /**
   * Resolves to the pair with the greatest weight, or to `undefined` if there is none.
   *
   * @param bounds - The least and the greatest weight to consider. By default there are no bounds.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.addMany('game', 'scores', [['Ann', 30], ['Bo', 12]]);
   * await store.sets.last('game', 'scores'); // => [ 'Ann', 30 ]
   * await store.close();
   * ```
   */
  last(
    namespace: string,
    set: string,
    bounds?: Pick<WeightRange, 'min' | 'max'>,
  ): Promise<[string, W] | undefined>;
  /**
   * Removes a range of a set and resolves to its pairs, in one step, so that no two callers get the
   * same entry.
   *
   * @param range - Which entries to take. Its `count` is 1 unless it is given, so the default is
   *   the entry with the least weight.
   * @throws {TypeError} when `min`, `max` or `start` is given as `undefined`.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('work');
   * await store.sets.addMany('work', 'queue', [['mail', 2], ['resize', 1]]);
   * await store.sets.pop('work', 'queue'); // => [ [ 'resize', 1 ] ]
   * await store.close();
   * ```
   */
  pop(namespace: string, set: string, range?: WeightRange): Promise<[string, W][]>;
  /**
   * Resolves to the number of entries in a set.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'scores', 'Ann', 30);
   * await store.sets.size('game', 'scores'); // => 1
   * await store.close();
   * ```
   */
  size(namespace: string, set: string): Promise<number>;
  /**
   * Lists the `[entry, weight]` pairs of the entries that are in any of these sets. Nothing is
   * stored.
   *
   * @param sets - The names of the sets.
   * @param options - A range of the result, and how weights are combined. By default all entries
   *   are listed, each with its greatest weight.
   * @throws {RangeError} when a sum of weights is not finite, or is an integer that would be
   *   rounded.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.add('game', 'may', 'Ann', 30);
   * await store.sets.add('game', 'june', 'Ann', 5);
   * await store.sets.union('game', ['may', 'june'], { aggregate: 'sum' }); // => [ [ 'Ann', 35 ] ]
   * await store.close();
   * ```
   */
  union(namespace: string, sets: Iterable<string>, options?: SetsRange): Results<[string, W]>;
  /**
   * Lists the `[entry, weight]` pairs of the entries that are in all of these sets. Nothing is
   * stored.
   *
   * @param sets - The names of the sets.
   * @param options - A range of the result, and how weights are combined. By default all entries
   *   are listed, each with its greatest weight.
   * @throws {RangeError} when a sum of weights is not finite, or is an integer that would be
   *   rounded.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.addMany('game', 'may', [['Ann', 30], ['Bo', 12]]);
   * await store.sets.add('game', 'june', 'Ann', 5);
   * await store.sets.intersection('game', ['may', 'june']); // => [ [ 'Ann', 30 ] ]
   * await store.close();
   * ```
   */
  intersection(
    namespace: string,
    sets: Iterable<string>,
    options?: SetsRange,
  ): Results<[string, W]>;
}
