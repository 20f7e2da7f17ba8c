import type { KeyCell } from '../../cell.js';
import { checkFunction } from '../../check-options.js';
import { describe } from '../../describe.js';
import { KeyError } from '../../errors.js';
import { keepName } from '../../symbols.js';
import { collectionBase } from '../collection-base.js';
import type { Collection, Serializers } from '../collection.js';
import { attachCore, coreOf } from '../core.js';
import { deleteKeyedWhere } from '../delete-where.js';
import { exposeContents } from '../expose-contents.js';
import type { Index, IndexOptions, KeyAt, KeyRange, PathOf } from '../indexes/index-types.js';
import { StoredIndex, type RowReader } from '../indexes/stored-index.js';
import { checkIterable, checkOneSource, concat, mapLazily } from '../iterables.js';
import { DONE } from '../iterator.js';
import type { SortOptions } from '../list/list-arguments.js';
import { modified } from '../modify.js';
import { clampIndex, toInteger } from '../numbers.js';
import { construct } from '../open-core.js';
import type { Deserializer, DictOptions, DictSource, ObjectOf, Serializer } from '../options.js';
import { unpickle } from '../pickle.js';
import type { Pickled } from '../pickled.js';
import type { Synchronous } from '../synchronous-type.js';
import { checkComputed, checkSynchronous } from '../synchronous.js';
import { deleteKeys, deleteValues, dictEquals, groupsOf } from './bulk.js';
import { DictCore, entriesOf } from './dict-core.js';
import { keyRange } from './key-range.js';
import { insertEntry, moveKey, reverseDict, sortDict } from './reorder.js';
import type { DictView, SetView } from './view-types.js';
import { EntriesView, KeysView, ValuesView } from './views.js';

const Base = collectionBase('Map') as new <K, V>() => Collection &
  Serializers<V> & {
    /** The entries, as an array of pairs. */
    toJSON(): [K, V][];
  };
/** It also refuses a wrong receiver, for which alone some methods call it. */
const core = (dict: object) => coreOf<DictCore>(dict, 'entries');
const TAG = 'Map Iterator';

/**
 * A `Map` that lives in SQLite, with the methods of Python's `dict`. Keys are equal by value.
 *
 * @example
 * ```ts
 * const ages = new PDict<string, number>({ connection: 'app.db', tableName: 'ages' });
 * ages.set('Ann', 41); // stored when this returns
 * ```
 */
export class PDict<K = unknown, V = unknown> extends Base<K, V> implements Map<K, V> {
  /** Given only options, opens the stored dict or makes an empty one. Entries, even none, replace what was stored. */
  constructor(
    entriesOrOptions?: DictOptions<K, V> | Iterable<readonly [K, V]> | null,
    options?: DictOptions<K, V>,
  );
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(DictCore, 'dict', first, second));
    exposeContents(this);
  }

  /** A dict of an object's own enumerable properties. It replaces what was stored. */
  static fromObject<V>(
    object: Readonly<Record<string, V>>,
    options?: DictOptions<string, V>,
  ): PDict<string, V>;
  static fromObject<O extends object>(
    object: O,
    options?: DictOptions<string, O[keyof O]>,
  ): PDict<string, O[keyof O]>;
  static fromObject(object: object, options?: object): PDict<string, unknown> {
    return new PDict(entriesOf(object) as Iterable<[string, unknown]>, options);
  }

  /** A dict that gives every key the same value. It replaces what was stored. */
  static fromKeys<K, V>(keys: Iterable<K>, value: V, options?: DictOptions<K, V>): PDict<K, V> {
    checkIterable('The keys of fromKeys()', keys);
    return new PDict(
      mapLazily(keys, (key) => [key, value] as const),
      options,
    );
  }

  /** As `Map.groupBy`, with keys that are equal by value. The groups are collected in memory. */
  static groupBy<K, T>(
    items: Iterable<T>,
    keyOf: (item: T, index: number) => K,
    options?: DictOptions<K, T[]>,
  ): PDict<K, T[]> {
    return new PDict(groupsOf(items, keyOf, options), options);
  }

  /** Turns the result of `pickle()` back into a dict. Pass any custom serializers again. */
  static unpickle<K = unknown, V = unknown>(
    pickled: Pickled,
    options?: DictOptions<K, V>,
  ): PDict<K, V> {
    return wrap(unpickle(DictCore, 'dict', pickled, options));
  }

  declare readonly [Symbol.toStringTag]: string;

  /** The number of entries. */
  get size(): number {
    return core(this).size;
  }

  /** The option of that name, or `undefined` if keys have the default serializer. */
  get keySerializer(): Serializers<K>['serializer'] {
    return core(this).setup.keyPair?.serialize as Serializer<K> | undefined;
  }

  get keyDeserializer(): Deserializer<K> | undefined {
    return core(this).setup.keyPair?.deserialize as Deserializer<K> | undefined;
  }

  has(key: K): boolean {
    return core(this).has(key);
  }

  /** The value of `key`, or `undefined` if it is not there. */
  get(key: K): V | undefined;
  /** As the callback of `keys.map(dict.get, dict)`: the index is no fallback. */
  get(key: K, index: number, keys: readonly K[]): V | undefined;
  /** The value of `key`, or `fallback` if it is not there. */
  get<F = V>(key: K, fallback: F): V | F;
  get(key: K, ...rest: unknown[]): unknown {
    const dict = core(this);
    return dict.get(dict.lookupCell(key), rest.length === 1 ? rest[0] : undefined);
  }

  /** Stores `value`. A key that is there keeps its place in the order. */
  set(key: K, value: V): this {
    const dict = core(this);
    dict.set(dict.setup.keys.encode(key), value);
    return this;
  }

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
    const dict = core(this);
    const cell = dict.setup.keys.encode(key);
    const found = dict.get(cell, DONE);
    if (found !== DONE) return found as V;
    return dict.backing.update(() => {
      // Another process may have got in between.
      if (!dict.hasCell(cell)) dict.set(cell, checkComputed(compute(key === 0 ? (0 as K) : key)));
      return dict.get(cell);
    }) as V;
  }

  /** Python's name for {@link getOrInsert}. */
  setDefault(key: K, value: V): V {
    return this.getOrInsert(key, value);
  }

  /**
   * Reads, changes and stores in one step. `change` gets the value, or `undefined` for
   * a missing key. What it returns is stored and returned.
   */
  modify<R extends V>(key: K, change: ((value: V | undefined) => R) & Synchronous<R>): V;
  /** The same, but for a missing key `change` gets a copy of `fallback`. */
  modify<R extends V>(key: K, change: ((value: V) => R) & Synchronous<R>, fallback: V): V;
  modify(key: K, change: (value: V) => V, fallback?: V): V {
    checkSynchronous('modify', change);
    const dict = core(this);
    const {
      backing,
      setup: { keys, values },
    } = dict;
    const cell = keys.encode(key);
    return backing.transaction(() => {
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
        const value = modified(values, old, first, change, backing.handle);
        dict.set(cell, value, stored !== undefined && value === old);
        return value;
      });
    });
  }

  /** Removes `key` and returns its value. Throws `KeyError` if it is not there. */
  pop(key: K): V;
  /** Removes `key` and returns its value, or `fallback` if it is not there. */
  pop<F = V>(key: K, fallback: F): V | F;
  pop(key: K, ...fallback: unknown[]): unknown {
    const dict = core(this);
    const cell = dict.lookupCell(key);
    return dict.backing.write((table) => {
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

  /** Removes and returns the newest entry. Throws `KeyError` if there is none. */
  popItem(): [K, V] {
    const dict = core(this);
    const entry = dict.takeNewest(([, key, value]) => [
      dict.keyOf(key),
      dict.present(dict.own(key, value)),
    ]);
    if (entry === DONE) throw new KeyError('popItem(): the dict is empty. Check its size first.');
    return entry as [K, V];
  }

  /** Stores all of each source in turn, or nothing. */
  update<O extends ObjectOf<K, V, O>>(source: DictSource<K, V> | O): void;
  update<O extends ObjectOf<K, V, O>>(...sources: (DictSource<K, V> | O)[]): void;
  update(...sources: unknown[]): void {
    core(this).extend(joined(sources));
  }

  /** A volatile dict with these entries and then those of each of the others, like Python's `|`. */
  merge<O extends ObjectOf<K, V, O>>(other: DictSource<K, V> | O): PDict<K, V>;
  merge<O extends ObjectOf<K, V, O>>(...others: (DictSource<K, V> | O)[]): PDict<K, V>;
  merge(...others: unknown[]): PDict<K, V> {
    return wrap(core(this).plus(joined(others)));
  }

  /** A volatile copy. */
  copy(): PDict<K, V> {
    return this.merge([]);
  }

  /** Whether `other` is a Map or a PDict with equal entries, in any order. */
  equals(other: unknown): boolean {
    return dictEquals(core(this), other);
  }

  /** The value of each key, with `undefined` for those that are not there. */
  getMany(keys: Iterable<K>): (V | undefined)[];
  getMany(keys: Iterable<K>, ...more: unknown[]): (V | undefined)[] {
    checkOneSource('getMany', more);
    checkIterable('The keys of getMany()', keys);
    const dict = core(this);
    const cells = Array.from(keys, (key) => dict.lookupCell(key));
    return dict.backing.read(() => cells.map((cell) => dict.get(cell) as V | undefined));
  }

  /** Deletes these keys, and returns how many were there. */
  deleteMany(keys: Iterable<K>): number;
  deleteMany(keys: Iterable<K>, ...more: unknown[]): number {
    checkOneSource('deleteMany', more);
    return deleteKeys(core(this), keys);
  }

  /** Deletes every entry whose value equals one of these, and returns how many there were. */
  deleteValues(values: Iterable<V>): number;
  deleteValues(values: Iterable<V>, ...more: unknown[]): number {
    checkOneSource('deleteValues', more);
    return deleteValues(core(this), values);
  }

  /** Deletes every entry that `predicate` accepts, in one step, and returns how many there were. */
  deleteWhere<R>(predicate: ((value: V, key: K) => R) & Synchronous<R>): number {
    checkSynchronous('deleteWhere', predicate);
    const dict = core(this);
    return deleteKeyedWhere(dict, (row) => {
      const [key, value] = dict.entryOf(row) as [K, V];
      return predicate(value, key);
    });
  }

  /** The entries whose keys are finite numbers or strings, in the order of those, read lazily. */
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
   * Makes or opens a stored index on a property of the values, or on several.
   *
   * @example
   * ```ts
   * const users = new PDict<number, { email: string }>({ connection: 'app.db', tableName: 'users' });
   * const ann = users.indexBy('email', { unique: true }).get('ann@example.com');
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

  /** The entry at a position in the order. Negative counts from the end. */
  at(index: number): [K, V] | undefined {
    const start = toInteger(index);
    return core(this).backing.read(({ size }) =>
      start < -size ? undefined : this.slice(start, start + 1 || size)[0],
    );
  }

  /** The entries from position `start` up to `end`, as `Array.prototype.slice` counts them. */
  slice(start?: number, end?: number): [K, V][] {
    const dict = core(this);
    return dict.backing.read((table) => {
      const first = clampIndex(start, table.size);
      const count = clampIndex(end, table.size, table.size) - first;
      if (count <= 0) return [];
      const from = table.idAt(first) - 1;
      const entries = dict.scan(TAG, { from, values: true }, (row) => dict.entryOf(row) as [K, V]);
      return Array.from({ length: count }, () => entries.next().value!);
    });
  }

  /**
   * Gives `key` this value and the position `index`, which counts from the end if negative and is
   * clamped. A key that is there is moved.
   */
  insert(index: number, key: K, value: V): void {
    insertEntry(core(this), index, key, value);
  }

  /** Makes `key` the first. Throws `KeyError` if it is not there. */
  moveToStart(key: K): void {
    moveKey(core(this), key, 'moveToStart');
  }

  /** Makes `key` the last. Throws `KeyError` if it is not there. */
  moveToEnd(key: K): void {
    moveKey(core(this), key, 'moveToEnd');
  }

  /**
   * Sorts the entries in place, stably, and changes nothing if it throws. It takes what `PList.sort`
   * takes, for `[key, value]` pairs. The default is the natural order of the keys.
   *
   * @example
   * ```ts
   * const scores = PDict.fromObject({ Ann: 3, Bo: 5 });
   * scores.sort({ key: ([, score]) => score, reverse: true });
   * ```
   */
  sort(order?: ((a: [K, V], b: [K, V]) => number) | SortOptions<[K, V]>): this {
    sortDict(core(this), order);
    return this;
  }

  /** Reverses the order of the entries in place. */
  reverse(): this {
    reverseDict(core(this));
    return this;
  }

  keys(): SetView<K> {
    return new KeysView(core(this)) as never;
  }

  values(): DictView<V> {
    return new ValuesView(core(this)) as never;
  }

  entries(): SetView<[K, V]> {
    return new EntriesView(core(this)) as never;
  }

  /** Python's name for {@link entries}. */
  items(): SetView<[K, V]> {
    return this.entries();
  }

  /** The keys, last first, like Python's `reversed(d)`. */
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
