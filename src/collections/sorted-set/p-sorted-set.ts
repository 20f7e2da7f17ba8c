import { checkOptions, ofType } from '../../check-options.js';
import { Spool } from '../../connection/spool.js';
import { cellOfWeight } from '../../tables/ranked/weight-cell.js';
import { collectionBase } from '../collection-base.js';
import type { Collection } from '../collection.js';
import { attachCore, coreOf, findCore } from '../core.js';
import { deleteKeys } from '../dict/bulk.js';
import { exposeContents } from '../expose-contents.js';
import { checkOneSource, isIterable } from '../iterables.js';
import { construct } from '../open-core.js';
import type { SetOptions } from '../options.js';
import { unpickle } from '../pickle.js';
import type { Pickled } from '../pickled.js';
import { pour } from '../pour.js';
import { intersection, union } from './combine.js';
import type { CombineOptions, WeightRange } from './range-arguments.js';
import { incrementKey, rankedRows, removeRange, SortedSetCore } from './sorted-set-core.js';
import { readCombine, readRange, readRemoval, toWeight } from './weights.js';

/** Entries with their weights: a sorted set, a Map, or an array of pairs. */
export type WeightedEntries<T> = Iterable<readonly [entry: T, weight: number | bigint]>;

/** The options of a {@link PSortedSet}. `serializer` and `deserializer` are for its entries. */
export interface SortedSetOptions<T> extends Omit<SetOptions<T>, 'defaults' | 'onError'> {
  /** As for every collection, but neither `'live'` nor `'tracked'`. */
  reads?: 'copy' | 'frozen';
  /** The entries of a table that does not exist yet. */
  defaults?: WeightedEntries<T>;
}

const Base = collectionBase('Map', Object.prototype) as new <T, W>() => Collection & {
  /** The entries with their weights, in order. */
  toJSON(): [T, W][];
};

const core = coreOf<SortedSetCore>;

/**
 * A set in which each entry has a weight, and that is read in order of weight: a priority queue
 * or a leaderboard. Entries are equal by value. If weights may be integers that no number holds
 * exactly, which come back as bigints, give `number | bigint` as `W`.
 *
 * @example
 * ```ts
 * const scores = new PSortedSet<string>({ connection: 'game.db', tableName: 'scores' });
 * scores.increment('Ann', 30);
 * const topTen = scores.range({ ascending: false, count: 10 });
 * ```
 */
export class PSortedSet<T = unknown, W extends number | bigint = number> extends Base<T, W> {
  /** Opens the stored set, or makes an empty one. */
  constructor(options?: SortedSetOptions<T>);
  /** With `entries`, even empty, replaces what was stored. */
  constructor(entries: WeightedEntries<T> | null | undefined, options?: SortedSetOptions<T>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(SortedSetCore, 'sortedSet', first, second));
    exposeContents(this);
  }

  /** Turns the result of `pickle()` back into a sorted set. Pass any custom serializer again. */
  static unpickle<T = unknown, W extends number | bigint = number>(
    pickled: Pickled,
    options?: SortedSetOptions<T>,
  ): PSortedSet<T, W> {
    return wrap(unpickle(SortedSetCore, 'sortedSet', pickled, options));
  }

  /** The number of entries. */
  get size(): number {
    return core(this).size;
  }

  /** Adds an entry, or gives it this weight if it is there. */
  add(entry: T, weight: number | bigint = 0): this {
    const { backing, setup } = core(this);
    const [key, checked] = [setup.keys.encode(entry), toWeight(weight)];
    backing.write((table) => table.put(key, cellOfWeight(checked)));
    return this;
  }

  /** Adds all of these, or none. */
  addMany(entries: WeightedEntries<T>): this;
  addMany(entries: unknown, ...more: unknown[]): this {
    checkOneSource('addMany', more);
    const set = core(this);
    set.backing.checkWritable();
    Spool.with(SortedSetCore.rowsOf(set.setup, entries), (rows) => set.fill(rows));
    return this;
  }

  /** The weight of an entry, or `undefined` if it is not there. */
  weight(entry: T): W | undefined {
    const set = core(this);
    return set.weightOf(set.lookupCell(entry)) as W | undefined;
  }

  /** How many entries come before this one, or `undefined` if it is not there. */
  rank(entry: T, options?: Pick<WeightRange, 'ascending'>): number | undefined {
    const set = core(this);
    const { ascending } = checkOptions<WeightRange>('rank()', options, {
      ascending: ofType('boolean'),
    });
    const key = set.lookupCell(entry);
    return set.backing.read((table) => {
      const weight = set.weightOf(key);
      return weight === undefined
        ? weight
        : table.countBefore([key!, cellOfWeight(weight)], ascending === false);
    });
  }

  has(entry: T): boolean {
    return core(this).has(entry);
  }

  /** Removes an entry, and returns whether it was there. */
  delete(entry: T): boolean {
    return core(this).delete(entry);
  }

  /** Removes these entries in one step, and returns how many were there. */
  deleteMany(entries: Iterable<T>): number;
  deleteMany(entries: Iterable<T>, ...more: unknown[]): number {
    checkOneSource('deleteMany', more);
    return deleteKeys(core(this), entries);
  }

  /** Removes the entries of a range, and returns how many there were. */
  deleteRange(range?: WeightRange): number;
  deleteRange(...args: [WeightRange?]): number {
    if (args.length > 0 && (args[0] ?? undefined) === undefined) {
      throw new TypeError(
        `deleteRange() needs a range, not ${args[0]}. To remove every entry, use clear().`,
      );
    }
    const request = readRemoval('deleteRange', args[0]);
    return core(this).backing.write((table) => removeRange(table, request));
  }

  /** Adds to the weight of an entry, which starts from 0, and returns the new weight. */
  increment(entry: T, by: number | bigint = 1): W {
    const { backing, setup } = core(this);
    const [key, checked] = [setup.keys.encode(entry), toWeight(by)];
    return backing.write((table) => incrementKey(table, key, checked)) as W;
  }

  /** The entries of a range, with their weights. */
  range(range?: WeightRange): [T, W][] {
    return core(this).range(readRange(range)) as [T, W][];
  }

  /** The entry with the least weight, of all or between two weights. */
  first(bounds?: Pick<WeightRange, 'min' | 'max'>): [T, W] | undefined {
    return core(this).range({ ...readRange(bounds), limit: 1 })[0] as [T, W];
  }

  /** The entry with the greatest weight, of all or between two weights. */
  last(bounds?: Pick<WeightRange, 'min' | 'max'>): [T, W] | undefined {
    const request = { ...readRange(bounds), limit: 1, backwards: true };
    return core(this).range(request)[0] as [T, W];
  }

  /** Removes and returns the entries of a range, in one step. Its `count` is 1 unless given. */
  pop(range?: WeightRange): [T, W][] {
    const set = core(this);
    const request = readRemoval('pop', range, 1);
    return set.backing.write((table) => {
      const rows = [...rankedRows(table, request)];
      const pairs = rows.map((row) => set.pairOf(row) as [T, W]);
      for (const [key] of rows) table.remove(key);
      return pairs;
    });
  }

  /** A volatile set of the entries that are here or in any of the others. Options come last. */
  union(
    ...others: WeightedEntries<T>[] | [...WeightedEntries<T>[], CombineOptions]
  ): PSortedSet<T, W> {
    return wrap(combine(core(this), 'union', others));
  }

  /** A volatile set of the entries that are here and in all the others. Options come last. */
  intersection(
    ...others: WeightedEntries<T>[] | [...WeightedEntries<T>[], CombineOptions]
  ): PSortedSet<T, W> {
    return wrap(combine(core(this), 'intersection', others));
  }

  /** A volatile copy. */
  copy(): PSortedSet<T, W> {
    const set = core(this);
    return wrap(set.derive((result) => pour(result, set.rows())));
  }

  /** Whether `other` is a sorted set with equal entries and weights. */
  equals(other: unknown): boolean {
    const set = core(this);
    const twin = findCore(other);
    return set.backing.read(({ size }) => {
      if (!(twin instanceof SortedSetCore) || twin.size !== size) return false;
      for (const [entry, weight] of twin.contents()) {
        if (set.weightOf(set.lookupCell(entry)) !== weight) return false;
      }
      return true;
    });
  }

  /** The entries alone, in order. */
  keys(): ArrayIterator<T> {
    const set = core(this);
    return set.inOrder(([key]) => set.keyOf(key) as T);
  }

  /** The entries with their weights, in order. One whose weight is raised meanwhile comes again. */
  entries(): ArrayIterator<[T, W]> {
    return core(this).contents() as ArrayIterator<[T, W]>;
  }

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
    copies.push(set.derive((copy) => pour(copy, SortedSetCore.rowsOf(set.setup, other))));
    return copies[copies.length - 1];
  };
  try {
    const operation = method === 'union' ? union : intersection;
    return set.derive((result) => operation(result, [set, ...others.map(sideOf)], aggregate));
  } finally {
    for (const copy of copies) copy.backing.dispose();
  }
}
