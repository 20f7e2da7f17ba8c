import { checkFunction } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { ValueError } from '../../support/errors.js';
import { checkOneSource } from '../../support/iterables.js';
import { warnOnce } from '../../support/warn.js';
import { deleteItemsWhere } from '../base/delete-where.js';
import { unpickle } from '../base/pickle.js';
import { modified } from '../callbacks/modify.js';
import type { Synchronous } from '../callbacks/synchronous-type.js';
import { checkSynchronous } from '../callbacks/synchronous.js';
import { coreOf } from '../core/core.js';
import { construct } from '../core/open-core.js';
import type { Index, IndexOptions, KeyAt, PathOf } from '../indexes/index-types.js';
import { StoredIndex, type RowReader } from '../indexes/stored-index.js';
import { checkInteger, clampIndex, resolveIndex } from '../numbers.js';
import type { ListOptions, SortingStrategy } from '../options.js';
import type { Pickled } from '../pickled.js';
import { ArrayList } from './array-list.js';
import type { Slice, SortOptions } from './list-arguments.js';
import { ListCore } from './list-core.js';
import { listEquals } from './list-equals.js';
import { createListProxy } from './list-proxy.js';
import { itemsOf, ofLength, type Mapper } from './list-sources.js';
import { LIST } from './list-type.js';
import { serveOtherReceivers } from './other-receivers.js';
import { appendRepeats, checkTimes } from './repeat.js';
import { deleteSlice, getSlice, setSlice } from './slices.js';
import { sortList } from './sort.js';

const core = coreOf<ListCore>;

/**
 * A `PList` is an `Array` that is stored in SQLite, and that also has the methods of Python's
 * `list`. Each call that changes it is stored, whole or not at all, by the time it returns.
 *
 * Unlike an array it has no holes, its items are equal by value, and by default a read returns a
 * copy of the item. Methods that make a new array, such as `map` and `slice`, make a plain one.
 * Those that make a new list, such as `copy`, make a volatile one, which is not kept after this run
 * unless you set its `persist`.
 *
 * Any call can throw the errors below, so the methods do not repeat them.
 *
 * @throws {StorageError} when the database is closed, locked, read-only, full or damaged.
 * @throws {CodecError} when an item cannot be stored, or a stored one cannot be read back.
 * @throws {TypeError} when an argument is of the wrong type, or an option is unknown.
 * @example
 * ```ts
 * const jobs = new PList<string>({ connection: 'app.db', tableName: 'jobs' });
 * jobs.push('resize', 'upload');
 * jobs.shift(); // => 'resize'
 * ```
 */
export class PList<T = unknown> extends ArrayList<T> {
  /**
   * Opens a stored list, or makes it. With neither `connection` nor `tableName`, it is temporary.
   *
   * @param itemsOrOptions Options alone keep what is stored. Items replace it, even if there are
   *   none. A number replaces it with that many times `undefined`.
   * @param options The options, when items come first.
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @throws {TypeError} when the first argument is a string or an async iterable.
   * @throws {RangeError} when a number is given that is not a valid length.
   * @example
   * ```ts
   * const where = { connection: 'app.db', tableName: 'names' };
   * new PList(['Ann', 'Bo'], where); // replaces what was stored
   * new PList(where); // => PList(2) [ 'Ann', 'Bo' ]
   * ```
   */
  constructor(
    itemsOrOptions?: ListOptions<T> | Iterable<T> | number | null,
    options?: ListOptions<T>,
  );
  constructor(first?: unknown, second?: unknown) {
    super();
    const list =
      typeof first === 'number' ? ofLength(first, second) : construct(LIST, first, second);
    return createListProxy(list, new.target.prototype) as this;
  }

  /** @internal */
  static get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  /**
   * Makes a temporary list of the items, as `Array.from` makes an array.
   *
   * @example
   * ```ts
   * PList.from('abc'); // => PList(3) [ 'a', 'b', 'c' ]
   * ```
   */
  static from<T>(items: Iterable<T> | ArrayLike<T>): PList<T>;
  /**
   * Makes a temporary list of what `map` returns for each item, as `Array.from` makes an array.
   *
   * @example
   * ```ts
   * PList.from([1, 2], (n) => n * 10); // => PList(2) [ 10, 20 ]
   * ```
   */
  static from<T, U>(
    items: Iterable<T> | ArrayLike<T>,
    map: (item: T, index: number) => U,
    thisArg?: unknown,
  ): PList<U>;
  static from(items: unknown, map?: Mapper, thisArg?: unknown): PList {
    return new this(itemsOf(items, map, thisArg));
  }

  /**
   * Makes a temporary list of the awaited items, as `Array.fromAsync` makes an array.
   *
   * @example
   * ```ts
   * await PList.fromAsync([Promise.resolve(1), 2]); // => PList(2) [ 1, 2 ]
   * ```
   */
  static fromAsync<T>(
    items: AsyncIterable<T> | Iterable<T | PromiseLike<T>> | ArrayLike<T | PromiseLike<T>>,
  ): Promise<PList<T>>;
  /**
   * Makes a temporary list of what `map` resolves to for each item, as `Array.fromAsync` does.
   *
   * @example
   * ```ts
   * await PList.fromAsync([1, 2], async (n) => n * 10); // => PList(2) [ 10, 20 ]
   * ```
   */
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

  /**
   * Makes a temporary list of its arguments, as `Array.of` makes an array.
   *
   * @example
   * ```ts
   * PList.of('a', 'b'); // => PList(2) [ 'a', 'b' ]
   * ```
   */
  static of<T>(...items: T[]): PList<T> {
    return new this(items);
  }

  /** Does the same as `Array.isArray`, which is true for both an array and a `PList`. */
  static isArray(value: unknown): value is unknown[] {
    return Array.isArray(value);
  }

  /**
   * Turns the result of `pickle()` back into a list.
   *
   * @param options Give any custom serializer, `classes` or `superjson` again.
   * @throws {TypeError} when `pickled` did not come from a list.
   * @throws {StorageError} with the code `MISMATCH` when a custom serializer is missing, or the
   *   table that `pickled` points to is gone.
   * @example
   * ```ts
   * const pickled = new PList([1, 2]).pickle();
   * PList.unpickle<number>(pickled); // => PList(2) [ 1, 2 ]
   * ```
   */
  static unpickle<T = unknown>(pickled: Pickled, options?: ListOptions<T>): PList<T> {
    return wrap(unpickle(LIST, pickled, options));
  }

  /**
   * The option that says how `sort` trades time for memory.
   *
   * @example
   * ```ts
   * const list = new PList({ sortingStrategy: 'memorySaving' });
   * list.sortingStrategy; // => 'memorySaving'
   * ```
   */
  get sortingStrategy(): SortingStrategy {
    return core(this).setup.sortingStrategy;
  }

  /**
   * Adds one item at the end.
   *
   * @example
   * ```ts
   * const list = new PList(['a']);
   * list.append('b');
   * list; // => PList(2) [ 'a', 'b' ]
   * ```
   */
  append(item: T): void;
  append(item: T, ...more: unknown[]): void {
    // As the callback of `forEach`, it is also given an index or a key, and the source.
    if (
      more.length > 0 &&
      !(more.length === 2 && Object(more[1]) === more[1]) &&
      typeof more[0] !== 'number'
    )
      throw oneItem('append');
    // An iterator's `forEach` gives an index and no source, so this cannot be refused.
    if (more.length === 1)
      warnOnce(
        'append() stores one item, and has left out the number after it. For several, use push().',
      );
    this.push(item);
  }

  /**
   * Adds all of `items` at the end. If one of them cannot be stored, none is added.
   *
   * @example
   * ```ts
   * const list = new PList(['a']);
   * list.extend(['b', 'c']);
   * list; // => PList(3) [ 'a', 'b', 'c' ]
   * ```
   */
  extend(items: Iterable<T>): void;
  extend(items: Iterable<T>, ...more: unknown[]): void {
    checkOneSource('extend', more);
    core(this).extend(items);
  }

  /**
   * Puts `item` before the item at `index`.
   *
   * @param index A negative index counts from the end. One that is past an end is taken as that
   *   end.
   * @throws {RangeError} when `index` is not a whole number.
   * @example
   * ```ts
   * const list = new PList(['a', 'c']);
   * list.insert(1, 'b');
   * list; // => PList(3) [ 'a', 'b', 'c' ]
   * ```
   */
  insert(index: number, item: T): void;
  insert(index: number, item: T, ...more: unknown[]): void {
    if (more.length > 0) throw oneItem('insert');
    checkInteger('The index of insert()', index);
    core(this).insert((length) => clampIndex(index, length), [item]);
  }

  /**
   * Replaces the item at `index`.
   *
   * @param index A negative index counts from the end.
   * @throws {RangeError} when there is no item at `index`.
   * @example
   * ```ts
   * const list = new PList(['a', 'b']);
   * list.setAt(-1, 'z');
   * list; // => PList(2) [ 'a', 'z' ]
   * ```
   */
  setAt(index: number, item: T): void {
    const list = core(this);
    const cell = list.setup.values.encode(item);
    list.storage.write((table) =>
      list.assign(table, resolveIndex('setAt', index, table.size), cell, item),
    );
  }

  /**
   * Reads an item, changes it and stores it in one transaction, and returns the new item.
   *
   * @param index A negative index counts from the end.
   * @param change It is given the item, and returns what is to be stored.
   * @throws {RangeError} when there is no item at `index`, or `change` removes it.
   * @throws {TypeError} when `change` is async, returns nothing, or edits the item and returns only
   *   a part of it.
   * @example
   * ```ts
   * const counts = new PList([1, 2]);
   * counts.modify(0, (count) => count + 10); // => 11
   * ```
   */
  modify<R extends T>(index: number, change: ((item: T) => R) & Synchronous<R>): T;
  modify(index: number, change: (item: T) => T): T {
    checkSynchronous('modify', change);
    const list = core(this);
    return list.storage.transaction(() => {
      const at = resolveIndex('modify', index, list.size);
      const row = list.rowAt(at)!;
      const old = list.own(row, at) as T;
      return list.protect(old, () => {
        const item = modified(list.setup.values, old, row.value, change, list.storage.handle);
        const cell = list.setup.values.encode(item);
        list.storage.write((table) => {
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
   * Removes and returns an item, or returns `undefined` if the list is empty. Unlike an array's
   * `pop`, it can take an index.
   *
   * @param index The default is the last item. A negative index counts from the end.
   * @throws {RangeError} when the list has items, but none at `index`.
   * @example
   * ```ts
   * const list = new PList(['a', 'b', 'c']);
   * list.pop(); // => 'c'
   * list.pop(0); // => 'a'
   * ```
   */
  override pop(index?: number): T | undefined;
  override pop(...args: unknown[]): T | undefined {
    // Three arguments mean that it is the callback of `map` or `forEach`.
    const [index = -1] = args.length === 3 ? [] : args;
    return core(this).take((length) => resolveIndex('pop', index, length)) as T | undefined;
  }

  /**
   * Removes the first item that equals `value`.
   *
   * @throws {ValueError} when no item equals `value`.
   * @example
   * ```ts
   * const list = new PList(['a', 'b', 'a']);
   * list.remove('a');
   * list; // => PList(2) [ 'b', 'a' ]
   * ```
   */
  remove(value: T): void {
    const list = core(this);
    list.storage.update(({ size }) => {
      const index = found('remove', value, list.find(value, 0, size));
      list.storage.write((table) => table.remove(index, 1));
    });
  }

  /**
   * Removes every item that `predicate` accepts, in one transaction, and returns how many it
   * removed.
   *
   * @throws {TypeError} when `predicate` is async.
   * @throws {ValueError} when `predicate` adds or removes items.
   * @example
   * ```ts
   * const list = new PList([1, 2, 3, 4]);
   * list.deleteWhere((n) => n % 2 === 0); // => 2
   * list; // => PList(2) [ 1, 3 ]
   * ```
   */
  deleteWhere<R>(predicate: ((item: T, index: number) => R) & Synchronous<R>): number {
    checkSynchronous('deleteWhere', predicate);
    return deleteItemsWhere(core(this), predicate as (item: unknown, index: number) => unknown);
  }

  /**
   * Makes or opens a stored index, which finds items by a property without reading the whole list.
   *
   * @param path The name of a property, a path such as `'buyer.city'`, or an array of up to 8 of
   *   these.
   * @throws {TypeError} when the path cannot be indexed, the list has a custom serializer, or it is
   *   a result of `copy()` or the like that does not persist.
   * @throws {RangeError} when there are no paths, or more than 8.
   * @throws {ValueError} when the index is to be unique and two items have the same key. After
   *   that, a write that would give two items the same key throws it too.
   * @example
   * ```ts
   * const users = new PList([{ id: 7, name: 'Ann' }]);
   * users.indexBy('id').get(7); // => { id: 7, name: 'Ann' }
   * ```
   */
  indexBy<const Path extends PathOf<T> | readonly PathOf<T>[]>(
    path: Path,
    options?: IndexOptions,
  ): Index<KeyAt<T, Path>, T, number>;
  indexBy(path: unknown, options?: unknown): unknown {
    const list = core(this);
    const place: RowReader['place'] = ([position, id, value]) =>
      list.storage.read((table) => table.locate({ id: id as number, position, value }, false));
    return new StoredIndex(
      list,
      { place, value: (row) => list.get(place(row) as number) },
      path,
      options,
    );
  }

  /**
   * Returns the index of the first item that equals `value`.
   *
   * @param start The index to search from. The default is 0, and a negative one counts from the
   *   end.
   * @param stop The index to stop before. By default the search goes on to the end.
   * @throws {ValueError} when no item in that part of the list equals `value`.
   * @throws {RangeError} when `start` or `stop` is not a whole number.
   * @example
   * ```ts
   * const list = new PList(['a', 'b', 'a']);
   * list.index('a', 1); // => 2
   * ```
   */
  index(value: T, start = 0, stop = Infinity): number {
    checkInteger('The start of index()', start);
    checkInteger('The stop of index()', stop);
    const list = core(this);
    return list.storage.read(({ size }) =>
      found('index', value, list.find(value, clampIndex(start, size), clampIndex(stop, size))),
    );
  }

  /**
   * Returns how many items equal `value`.
   *
   * @example
   * ```ts
   * const list = new PList(['a', 'b', 'a']);
   * list.count('a'); // => 2
   * ```
   */
  count(value: T): number {
    return core(this).count(value);
  }

  /**
   * Returns a new volatile list of the items that `slice` picks, like Python's
   * `list[start:stop:step]`.
   *
   * @throws {ValueError} when the step is 0.
   * @throws {RangeError} when a part of the slice is not a whole number.
   * @example
   * ```ts
   * const list = new PList([0, 1, 2, 3, 4]);
   * list.getSlice({ start: 1, step: 2 }); // => PList(2) [ 1, 3 ]
   * ```
   */
  getSlice(slice: Slice): PList<T> {
    return wrap(getSlice(core(this), slice));
  }

  /**
   * Replaces the items that `slice` picks, like Python's `list[start:stop:step] = items`.
   *
   * @throws {ValueError} when the step is 0, or when it is not 1 and the number of `items` differs
   *   from the number that the slice picks.
   * @throws {RangeError} when a part of the slice is not a whole number.
   * @example
   * ```ts
   * const list = new PList(['a', 'b', 'c']);
   * list.setSlice({ stop: 2 }, ['z']);
   * list; // => PList(2) [ 'z', 'c' ]
   * ```
   */
  setSlice(slice: Slice, items: Iterable<T>): void {
    setSlice(core(this), slice, items);
  }

  /**
   * Removes the items that `slice` picks, like Python's `del list[start:stop:step]`.
   *
   * @throws {ValueError} when the step is 0.
   * @throws {RangeError} when a part of the slice is not a whole number.
   * @throws {TypeError} when the only bound is given as `undefined`, which would remove every item.
   * @example
   * ```ts
   * const list = new PList(['a', 'b', 'c']);
   * list.deleteSlice({ start: -2 });
   * list; // => PList(1) [ 'a' ]
   * ```
   */
  deleteSlice(slice: Slice): void {
    deleteSlice(core(this), slice);
  }

  /**
   * Returns a new volatile list with the same items.
   *
   * @example
   * ```ts
   * const list = new PList(['a']);
   * list.copy().push('b');
   * list; // => PList(1) [ 'a' ]
   * ```
   */
  copy(): PList<T> {
    return this.plus([]);
  }

  /**
   * Returns a new volatile list of these items followed by `items`, like Python's `+`.
   *
   * @example
   * ```ts
   * const list = new PList([1, 2]);
   * list.plus([3]); // => PList(3) [ 1, 2, 3 ]
   * ```
   */
  plus<U = T>(items: Iterable<U>): PList<T | U>;
  plus(items: unknown, ...more: unknown[]): PList {
    checkOneSource('plus', more);
    return wrap(core(this).plus(items));
  }

  /**
   * Returns a new volatile list of these items `times` over, like Python's `*`.
   *
   * @param times With 0 or less, the result is empty.
   * @throws {RangeError} when `times` is not a whole number, or the result would be too long for a
   *   list.
   * @example
   * ```ts
   * const list = new PList([1, 2]);
   * list.repeat(2); // => PList(4) [ 1, 2, 1, 2 ]
   * ```
   */
  repeat(times: number): PList<T> {
    const list = core(this);
    return wrap(list.derive((result) => appendRepeats(result, list, checkTimes(list, times))));
  }

  /**
   * Makes this list hold its items `times` over, like Python's `*=`.
   *
   * @param times With 0 or less, the list is emptied.
   * @throws {RangeError} when `times` is not a whole number, or the result would be too long for a
   *   list.
   * @example
   * ```ts
   * const list = new PList([0]);
   * list.repeatInPlace(3);
   * list; // => PList(3) [ 0, 0, 0 ]
   * ```
   */
  repeatInPlace(times: number): void {
    const list = core(this);
    list.storage.update(() => {
      if (checkTimes(list, times) === 0) list.resize(0);
      else appendRepeats(list, list, times - 1);
    });
  }

  /**
   * Sorts the list in place and returns it. Equal items keep their order, and a sort that throws
   * changes nothing. Unlike an array's `sort`, it also takes Python's options.
   *
   * @param order With a compare function or nothing, this is JavaScript's sort, which by default
   *   compares items as strings. With `{ key, reverse }`, `key` runs once for each item, and the
   *   keys are put in their natural order.
   * @throws {TypeError} when two keys cannot be compared, such as a number and a string.
   * @throws {ValueError} when `key` changes the list.
   * @example
   * ```ts
   * const words = new PList(['pear', 'fig', 'apple']);
   * words.sort(); // => PList(3) [ 'apple', 'fig', 'pear' ]
   * words.sort({ key: (word) => word.length }); // => PList(3) [ 'fig', 'pear', 'apple' ]
   * ```
   */
  override sort(order?: ((a: T, b: T) => number) | SortOptions<T>): this {
    sortList(core(this), order);
    return this;
  }

  /**
   * Returns an iterator that reads the items from the last to the first. The list is not changed.
   *
   * @example
   * ```ts
   * const list = new PList([1, 2, 3]);
   * [...list.reversed()]; // => [ 3, 2, 1 ]
   * ```
   */
  reversed(): ArrayIterator<T> {
    const list = core(this);
    return list.scan((row, index) => list.itemOf(row, index) as T, list.size - 1, -1);
  }

  /**
   * Returns whether `other` is an array or a `PList` with equal items in the same order.
   *
   * @example
   * ```ts
   * const points = new PList([{ x: 1 }]);
   * points.equals([{ x: 1 }]); // => true
   * ```
   */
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
