import { Spool } from '../../connection/scratch/spool.js';
import type { CombineOptions, WeightRange } from '../../model/range-arguments.js';
import { cellOfWeight } from '../../model/weight-cell.js';
import { readCombine, readRange, readRemoval, toWeight } from '../../model/weights.js';
import { aBoolean, checkOptions } from '../../support/check-options.js';
import { checkOneSource, isIterable } from '../../support/iterables.js';
import { collectionBase } from '../base/collection-base.js';
import { exposeContents } from '../base/expose-contents.js';
import { unpickle } from '../base/pickle.js';
import type { Collection } from '../collection.js';
import { attachCore, coreOf, findCore } from '../core/core.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import { construct } from '../core/open-core.js';
import { deleteKeys } from '../dict/bulk.js';
import type { SetOptions } from '../options.js';
import type { Pickled } from '../pickled.js';
import { intersection, union } from './combine.js';
import { incrementKey, rankedRows, removeRange, SortedSetCore } from './sorted-set-core.js';
import { SORTED_SET } from './sorted-set-type.js';

/** Entries with their weights can be given as a sorted set, a `Map` or an array of pairs. */
export type WeightedEntries<T> = Iterable<readonly [entry: T, weight: number | bigint]>;

/** These are the options of a {@link PSortedSet}. Its serializer is used for the entries. */
export interface SortedSetOptions<T> extends Omit<SetOptions<T>, 'defaults' | 'onError'> {
  /**
   * Whether an entry that you read can be changed (`'copy'`, the default) or not (`'frozen'`).
   * Changing a copy does not change the set.
   */
  reads?: 'copy' | 'frozen';
  /** The entries to start with if the table does not exist yet. By default there are none. */
  defaults?: WeightedEntries<T>;
}

const Base = collectionBase('Map', Object.prototype) as new <T, W>() => Collection & {
  /**
   * Returns the `[entry, weight]` pairs in order, which is what `JSON.stringify` writes.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.toJSON(); // => [ [ 'Ann', 30 ] ]
   * ```
   */
  toJSON(): [T, W][];
};

const core = coreOf<SortedSetCore>;

/**
 * A `PSortedSet` gives each entry a weight and is read in order of weight, so it serves as a
 * priority queue or a leaderboard. Entries are equal by value. Methods that make a new set, such as
 * `union`, make a volatile one, which is not kept after this run unless you set its `persist`.
 *
 * A weight is a finite number or an integer of 64 bits. An integer that no number holds exactly
 * comes back as a bigint, so give `number | bigint` as `W` if you store such weights.
 *
 * Any call can throw the errors below, so the methods do not repeat them.
 *
 * @throws {StorageError} when the database is closed, locked, read-only, full or damaged.
 * @throws {CodecError} when an entry cannot be stored, or a stored one cannot be read back.
 * @throws {TypeError} when an argument is of the wrong type, or an option is unknown.
 * @example
 * ```ts
 * const scores = new PSortedSet<string>({ connection: 'game.db', tableName: 'scores' });
 * scores.add('Ann', 30).add('Bo', 12);
 * scores.range({ ascending: false, count: 1 }); // => [ [ 'Ann', 30 ] ]
 * ```
 */
export class PSortedSet<T = unknown, W extends number | bigint = number> extends Base<T, W> {
  /**
   * Opens a stored sorted set, or makes an empty one. With neither `connection` nor `tableName`, it
   * is temporary.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @example
   * ```ts
   * const scores = new PSortedSet<string>({ connection: 'game.db', tableName: 'scores' });
   * scores.size; // => 0
   * ```
   */
  constructor(options?: SortedSetOptions<T>);
  /**
   * Makes a sorted set of these entries.
   *
   * @param entries They replace what was stored, even if there are none. With `null` or
   *   `undefined`, what was stored is kept.
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @throws {RangeError} when a weight is not finite, or cannot be held exactly.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.first(); // => [ 'Bo', 12 ]
   * ```
   */
  constructor(entries: WeightedEntries<T> | null | undefined, options?: SortedSetOptions<T>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(SORTED_SET, first, second));
    exposeContents(this);
  }

  /**
   * Turns the result of `pickle()` back into a sorted set.
   *
   * @param options Give any custom serializer, `classes` or `superjson` again.
   * @throws {TypeError} when `pickled` did not come from a sorted set.
   * @throws {StorageError} with the code `MISMATCH` when a custom serializer is missing, or the
   *   table that `pickled` points to is gone.
   * @example
   * ```ts
   * const pickled = new PSortedSet([['Ann', 30]]).pickle();
   * PSortedSet.unpickle<string>(pickled).weight('Ann'); // => 30
   * ```
   */
  static unpickle<T = unknown, W extends number | bigint = number>(
    pickled: Pickled,
    options?: SortedSetOptions<T>,
  ): PSortedSet<T, W> {
    return wrap(unpickle(SORTED_SET, pickled, options));
  }

  /**
   * The number of entries in the set.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.size; // => 2
   * ```
   */
  get size(): number {
    return core(this).size;
  }

  /**
   * Adds an entry, or sets its weight if it is already there, and returns the set.
   *
   * @param weight The default is 0.
   * @throws {RangeError} when the weight is not finite, or cannot be held exactly.
   * @example
   * ```ts
   * const scores = new PSortedSet<string>();
   * scores.add('Ann', 30).weight('Ann'); // => 30
   * ```
   */
  add(entry: T, weight: number | bigint = 0): this {
    const { storage, setup } = core(this);
    const [key, checked] = [setup.keys.encode(entry), toWeight(weight)];
    storage.write((table) => table.put(key, cellOfWeight(checked)));
    return this;
  }

  /**
   * Adds all these entries or sets their weights, and returns the set. If one of them cannot be
   * stored, none is.
   *
   * @throws {RangeError} when a weight is not finite, or cannot be held exactly.
   * @example
   * ```ts
   * const scores = new PSortedSet<string>();
   * scores.addMany([['Ann', 30], ['Bo', 12]]).size; // => 2
   * ```
   */
  addMany(entries: WeightedEntries<T>): this;
  addMany(entries: unknown, ...more: unknown[]): this {
    checkOneSource('addMany', more);
    const set = core(this);
    set.storage.checkWritable();
    Spool.with(SortedSetCore.rowsOf(set.setup, entries), (rows) => set.fill(rows));
    return this;
  }

  /**
   * Returns the weight of an entry, or `undefined` if it is not there.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.weight('Ann'); // => 30
   * ```
   */
  weight(entry: T): W | undefined {
    const set = core(this);
    return set.weightOf(set.lookupCell(entry)) as W | undefined;
  }

  /**
   * Returns how many entries come before this one, or `undefined` if it is not there.
   *
   * @param options With `{ ascending: false }`, the count starts from the greatest weight.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.rank('Ann'); // => 1
   * scores.rank('Ann', { ascending: false }); // => 0
   * ```
   */
  rank(entry: T, options?: Pick<WeightRange, 'ascending'>): number | undefined {
    const set = core(this);
    const { ascending } = checkOptions<WeightRange>('rank()', options, {
      ascending: aBoolean,
    });
    const key = set.lookupCell(entry);
    return set.storage.read((table) => {
      const weight = set.weightOf(key);
      return weight === undefined
        ? weight
        : table.countBefore([key!, cellOfWeight(weight)], ascending === false);
    });
  }

  /**
   * Returns whether the set has this entry.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.has('Ann'); // => true
   * ```
   */
  has(entry: T): boolean {
    return core(this).has(entry);
  }

  /**
   * Removes an entry, and returns whether it was there.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.delete('Ann'); // => true
   * ```
   */
  delete(entry: T): boolean {
    return core(this).delete(entry);
  }

  /**
   * Removes these entries in one transaction, and returns how many of them were there.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.deleteMany(['Ann', 'Cy']); // => 1
   * ```
   */
  deleteMany(entries: Iterable<T>): number;
  deleteMany(entries: Iterable<T>, ...more: unknown[]): number {
    checkOneSource('deleteMany', more);
    return deleteKeys(core(this), entries);
  }

  /**
   * Removes the entries of a range, and returns how many it removed.
   *
   * @param range If the argument is left out, every entry is removed.
   * @throws {TypeError} when the range, or its `min`, `max`, `start` or `count`, is given as
   *   `undefined`, which would remove more than was meant.
   * @throws {RangeError} when `start` or `count` is negative or not a whole number.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.deleteRange({ max: 20 }); // => 1
   * ```
   */
  deleteRange(range?: WeightRange): number;
  deleteRange(...args: [WeightRange?]): number {
    if (args.length > 0 && (args[0] ?? undefined) === undefined) {
      throw new TypeError(
        `deleteRange() needs a range, not ${args[0]}. To remove every entry, use clear().`,
      );
    }
    const request = readRemoval('deleteRange', args[0]);
    return core(this).storage.write((table) => removeRange(table, request));
  }

  /**
   * Adds to the weight of an entry, and returns the new weight. A new entry starts from 0.
   *
   * @param by The amount to add, which may be negative. The default is 1.
   * @throws {RangeError} when the sum is not finite, or is a sum of integers that cannot be held
   *   exactly.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.increment('Ann', 5); // => 35
   * ```
   */
  increment(entry: T, by: number | bigint = 1): W {
    const { storage, setup } = core(this);
    const [key, checked] = [setup.keys.encode(entry), toWeight(by)];
    return storage.write((table) => incrementKey(table, key, checked)) as W;
  }

  /**
   * Returns an array of the `[entry, weight]` pairs in a range.
   *
   * @param range By default, all the pairs are returned, from the least weight to the greatest.
   * @throws {RangeError} when `start` or `count` is negative or not a whole number.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12], ['Cy', 25]]);
   * scores.range({ min: 20 }); // => [ [ 'Cy', 25 ], [ 'Ann', 30 ] ]
   * ```
   */
  range(range?: WeightRange): [T, W][] {
    return core(this).range(readRange(range)) as [T, W][];
  }

  /**
   * Returns the `[entry, weight]` pair with the least weight, or `undefined` if there is none.
   *
   * @param bounds The weights to look between. By default the whole set is meant.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.first(); // => [ 'Bo', 12 ]
   * ```
   */
  first(bounds?: Pick<WeightRange, 'min' | 'max'>): [T, W] | undefined {
    return core(this).range({ ...readRange(bounds), limit: 1 })[0] as [T, W];
  }

  /**
   * Returns the `[entry, weight]` pair with the greatest weight, or `undefined` if there is none.
   *
   * @param bounds The weights to look between. By default the whole set is meant.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.last({ max: 20 }); // => [ 'Bo', 12 ]
   * ```
   */
  last(bounds?: Pick<WeightRange, 'min' | 'max'>): [T, W] | undefined {
    const request = { ...readRange(bounds), limit: 1, backwards: true };
    return core(this).range(request)[0] as [T, W];
  }

  /**
   * Removes the entries of a range in one transaction, and returns their `[entry, weight]` pairs.
   * The array is empty if the range has no entries.
   *
   * @param range Its `count` is 1 by default, so `pop()` takes the entry with the least weight.
   * @throws {TypeError} when `min`, `max` or `start` is given as `undefined`, which would remove
   *   other entries than were meant.
   * @throws {RangeError} when `start` or `count` is negative or not a whole number.
   * @example
   * ```ts
   * const queue = new PSortedSet([['upload', 2], ['resize', 1]]);
   * queue.pop(); // => [ [ 'resize', 1 ] ]
   * ```
   */
  pop(range?: WeightRange): [T, W][] {
    const set = core(this);
    const request = readRemoval('pop', range, 1);
    return set.storage.write((table) => {
      const rows = [...rankedRows(table, request)];
      const pairs = rows.map((row) => set.pairOf(row) as [T, W]);
      for (const [key] of rows) table.remove(key);
      return pairs;
    });
  }

  /**
   * Returns a new volatile sorted set of the entries that are in this set or in any of the others.
   *
   * @param others Sorted sets, Maps or arrays of pairs, and then the options, if any. By default an
   *   entry gets the greatest of its weights.
   * @throws {RangeError} when a weight, or a sum of weights, is not finite or cannot be held
   *   exactly.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.union([['Ann', 5]], { aggregate: 'sum' }).weight('Ann'); // => 35
   * ```
   */
  union(
    ...others: WeightedEntries<T>[] | [...WeightedEntries<T>[], CombineOptions]
  ): PSortedSet<T, W> {
    return wrap(combine(core(this), 'union', others));
  }

  /**
   * Returns a new volatile sorted set of the entries that are in this set and in all the others.
   *
   * @param others Sorted sets, Maps or arrays of pairs, and then the options, if any. By default an
   *   entry gets the greatest of its weights.
   * @throws {RangeError} when a weight, or a sum of weights, is not finite or cannot be held
   *   exactly.
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * scores.intersection([['Bo', 20]]).range(); // => [ [ 'Bo', 20 ] ]
   * ```
   */
  intersection(
    ...others: WeightedEntries<T>[] | [...WeightedEntries<T>[], CombineOptions]
  ): PSortedSet<T, W> {
    return wrap(combine(core(this), 'intersection', others));
  }

  /**
   * Returns a new volatile sorted set with the same entries and weights.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.copy().increment('Ann'); // => 31
   * scores.weight('Ann'); // => 30
   * ```
   */
  copy(): PSortedSet<T, W> {
    const set = core(this);
    return wrap(set.derive((result) => fillInBatches(result, set.rows())));
  }

  /**
   * Returns whether `other` is a `PSortedSet` with equal entries and weights.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * scores.equals(scores.copy()); // => true
   * ```
   */
  equals(other: unknown): boolean {
    const set = core(this);
    const twin = findCore(other);
    return set.storage.read(({ size }) => {
      if (!(twin instanceof SortedSetCore) || twin.size !== size) return false;
      for (const [entry, weight] of twin.contents()) {
        if (set.weightOf(set.lookupCell(entry)) !== weight) return false;
      }
      return true;
    });
  }

  /**
   * Returns an iterator of the entries without their weights, from the least weight to the
   * greatest.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * [...scores.keys()]; // => [ 'Bo', 'Ann' ]
   * ```
   */
  keys(): ArrayIterator<T> {
    const set = core(this);
    return set.inOrder(([key]) => set.keyOf(key) as T);
  }

  /**
   * Returns an iterator of the `[entry, weight]` pairs, from the least weight to the greatest. An
   * entry whose weight is raised during the loop comes again, so change weights through `range()`.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30], ['Bo', 12]]);
   * [...scores.entries()]; // => [ [ 'Bo', 12 ], [ 'Ann', 30 ] ]
   * ```
   */
  entries(): ArrayIterator<[T, W]> {
    return core(this).contents() as ArrayIterator<[T, W]>;
  }

  /**
   * Returns an iterator of the `[entry, weight]` pairs, as {@link entries} does.
   *
   * @example
   * ```ts
   * const scores = new PSortedSet([['Ann', 30]]);
   * for (const [name, score] of scores) console.log(name, score);
   * ```
   */
  [Symbol.iterator](): ArrayIterator<[T, W]> {
    return this.entries();
  }

  /** @internal Also keeps reactive frameworks from wrapping it. */
  get [Symbol.toStringTag](): string {
    return 'PSortedSet';
  }
}

function wrap<T, W extends number | bigint>(set: SortedSetCore): PSortedSet<T, W> {
  return new PSortedSet<T, W>(set as never);
}

function combine(
  set: SortedSetCore,
  method: 'union' | 'intersection',
  args: unknown[],
): SortedSetCore {
  const others = [...args];
  const aggregate = readCombine(method, isIterable(args.at(-1)) ? undefined : others.pop());
  const copies: SortedSetCore[] = [];
  const sideOf = (other: unknown) => {
    const twin = findCore(other);
    if (twin instanceof SortedSetCore && twin.setup.keys.identity === set.setup.keys.identity)
      return twin;
    copies.push(set.derive((copy) => fillInBatches(copy, SortedSetCore.rowsOf(set.setup, other))));
    return copies[copies.length - 1];
  };
  try {
    const operation = method === 'union' ? union : intersection;
    return set.derive((result) => operation(result, [set, ...others.map(sideOf)], aggregate));
  } finally {
    for (const copy of copies) copy.storage.dispose();
  }
}
