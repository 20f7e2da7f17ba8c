import type { KeyCell } from '../../model/cell.js';
import { checkFunction } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { KeyError } from '../../support/errors.js';
import { checkIterable, checkOneSource, concat, mapLazily } from '../../support/iterables.js';
import { keepName } from '../../support/symbols.js';
import { collectionBase } from '../base/collection-base.js';
import { deleteKeyedWhere } from '../base/delete-where.js';
import { exposeContents } from '../base/expose-contents.js';
import { unpickle } from '../base/pickle.js';
import { modified } from '../callbacks/modify.js';
import type { Synchronous } from '../callbacks/synchronous-type.js';
import { checkComputed, checkSynchronous } from '../callbacks/synchronous.js';
import type { Collection, Serializers } from '../collection.js';
import { attachCore, coreOf } from '../core/core.js';
import { DONE } from '../core/iterator.js';
import { construct } from '../core/open-core.js';
import type { Index, IndexOptions, KeyAt, KeyRange, PathOf } from '../indexes/index-types.js';
import { StoredIndex, type RowReader } from '../indexes/stored-index.js';
import type { SortOptions } from '../list/list-arguments.js';
import { clampIndex, toInteger } from '../numbers.js';
import type { Deserializer, DictOptions, DictSource, ObjectOf, Serializer } from '../options.js';
import type { Pickled } from '../pickled.js';
import { deleteKeys, deleteValues, dictEquals, groupsOf } from './bulk.js';
import { DictCore, entriesOf } from './dict-core.js';
import { DICT } from './dict-type.js';
import { keyRange } from './key-range.js';
import { insertEntry, moveKey, reverseDict, sortDict } from './reorder.js';
import type { DictView, SetView } from './view-types.js';
import { EntriesView, KeysView, ValuesView } from './views.js';

const Base = collectionBase('Map') as new <K, V>() => Collection &
  Serializers<V> & {
    /**
     * Returns the entries as a plain array of pairs, which is what `JSON.stringify` writes.
     *
     * @example
     * ```ts
     * const stock = PDict.fromObject({ tea: 2 });
     * stock.toJSON(); // => [ [ 'tea', 2 ] ]
     * ```
     */
    toJSON(): [K, V][];
  };
/** It also refuses a wrong receiver, for which alone some methods call it. */
const core = (dict: object) => coreOf<DictCore>(dict, 'entries');
const TAG = 'Map Iterator';

/**
 * A `PDict` is a `Map` that is stored in SQLite, and that also has the methods of Python's `dict`.
 * Each call that changes it is stored, whole or not at all, by the time it returns.
 *
 * Unlike those of a `Map`, its keys are equal by value, and by default a read returns a copy of the
 * value. Methods that make a new dict, such as `merge`, make a volatile one, which is not kept
 * after this run unless you set its `persist`.
 *
 * Any call can throw the errors below, so the methods do not repeat them.
 *
 * @throws {StorageError} when the database is closed, locked, read-only, full or damaged.
 * @throws {CodecError} when a key or a value cannot be stored, or a stored one cannot be read back.
 * @throws {TypeError} when an argument is of the wrong type, or an option is unknown.
 * @example
 * ```ts
 * const ages = new PDict<string, number>({ connection: 'app.db', tableName: 'ages' });
 * ages.set('Ann', 41); // stored when this returns
 * ages.get('Ann'); // => 41
 * ```
 */
export class PDict<K = unknown, V = unknown> extends Base<K, V> implements Map<K, V> {
  /**
   * Opens a stored dict, or makes it. With neither `connection` nor `tableName`, it is temporary.
   *
   * @param entriesOrOptions Options alone keep what is stored. Entries replace it, even if there
   *   are none. For the properties of an object, use {@link PDict.fromObject}.
   * @param options The options, when entries come first.
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @throws {TypeError} when the first argument is a string, or an entry is not a pair.
   * @example
   * ```ts
   * const where = { connection: 'app.db', tableName: 'ages' };
   * new PDict([['Ann', 41]], where); // replaces what was stored
   * new PDict(where); // => PDict(1) { 'Ann' => 41 }
   * ```
   */
  constructor(
    entriesOrOptions?: DictOptions<K, V> | Iterable<readonly [K, V]> | null,
    options?: DictOptions<K, V>,
  );
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(DICT, first, second));
    exposeContents(this);
  }

  /**
   * Makes a dict of an object's own enumerable properties.
   *
   * @param options If they name a stored table, its contents are replaced.
   * @example
   * ```ts
   * PDict.fromObject({ tea: 2, jam: 1 }); // => PDict(2) { 'tea' => 2, 'jam' => 1 }
   * ```
   */
  static fromObject<V>(
    object: Readonly<Record<string, V>>,
    options?: DictOptions<string, V>,
  ): PDict<string, V>;
  /**
   * Makes a dict of an object's own enumerable properties. This form is for an object whose type is
   * an interface.
   *
   * @param options If they name a stored table, its contents are replaced.
   * @example
   * ```ts
   * interface Size { width: number }
   * const size: Size = { width: 800 };
   * PDict.fromObject(size); // => PDict(1) { 'width' => 800 }
   * ```
   */
  static fromObject<O extends object>(
    object: O,
    options?: DictOptions<string, O[keyof O]>,
  ): PDict<string, O[keyof O]>;
  static fromObject(object: object, options?: object): PDict<string, unknown> {
    return new PDict(entriesOf(object) as Iterable<[string, unknown]>, options);
  }

  /**
   * Makes a dict that gives every key the same value.
   *
   * @param options If they name a stored table, its contents are replaced.
   * @example
   * ```ts
   * PDict.fromKeys(['tea', 'jam'], 0); // => PDict(2) { 'tea' => 0, 'jam' => 0 }
   * ```
   */
  static fromKeys<K, V>(keys: Iterable<K>, value: V, options?: DictOptions<K, V>): PDict<K, V> {
    checkIterable('The keys of fromKeys()', keys);
    return new PDict(
      mapLazily(keys, (key) => [key, value] as const),
      options,
    );
  }

  /**
   * Makes a dict of the items, grouped by their keys. Unlike `Map.groupBy`, it compares keys by
   * value. The groups are collected in memory first.
   *
   * @param keyOf It returns the key of the group that an item belongs to.
   * @param options If they name a stored table, its contents are replaced.
   * @example
   * ```ts
   * const byLength = PDict.groupBy(['tea', 'milk', 'jam'], (word) => word.length);
   * byLength.get(3); // => [ 'tea', 'jam' ]
   * ```
   */
  static groupBy<K, T>(
    items: Iterable<T>,
    keyOf: (item: T, index: number) => K,
    options?: DictOptions<K, T[]>,
  ): PDict<K, T[]> {
    return new PDict(groupsOf(items, keyOf, options), options);
  }

  /**
   * Turns the result of `pickle()` back into a dict.
   *
   * @param options Give any custom serializers, `classes` or `superjson` again.
   * @throws {TypeError} when `pickled` did not come from a dict.
   * @throws {StorageError} with the code `MISMATCH` when a custom serializer is missing, or the
   *   table that `pickled` points to is gone.
   * @example
   * ```ts
   * const pickled = PDict.fromObject({ tea: 2 }).pickle();
   * PDict.unpickle<string, number>(pickled); // => PDict(1) { 'tea' => 2 }
   * ```
   */
  static unpickle<K = unknown, V = unknown>(
    pickled: Pickled,
    options?: DictOptions<K, V>,
  ): PDict<K, V> {
    return wrap(unpickle(DICT, pickled, options));
  }

  declare readonly [Symbol.toStringTag]: string;

  /** The number of entries. */
  get size(): number {
    return core(this).size;
  }

  /**
   * The serializer that was given for keys, or `undefined` if the default one is used.
   *
   * @example
   * ```ts
   * const dict = new PDict({ keySerializer: JSON.stringify, keyDeserializer: JSON.parse });
   * dict.keySerializer?.([1, 2]); // => '[1,2]'
   * ```
   */
  get keySerializer(): Serializers<K>['serializer'] {
    return core(this).setup.keyPair?.serialize as Serializer<K> | undefined;
  }

  /**
   * The deserializer that was given for keys, or `undefined` if the default one is used.
   *
   * @example
   * ```ts
   * const dict = new PDict({ keySerializer: JSON.stringify, keyDeserializer: JSON.parse });
   * dict.keyDeserializer === JSON.parse; // => true
   * ```
   */
  get keyDeserializer(): Deserializer<K> | undefined {
    return core(this).setup.keyPair?.deserialize as Deserializer<K> | undefined;
  }

  /**
   * Returns whether a key equals `key`. Unlike a `Map`, it compares objects by value.
   *
   * @example
   * ```ts
   * const board = new PDict([[{ x: 1, y: 2 }, 'rook']]);
   * board.has({ x: 1, y: 2 }); // => true
   * ```
   */
  has(key: K): boolean {
    return core(this).has(key);
  }

  /**
   * Returns the value of `key`, or `undefined` if it is not there. Unlike a `Map`, it compares keys
   * by value, and returns a copy unless the option `reads` says otherwise.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.get('tea'); // => 2
   * ```
   */
  get(key: K): V | undefined;
  /**
   * Returns the value of `key` when it is used as the callback of an array method. The index that
   * such a method passes is not taken for a fallback.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * ['tea', 'jam'].map(stock.get, stock); // => [ 2, undefined ]
   * ```
   */
  get(key: K, index: number, keys: readonly K[]): V | undefined;
  /**
   * Returns the value of `key`, or `fallback` if it is not there. The fallback is not stored.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.get('jam', 0); // => 0
   * ```
   */
  get<F = V>(key: K, fallback: F): V | F;
  get(key: K, ...rest: unknown[]): unknown {
    const dict = core(this);
    return dict.get(dict.lookupCell(key), rest.length === 1 ? rest[0] : undefined);
  }

  /**
   * Stores `value` under `key`, and returns the dict. A key that is already there keeps its place
   * in the order. Unlike a `Map`, it stores a copy unless the dict has `reads: 'tracked'`.
   *
   * @example
   * ```ts
   * const stock = new PDict<string, number>();
   * stock.set('tea', 2); // => PDict(1) { 'tea' => 2 }
   * ```
   */
  set(key: K, value: V): this {
    const dict = core(this);
    dict.set(dict.setup.keys.encode(key), value);
    return this;
  }

  /**
   * Removes the entry of `key`, and returns whether there was one. Unlike a `Map`, it compares keys
   * by value.
   *
   * @example
   * ```ts
   * const board = new PDict([[{ x: 1, y: 2 }, 'rook']]);
   * board.delete({ x: 1, y: 2 }); // => true
   * ```
   */
  delete(key: K): boolean {
    return core(this).delete(key);
  }

  /**
   * Returns the value of `key`, after storing `value` if the key is not there. By default the
   * result is a copy. Under `persistent()` it is the object itself, as in a `Map`, so keys that are
   * given one object share it.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.getOrInsert('tea', 0); // => 2
   * stock.getOrInsert('jam', 0); // => 0
   * ```
   */
  getOrInsert(key: K, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  /**
   * Returns the value of `key`, after storing what `compute` returns if the key is not there.
   * Unlike a `Map`, it returns a copy unless the option `reads` says otherwise.
   *
   * @throws {TypeError} when `compute` returns a promise or a generator.
   * @example
   * ```ts
   * const lengths = new PDict<string, number>();
   * lengths.getOrInsertComputed('tea', (word) => word.length); // => 3
   * ```
   */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    checkFunction('getOrInsertComputed', compute);
    const dict = core(this);
    const cell = dict.setup.keys.encode(key);
    const found = dict.get(cell, DONE);
    if (found !== DONE) return found as V;
    return dict.storage.update(() => {
      // Another process may have got in between.
      if (!dict.hasCell(cell)) dict.set(cell, checkComputed(compute(key === 0 ? (0 as K) : key)));
      return dict.get(cell);
    }) as V;
  }

  /**
   * Returns the value of `key`, after storing `value` if the key is not there. This is Python's
   * name for {@link getOrInsert}.
   *
   * @example
   * ```ts
   * const stock = new PDict<string, number>();
   * stock.setDefault('tea', 0); // => 0
   * ```
   */
  setDefault(key: K, value: V): V {
    return this.getOrInsert(key, value);
  }

  /**
   * Reads a value, changes it and stores it in one transaction, and returns the new value.
   *
   * @param change It is given the value, or `undefined` if the key is not there, and returns what
   *   is to be stored.
   * @throws {TypeError} when `change` is async, returns nothing, or edits the value and returns
   *   only a part of it.
   * @example
   * ```ts
   * const visits = new PDict<string, number>();
   * visits.modify('/about', (count = 0) => count + 1); // => 1
   * ```
   */
  modify<R extends V>(key: K, change: ((value: V | undefined) => R) & Synchronous<R>): V;
  /**
   * Reads a value, changes it and stores it in one transaction, and returns the new value.
   *
   * @param change It is given the value, and returns what is to be stored.
   * @param fallback If the key is not there, `change` is given a copy of this.
   * @throws {TypeError} when `change` is async, returns nothing, or edits the value and returns
   *   only a part of it.
   * @example
   * ```ts
   * const tags = new PDict<string, string[]>();
   * tags.modify('Ann', (old) => [...old, 'admin'], []); // => [ 'admin' ]
   * ```
   */
  modify<R extends V>(key: K, change: ((value: V) => R) & Synchronous<R>, fallback: V): V;
  modify(key: K, change: (value: V) => V, fallback?: V): V {
    checkSynchronous('modify', change);
    const dict = core(this);
    const {
      storage,
      setup: { keys, values },
    } = dict;
    const cell = keys.encode(key);
    return storage.transaction(() => {
      const stored = dict.cellAt(cell);
      const first =
        stored === undefined && fallback !== undefined ? values.encode(fallback) : stored;
      const old = (
        stored !== undefined
          ? dict.own(cell, stored)
          : first === undefined
            ? undefined
            : values.decode(first)
      ) as V;
      return dict.protect(old, () => {
        const value = modified(values, old, first, change, storage.handle);
        dict.set(cell, value, stored !== undefined && value === old);
        return value;
      });
    });
  }

  /**
   * Removes `key` and returns its value.
   *
   * @throws {KeyError} when the key is not there.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.pop('tea'); // => 2
   * ```
   */
  pop(key: K): V;
  /**
   * Removes `key` and returns its value, or returns `fallback` if the key is not there.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.pop('jam', 0); // => 0
   * ```
   */
  pop<F = V>(key: K, fallback: F): V | F;
  pop(key: K, ...fallback: unknown[]): unknown {
    const dict = core(this);
    const cell = dict.lookupCell(key);
    return dict.storage.write((table) => {
      const stored = cell === undefined ? undefined : table.get(cell);
      if (stored === undefined) {
        if (fallback.length > 0) return fallback[0];
        throw new KeyError(`pop(): ${describe(key)} is not a key. Pass a fallback to allow that.`);
      }
      const value = dict.present(dict.own(cell!, stored));
      table.remove(cell!);
      return value;
    });
  }

  /**
   * Removes and returns the last entry, which is the newest unless the dict has been reordered.
   *
   * @throws {KeyError} when the dict is empty.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.popItem(); // => [ 'jam', 1 ]
   * ```
   */
  popItem(): [K, V] {
    const dict = core(this);
    const entry = dict.takeNewest(([, key, value]) => [
      dict.keyOf(key),
      dict.present(dict.own(key, value)),
    ]);
    if (entry === DONE) throw new KeyError('popItem(): the dict is empty. Check its size first.');
    return entry as [K, V];
  }

  /**
   * Stores all the entries of `source`. If one of them cannot be stored, none is.
   *
   * @param source A `Map`, an iterable of pairs, or an object whose properties are the entries.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.update({ tea: 5, jam: 1 });
   * stock; // => PDict(2) { 'tea' => 5, 'jam' => 1 }
   * ```
   */
  update<O extends ObjectOf<K, V, O>>(source: DictSource<K, V> | O): void;
  /**
   * Stores the entries of each source in turn. If one of them cannot be stored, none is.
   *
   * @param sources Each is a `Map`, an iterable of pairs, or an object whose properties are the
   *   entries.
   * @example
   * ```ts
   * const stock = new PDict<string, number>();
   * stock.update({ tea: 2 }, new Map([['tea', 5]]));
   * stock; // => PDict(1) { 'tea' => 5 }
   * ```
   */
  update<O extends ObjectOf<K, V, O>>(...sources: (DictSource<K, V> | O)[]): void;
  update(...sources: unknown[]): void {
    core(this).extend(joined(sources));
  }

  /**
   * Returns a new volatile dict of these entries and those of `other`, like Python's `|`. A key
   * that is in both gets the value from `other`.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.merge({ jam: 1 }); // => PDict(2) { 'tea' => 2, 'jam' => 1 }
   * ```
   */
  merge<O extends ObjectOf<K, V, O>>(other: DictSource<K, V> | O): PDict<K, V>;
  /**
   * Returns a new volatile dict of these entries and those of all the others. A key that is in
   * several gets the last of its values.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.merge({ tea: 3 }, { tea: 4 }); // => PDict(1) { 'tea' => 4 }
   * ```
   */
  merge<O extends ObjectOf<K, V, O>>(...others: (DictSource<K, V> | O)[]): PDict<K, V>;
  merge(...others: unknown[]): PDict<K, V> {
    return wrap(core(this).plus(joined(others)));
  }

  /**
   * Returns a new volatile dict with the same entries.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.copy().set('tea', 5);
   * stock.get('tea'); // => 2
   * ```
   */
  copy(): PDict<K, V> {
    return this.merge([]);
  }

  /**
   * Returns whether `other` is a `Map` or a `PDict` with equal entries, in any order.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.equals(new Map([['tea', 2]])); // => true
   * ```
   */
  equals(other: unknown): boolean {
    return dictEquals(core(this), other);
  }

  /**
   * Returns the value of each key, with `undefined` for a key that is not there.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.getMany(['tea', 'jam']); // => [ 2, undefined ]
   * ```
   */
  getMany(keys: Iterable<K>): (V | undefined)[];
  getMany(keys: Iterable<K>, ...more: unknown[]): (V | undefined)[] {
    checkOneSource('getMany', more);
    checkIterable('The keys of getMany()', keys);
    const dict = core(this);
    const cells = Array.from(keys, (key) => dict.lookupCell(key));
    return dict.storage.read(() => cells.map((cell) => dict.get(cell) as V | undefined));
  }

  /**
   * Removes these keys in one transaction, and returns how many of them were there.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.deleteMany(['tea', 'milk']); // => 1
   * ```
   */
  deleteMany(keys: Iterable<K>): number;
  deleteMany(keys: Iterable<K>, ...more: unknown[]): number {
    checkOneSource('deleteMany', more);
    return deleteKeys(core(this), keys);
  }

  /**
   * Removes every entry whose value equals one of `values`, and returns how many it removed.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 0, milk: 0 });
   * stock.deleteValues([0]); // => 2
   * ```
   */
  deleteValues(values: Iterable<V>): number;
  deleteValues(values: Iterable<V>, ...more: unknown[]): number {
    checkOneSource('deleteValues', more);
    return deleteValues(core(this), values);
  }

  /**
   * Removes every entry that `predicate` accepts, in one transaction, and returns how many it
   * removed.
   *
   * @param predicate It is given the value first, and then the key.
   * @throws {TypeError} when `predicate` is async.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 0 });
   * stock.deleteWhere((count) => count === 0); // => 1
   * ```
   */
  deleteWhere<R>(predicate: ((value: V, key: K) => R) & Synchronous<R>): number {
    checkSynchronous('deleteWhere', predicate);
    const dict = core(this);
    return deleteKeyedWhere(dict, (row) => {
      const [key, value] = dict.entryOf(row) as [K, V];
      return predicate(value, key);
    });
  }

  /**
   * Returns an iterator of entries in the order of their keys, which needs no index. It passes over
   * keys that are neither strings nor finite numbers.
   *
   * @param range By default, all such entries are given, from the least key to the greatest.
   * @throws {TypeError} when a bound is neither a string nor a number, or the keys have a custom
   *   serializer.
   * @throws {RangeError} when `start` or `count` is negative or not a whole number.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ toast: 4, jam: 1, tea: 2 });
   * [...stock.range({ prefix: 't' })]; // => [ [ 'tea', 2 ], [ 'toast', 4 ] ]
   * ```
   */
  range(
    range?: KeyRange<
      unknown extends K
        ? string | number
        : K extends string
          ? string
          : K extends number
            ? number
            : never
    >,
  ): ArrayIterator<[K, V]> {
    return keyRange(core(this), range) as ArrayIterator<[K, V]>;
  }

  /**
   * Makes or opens a stored index, which finds values by a property without reading the whole dict.
   *
   * @param path The name of a property, a path such as `'buyer.city'`, or an array of up to 8 of
   *   these.
   * @throws {TypeError} when the path cannot be indexed, the dict has a custom serializer, or it is
   *   a result of `copy()` or the like that does not persist.
   * @throws {RangeError} when there are no paths, or more than 8.
   * @throws {ValueError} when the index is to be unique and two values have the same key in it.
   *   After that, a write that would give two values the same key throws it too.
   * @example
   * ```ts
   * const users = new PDict([[7, { email: 'ann@example.com' }]]);
   * const byEmail = users.indexBy('email', { unique: true });
   * [...byEmail.keys('ann@example.com')]; // => [ 7 ]
   * ```
   */
  indexBy<const Path extends PathOf<V> | readonly PathOf<V>[]>(
    path: Path,
    options?: IndexOptions,
  ): Index<KeyAt<V, Path>, V, K>;
  indexBy(path: unknown, options?: unknown): unknown {
    const dict = core(this);
    const reader: RowReader = {
      place: ([, key]) => dict.keyOf(key as KeyCell),
      value: ([id, key, cell]) => dict.readValue(id, key as KeyCell, cell),
    };
    return new StoredIndex(dict, reader, path, options);
  }

  /**
   * Returns the entry at a position in the order, or `undefined` if there is none.
   *
   * @param index A negative index counts from the end.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.at(-1); // => [ 'jam', 1 ]
   * ```
   */
  at(index: number): [K, V] | undefined {
    const start = toInteger(index);
    return core(this).storage.read(({ size }) =>
      start < -size ? undefined : this.slice(start, start + 1 || size)[0],
    );
  }

  /**
   * Returns an array of the entries between two positions. A negative position counts from the end.
   *
   * @param start The position of the first entry. The default is 0.
   * @param end The position to stop before. By default the slice goes on to the end.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1, milk: 3 });
   * stock.slice(1, 2); // => [ [ 'jam', 1 ] ]
   * ```
   */
  slice(start?: number, end?: number): [K, V][] {
    const dict = core(this);
    return dict.storage.read((table) => {
      const first = clampIndex(start, table.size);
      const count = clampIndex(end, table.size, table.size) - first;
      if (count <= 0) return [];
      const from = table.idAt(first) - 1;
      const entries = dict.scan(TAG, { from, values: true }, (row) => dict.entryOf(row) as [K, V]);
      return Array.from({ length: count }, () => entries.next().value!);
    });
  }

  /**
   * Stores `value` under `key`, at a position in the order. A key that is already there is moved.
   *
   * @param index A negative index counts from the end. One that is past an end is taken as that
   *   end.
   * @throws {RangeError} when `index` is not a whole number.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * stock.insert(0, 'jam', 1);
   * stock; // => PDict(2) { 'jam' => 1, 'tea' => 2 }
   * ```
   */
  insert(index: number, key: K, value: V): void {
    insertEntry(core(this), index, key, value);
  }

  /**
   * Makes `key` the first in the order.
   *
   * @throws {KeyError} when the key is not there.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.moveToStart('jam');
   * [...stock.keys()]; // => [ 'jam', 'tea' ]
   * ```
   */
  moveToStart(key: K): void {
    moveKey(core(this), key, 'moveToStart');
  }

  /**
   * Makes `key` the last in the order.
   *
   * @throws {KeyError} when the key is not there.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.moveToEnd('tea');
   * [...stock.keys()]; // => [ 'jam', 'tea' ]
   * ```
   */
  moveToEnd(key: K): void {
    moveKey(core(this), key, 'moveToEnd');
  }

  /**
   * Sorts the entries in place and returns the dict. Entries that compare as equal keep their
   * order, and a sort that throws changes nothing.
   *
   * @param order A compare function or `{ key, reverse }`, whose functions are given `[key, value]`
   *   pairs. By default the entries are put in the natural order of their keys.
   * @throws {TypeError} when two keys cannot be compared, such as a number and a string.
   * @throws {ValueError} when `key` changes the dict.
   * @example
   * ```ts
   * const scores = PDict.fromObject({ Ann: 3, Bo: 5 });
   * scores.sort({ key: ([, score]) => score, reverse: true });
   * [...scores.keys()]; // => [ 'Bo', 'Ann' ]
   * ```
   */
  sort(order?: ((a: [K, V], b: [K, V]) => number) | SortOptions<[K, V]>): this {
    sortDict(core(this), order);
    return this;
  }

  /**
   * Reverses the order of the entries in place, and returns the dict.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.reverse(); // => PDict(2) { 'jam' => 1, 'tea' => 2 }
   * ```
   */
  reverse(): this {
    reverseDict(core(this));
    return this;
  }

  /**
   * Returns an iterator of the keys. Unlike that of a `Map`, it also has `size`, `has`, `reversed`
   * and the methods of a set that only read.
   *
   * @throws {ValueError} at the iterator's next step, when the dict has been reordered meanwhile.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.keys().isSupersetOf(['tea']); // => true
   * ```
   */
  keys(): SetView<K> {
    return new KeysView(core(this)) as never;
  }

  /**
   * Returns an iterator of the values. Unlike that of a `Map`, it also has `size`, `has` and
   * `reversed`.
   *
   * @throws {ValueError} at the iterator's next step, when the dict has been reordered meanwhile.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * [...stock.values()]; // => [ 2, 1 ]
   * ```
   */
  values(): DictView<V> {
    return new ValuesView(core(this)) as never;
  }

  /**
   * Returns an iterator of the `[key, value]` pairs. Unlike that of a `Map`, it also has `size`,
   * `has`, `reversed` and the methods of a set that only read.
   *
   * @throws {ValueError} at the iterator's next step, when the dict has been reordered meanwhile.
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.entries().has(['tea', 2]); // => true
   * ```
   */
  entries(): SetView<[K, V]> {
    return new EntriesView(core(this)) as never;
  }

  /**
   * Returns an iterator of the `[key, value]` pairs. This is Python's name for {@link entries}.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2 });
   * [...stock.items()]; // => [ [ 'tea', 2 ] ]
   * ```
   */
  items(): SetView<[K, V]> {
    return this.entries();
  }

  /**
   * Returns an iterator of the keys from the last to the first, like Python's `reversed(dict)`.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * [...stock.reversed()]; // => [ 'jam', 'tea' ]
   * ```
   */
  reversed(): MapIterator<K> {
    return new KeysView(core(this)).reversed() as MapIterator<K>;
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    core(this);
    return this.entries();
  }

  forEach(visit: (value: V, key: K, dict: PDict<K, V>) => void, thisArg?: unknown): void {
    core(this);
    checkFunction('forEach', visit);
    for (const [key, value] of this.entries()) visit.call(thisArg, value, key, this);
  }
}

keepName(PDict, 'PDict');

/** As the callback of `forEach` it is also given a place and a container, which are no sources. */
function joined(sources: unknown[]): unknown {
  const [first, place, container] = sources as [
    unknown,
    unknown,
    Partial<Set<unknown>> | unknown[] | null,
  ];
  const isCallback =
    sources.length === 3 &&
    (Array.isArray(container) ? typeof place === 'number' : container?.has?.(place) === true);
  if (sources.length === 1 || isCallback) return first;
  return concat(sources.filter((each, i) => i === 0 || each !== undefined).map(entriesOf));
}

function wrap<K, V>(dict: DictCore): PDict<K, V> {
  return new PDict<K, V>(dict as never);
}
