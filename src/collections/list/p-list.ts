import { checkFunction } from '../../check-options.js';
import { describe } from '../../describe.js';
import { ValueError } from '../../errors.js';
import { coreOf } from '../core.js';
import { deleteItemsWhere } from '../delete-where.js';
import type { Index, IndexOptions, KeyAt, PathOf } from '../indexes/index-types.js';
import { StoredIndex, type RowReader } from '../indexes/stored-index.js';
import { checkOneSource } from '../iterables.js';
import { modified } from '../modify.js';
import { checkInteger, clampIndex, resolveIndex } from '../numbers.js';
import { construct } from '../open-core.js';
import type { ListOptions, SortingStrategy } from '../options.js';
import { unpickle } from '../pickle.js';
import type { Pickled } from '../pickled.js';
import type { Synchronous } from '../synchronous-type.js';
import { checkSynchronous } from '../synchronous.js';
import { ArrayList } from './array-list.js';
import type { Slice, SortOptions } from './list-arguments.js';
import { ListCore } from './list-core.js';
import { createListProxy } from './list-proxy.js';
import { listEquals } from './list-equals.js';
import { itemsOf, ofLength, type Mapper } from './list-sources.js';
import { serveOtherReceivers } from './other-receivers.js';
import { appendRepeats, checkTimes } from './repeat.js';
import { deleteSlice, getSlice, setSlice } from './slices.js';
import { sortList } from './sort.js';

const core = coreOf<ListCore>;

/**
 * An `Array` that lives in SQLite, with the methods of Python's `list`. It has no holes, and items
 * are equal by value. Methods that make a new array, such as `map` and `slice`, make a plain one.
 *
 * @example
 * ```ts
 * const jobs = new PList<string>({ connection: 'app.db', tableName: 'jobs' });
 * jobs.push('resize', 'upload');
 * const next = jobs.shift();
 * ```
 */
export class PList<T = unknown> extends ArrayList<T> {
  /**
   * Given only options, opens the stored list or makes an empty one. Items, even none, replace what
   * was stored, and so does a length, with that many times `undefined`.
   */
  constructor(
    itemsOrOptions?: ListOptions<T> | Iterable<T> | number | null,
    options?: ListOptions<T>,
  );
  constructor(first?: unknown, second?: unknown) {
    super();
    const list =
      typeof first === 'number'
        ? ofLength(first, second)
        : construct(ListCore, 'list', first, second);
    return createListProxy(list, new.target.prototype) as this;
  }

  /** @internal */
  static get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  /** As `Array.from`, into a temporary list. */
  static from<T>(items: Iterable<T> | ArrayLike<T>): PList<T>;
  static from<T, U>(
    items: Iterable<T> | ArrayLike<T>,
    map: (item: T, index: number) => U,
    thisArg?: unknown,
  ): PList<U>;
  static from(items: unknown, map?: Mapper, thisArg?: unknown): PList {
    return new this(itemsOf(items, map, thisArg));
  }

  /** As `Array.fromAsync`, into a temporary list. */
  static fromAsync<T>(
    items: AsyncIterable<T> | Iterable<T | PromiseLike<T>> | ArrayLike<T | PromiseLike<T>>,
  ): Promise<PList<T>>;
  static fromAsync<T, U>(
    items: AsyncIterable<T> | Iterable<T> | ArrayLike<T>,
    map: (item: Awaited<T>, index: number) => U,
    thisArg?: unknown,
  ): Promise<PList<Awaited<U>>>;
  static async fromAsync(items: unknown, map?: Mapper, thisArg?: unknown): Promise<PList> {
    if (map !== undefined) checkFunction('fromAsync', map);
    const source = Symbol.asyncIterator in Object(items) ? items : itemsOf(items);
    const list = new this();
    for await (const item of source as AsyncIterable<never>) {
      list.push(map ? await map.call(thisArg, item, list.length) : item);
    }
    return list;
  }

  /** As `Array.of`, into a temporary list. */
  static of<T>(...items: T[]): PList<T> {
    return new this(items);
  }

  /** The same as `Array.isArray`. */
  static isArray(value: unknown): value is unknown[] {
    return Array.isArray(value);
  }

  /** Turns the result of `pickle()` back into a list. Pass any custom serializer again. */
  static unpickle<T = unknown>(pickled: Pickled, options?: ListOptions<T>): PList<T> {
    return wrap(unpickle(ListCore, 'list', pickled, options));
  }

  /** How `sort` trades time for memory. */
  get sortingStrategy(): SortingStrategy {
    return core(this).setup.sortingStrategy;
  }

  /** Adds one item at the end. */
  append(item: T): void;
  append(item: T, ...more: unknown[]): void {
    // As the callback of `forEach`, it is also given an index or a key, and the source.
    if (
      more.length > 0 &&
      !(more.length === 2 && Object(more[1]) === more[1]) &&
      typeof more[0] !== 'number'
    )
      throw oneItem('append');
    this.push(item);
  }

  /** Adds all of `items` at the end, or none of them. */
  extend(items: Iterable<T>): void;
  extend(items: Iterable<T>, ...more: unknown[]): void {
    checkOneSource('extend', more);
    core(this).extend(items);
  }

  /** Puts `item` before `index`, which counts from the end if negative and is clamped. */
  insert(index: number, item: T): void;
  insert(index: number, item: T, ...more: unknown[]): void {
    if (more.length > 0) throw oneItem('insert');
    checkInteger('The index of insert()', index);
    core(this).insert((length) => clampIndex(index, length), [item]);
  }

  /** Replaces an item. Negative counts from the end; out of range is a `RangeError`. */
  setAt(index: number, item: T): void {
    const list = core(this);
    const cell = list.setup.values.encode(item);
    list.backing.write((table) =>
      list.assign(table, resolveIndex('setAt', index, table.size), cell, item),
    );
  }

  /** Reads, changes and stores an item in one step. What `change` returns is stored and returned. */
  modify<R extends T>(index: number, change: ((item: T) => R) & Synchronous<R>): T;
  modify(index: number, change: (item: T) => T): T {
    checkSynchronous('modify', change);
    const list = core(this);
    return list.backing.transaction(() => {
      const at = resolveIndex('modify', index, list.size);
      const row = list.rowAt(at)!;
      const old = list.own(row, at) as T;
      return list.protect(old, () => {
        const item = modified(list.setup.values, old, row.value, change, list.backing.handle);
        const cell = list.setup.values.encode(item);
        list.backing.write((table) => {
          // `change` may have moved the item.
          const now =
            at < table.size && table.row(at).id === row.id ? at : table.locate(row, false);
          if (now < 0) throw new RangeError(`modify(): item ${index} was removed by the callback.`);
          table.replace(now, cell, item === old);
          list.keep(table, now, [item]);
        });
        return item;
      });
    });
  }

  /**
   * Removes and returns the item at `index`, by default the last. An empty list gives `undefined`;
   * otherwise an index out of range is a `RangeError`.
   */
  override pop(index?: number): T | undefined;
  override pop(...args: unknown[]): T | undefined {
    // Three arguments mean that it is the callback of `map` or `forEach`.
    const [index = -1] = args.length === 3 ? [] : args;
    return core(this).take((length) => resolveIndex('pop', index, length)) as T | undefined;
  }

  /** Removes the first item that equals `value`. Throws `ValueError` if there is none. */
  remove(value: T): void {
    const list = core(this);
    list.backing.update(({ size }) => {
      const index = found('remove', value, list.find(value, 0, size));
      list.backing.write((table) => table.remove(index, 1));
    });
  }

  /** Removes every item that `predicate` accepts, in one step, and returns how many there were. */
  deleteWhere<R>(predicate: ((item: T, index: number) => R) & Synchronous<R>): number {
    checkSynchronous('deleteWhere', predicate);
    return deleteItemsWhere(core(this), predicate as (item: unknown, index: number) => unknown);
  }

  /** Makes or opens a stored index on a property of the items, or on several. */
  indexBy<const Path extends PathOf<T> | readonly PathOf<T>[]>(
    path: Path,
    options?: IndexOptions,
  ): Index<KeyAt<T, Path>, T, number>;
  indexBy(path: unknown, options?: unknown): unknown {
    const list = core(this);
    const place: RowReader['place'] = ([position, id, value]) =>
      list.backing.read((table) => table.locate({ id: id as number, position, value }, false));
    return new StoredIndex(
      list,
      { place, value: (row) => list.get(place(row) as number) },
      path,
      options,
    );
  }

  /** Where `value` first is, from `start` up to `stop`. Throws `ValueError` if it is not there. */
  index(value: T, start = 0, stop = Infinity): number {
    checkInteger('The start of index()', start);
    checkInteger('The stop of index()', stop);
    const list = core(this);
    return list.backing.read(({ size }) =>
      found('index', value, list.find(value, clampIndex(start, size), clampIndex(stop, size))),
    );
  }

  /** How many items equal `value`. */
  count(value: T): number {
    return core(this).count(value);
  }

  /** Python's `list[start:stop:step]`, as a volatile list. */
  getSlice(slice: Slice): PList<T> {
    return wrap(getSlice(core(this), slice));
  }

  /** Python's `list[start:stop:step] = items`. With a step other than 1, the counts must match. */
  setSlice(slice: Slice, items: Iterable<T>): void {
    setSlice(core(this), slice, items);
  }

  /** Python's `del list[start:stop:step]`. */
  deleteSlice(slice: Slice): void {
    deleteSlice(core(this), slice);
  }

  /** A volatile copy. */
  copy(): PList<T> {
    return this.plus([]);
  }

  /** A volatile list of these items and then `items`, like Python's `+`. */
  plus<U = T>(items: Iterable<U>): PList<T | U>;
  plus(items: unknown, ...more: unknown[]): PList {
    checkOneSource('plus', more);
    return wrap(core(this).plus(items));
  }

  /** A volatile list of these items `times` over, like Python's `*`. */
  repeat(times: number): PList<T> {
    const list = core(this);
    return wrap(list.derive((result) => appendRepeats(result, list, checkTimes(list, times))));
  }

  /** Python's `*=`. */
  repeatInPlace(times: number): void {
    const list = core(this);
    list.backing.update(() => {
      if (checkTimes(list, times) === 0) list.resize(0);
      else appendRepeats(list, list, times - 1);
    });
  }

  /**
   * Sorts in place, stably, and changes nothing if it throws. With no argument or a compare
   * function this is JavaScript's sort. With `{ key, reverse }` it is Python's: `key` runs once
   * for each item, and keys that cannot be compared are a `TypeError`.
   */
  override sort(order?: ((a: T, b: T) => number) | SortOptions<T>): this {
    sortList(core(this), order);
    return this;
  }

  /** The items from last to first, read lazily. */
  reversed(): ArrayIterator<T> {
    const list = core(this);
    return list.scan((row, index) => list.itemOf(row, index) as T, list.size - 1, -1);
  }

  /** Whether `other` is an array or a PList with equal items in the same order. */
  equals(other: unknown): boolean {
    return listEquals(core(this), other);
  }
}

serveOtherReceivers(PList.prototype);

function wrap<T>(list: ListCore): PList<T> {
  return new PList<T>(list as never);
}

function oneItem(method: string): TypeError {
  return new TypeError(
    `${method}() takes one item, and the others would be lost. Use push() or splice().`,
  );
}

function found(method: string, value: unknown, index: number): number {
  if (index >= 0) return index;
  throw new ValueError(
    `${method}(): ${describe(value)} is not in the list. Check with includes().`,
  );
}
