import type {
  AggregateOptions,
  CombineOptions,
  EventQuery,
  StoredEvent,
  TimeSeriesEvent,
  WeightedEntries,
  WeightRange,
} from '../core.js';

/**
 * A `Results` is a list that may be long. Await it for an array, or use `for await` to have it a
 * page at a time. Nothing is read, and no error is thrown, until then. It is no snapshot: a change
 * that is made between pages may or may not show.
 *
 * @example
 * ```ts
 * const store = await openStore(':memory:');
 * await store.objects.create('files');
 * await store.objects.store('files', 'a.txt', Uint8Array.of(1));
 * for await (const key of store.objects.keys('files')) console.log(key);
 * await store.close();
 * ```
 */
export interface Results<T> extends Promise<T[]>, AsyncIterable<T> {}

/**
 * Objects, sets and events are each kept in namespaces, which these methods manage. A namespace
 * must be created before it is used. {@link Store} lists the errors that any call can reject with.
 */
export interface Namespaces {
  /**
   * Makes a namespace, unless it exists.
   *
   * @throws {TypeError} when the name is reserved: `keys` and `size` for objects; `size`, `pop`,
   *   `union`, `intersect`, `entries` and `weight` for sets; `expire` for events.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.size('files'); // => 0
   * await store.close();
   * ```
   */
  create(namespace: string): Promise<void>;
  /**
   * Removes a namespace and its contents, if it exists. Dropping one for objects leaves the sets
   * and the events of the same name, and so on.
   *
   * @throws {TypeError} when a key or a set is named too, since only a whole namespace can be
   *   dropped.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.drop('files');
   * await store.objects.namespaces(); // => []
   * await store.close();
   * ```
   */
  drop(namespace: string): Promise<void>;
  /**
   * Resolves to the names of the namespaces, in order.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.sets.create('game');
   * await store.sets.namespaces(); // => [ 'game' ]
   * await store.close();
   * ```
   */
  namespaces(): Promise<string[]>;
}

/** Which keys to list. */
export interface KeysOptions {
  /** Lists only the keys that start with this. The default is all keys. */
  prefix?: string;
  /** How many keys to skip. The default is 0. */
  start?: number;
  /** The most keys to give. By default there is no limit. */
  count?: number;
}

/**
 * An `ObjectStore` keeps bytes by string key. {@link Store} lists the errors that any call can
 * reject with.
 */
export interface ObjectStore extends Namespaces {
  /**
   * Stores a copy of `value` under `key`, in place of any that was there.
   *
   * @throws {TypeError} when `value` is not a `Uint8Array`.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a.txt', new TextEncoder().encode('Hello'));
   * await store.close();
   * ```
   */
  store(namespace: string, key: string, value: Uint8Array): Promise<void>;
  /**
   * Stores all of these objects, or none of them.
   *
   * @param entries - A Map, `[key, bytes]` pairs or a plain object.
   * @throws {TypeError} when a value is not a `Uint8Array`.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', { a: Uint8Array.of(1), b: Uint8Array.of(2) });
   * await store.objects.size('files'); // => 2
   * await store.close();
   * ```
   */
  store(
    namespace: string,
    entries: Iterable<readonly [string, Uint8Array]> | Record<string, Uint8Array>,
  ): Promise<void>;
  /**
   * Resolves to the bytes of `key`, or to `undefined` if it is not there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a.txt', new TextEncoder().encode('Hello'));
   * new TextDecoder().decode(await store.objects.get('files', 'a.txt')); // => 'Hello'
   * await store.close();
   * ```
   */
  get(namespace: string, key: string): Promise<Uint8Array<ArrayBuffer> | undefined>;
  /**
   * Resolves to a Map of those of the keys that are there, with their bytes.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.get('files', ['a', 'b']); // => Map(1) { 'a' => Uint8Array(1) [ 7 ] }
   * await store.close();
   * ```
   */
  get(namespace: string, keys: Iterable<string>): Promise<Map<string, Uint8Array<ArrayBuffer>>>;
  /**
   * Removes `key`, and resolves to whether it was there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.delete('files', 'a'); // => true
   * await store.close();
   * ```
   */
  delete(namespace: string, key: string): Promise<boolean>;
  /**
   * Removes these keys, and resolves to how many were there.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.delete('files', ['a', 'b']); // => 1
   * await store.close();
   * ```
   */
  delete(namespace: string, keys: Iterable<string>): Promise<number>;
  /**
   * Lists the keys, in order.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', { 'img/a': Uint8Array.of(1), 'txt/b': Uint8Array.of(2) });
   * await store.objects.keys('files', { prefix: 'img/' }); // => [ 'img/a' ]
   * await store.close();
   * ```
   */
  keys(namespace: string, options?: KeysOptions): Results<string>;
  /**
   * Resolves to the number of objects in the namespace.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.objects.create('files');
   * await store.objects.store('files', 'a', Uint8Array.of(7));
   * await store.objects.size('files'); // => 1
   * await store.close();
   * ```
   */
  size(namespace: string): Promise<number>;
}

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

/**
 * An `EventStore` keeps one log of events in each namespace, in order of time, as a `PTimeSeries`
 * does. A query with a condition that cannot be read is a `TypeError`. {@link Store} lists the
 * other errors that any call can reject with.
 */
export interface EventStore extends Namespaces {
  /**
   * Adds an event. Equal events are all kept.
   *
   * @throws {TypeError} when the event has no `timestampMillis`, or has metadata that is not a
   *   string or a dimension that is not a finite number.
   * @throws {RangeError} when its time is not whole, or it has over 100 keys of metadata or over
   *   400 dimensions.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: Date.now(), dimensions: { cpu: 0.25 } });
   * await store.close();
   * ```
   */
  add(namespace: string, event: TimeSeriesEvent): Promise<void>;
  /**
   * Adds all of these events, or none of them.
   *
   * @throws {TypeError} when an event has no `timestampMillis`, or has metadata that is not a
   *   string or a dimension that is not a finite number.
   * @throws {RangeError} when a time is not whole, or an event has over 100 keys of metadata or
   *   over 400 dimensions.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.addMany('load', [{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * await store.events.size('load'); // => 2
   * await store.close();
   * ```
   */
  addMany(namespace: string, events: Iterable<TimeSeriesEvent>): Promise<void>;
  /**
   * Lists the events that match a query. Payloads come only with `includePayloads: true`.
   *
   * @param query - Which events to list, and in what order. The default is all, oldest first.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.addMany('load', [{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * const events = await store.events.query('load', { start: 1500 });
   * events.map((event) => event.timestampMillis); // => [ 2000 ]
   * await store.close();
   * ```
   */
  query(namespace: string, query?: EventQuery): Results<StoredEvent>;
  /**
   * Resolves to the distinct values that events have for a key of their metadata, sorted.
   *
   * @param query - Which events to look at. The default is all.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, metadata: { host: 'web-1' } });
   * await store.events.metadataValues('load', 'host'); // => [ 'web-1' ]
   * await store.close();
   * ```
   */
  metadataValues(namespace: string, key: string, query?: EventQuery): Promise<string[]>;
  /**
   * Lists the events that have a dimension, each cut down to its time and that dimension.
   *
   * @param key - The name of the dimension.
   * @param query - Which events to list, and in what order. The default is all, oldest first.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, dimensions: { cpu: 1, disk: 7 } });
   * const [event] = await store.events.dimension('load', 'cpu');
   * event.dimensions; // => { cpu: 1 }
   * await store.close();
   * ```
   */
  dimension(namespace: string, key: string, query?: EventQuery): Results<StoredEvent>;
  /**
   * Sums up a dimension over intervals of time, and resolves to a `[start, value]` pair for each
   * interval that has a value.
   *
   * @param key - The name of the dimension.
   * @param options - The length of an interval in milliseconds, and the function to apply.
   * @param query - Which events to include. The default is all.
   * @throws {TypeError} when `fn` is not one of the functions.
   * @throws {RangeError} when `interval` is not a positive whole number.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, dimensions: { cpu: 1 } });
   * await store.events.add('load', { timestampMillis: 2000, dimensions: { cpu: 3 } });
   * await store.events.aggregate('load', 'cpu', { interval: 5000, fn: 'avg' }); // => [ [ 0, 2 ] ]
   * await store.close();
   * ```
   */
  aggregate(
    namespace: string,
    key: string,
    options: AggregateOptions,
    query?: EventQuery,
  ): Promise<[start: number, value: number][]>;
  /**
   * Removes the events that match a query, and resolves to how many there were.
   *
   * @param query - Which events to remove. Give `{}` to remove them all.
   * @throws {TypeError} when the query is missing, has a bound, a filter or a limit that is
   *   `undefined`, or has options but no condition, as `{ metadata: {} }` has.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, metadata: { host: 'web-1' } });
   * await store.events.delete('load', { metadata: { host: '~web-*' } }); // => 1
   * await store.close();
   * ```
   */
  delete(namespace: string, query: EventQuery): Promise<number>;
  /**
   * Removes the events that are earlier than a time, and resolves to how many there were.
   *
   * @param before - The time in milliseconds. Events at exactly this time stay.
   * @throws {TypeError} when `before` is not a number, as a `Date` is not.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.addMany('load', [{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * await store.events.expire('load', 2000); // => 1
   * await store.close();
   * ```
   */
  expire(namespace: string, before: number): Promise<number>;
  /**
   * Resolves to the number of events in the namespace.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000 });
   * await store.events.size('load'); // => 1
   * await store.close();
   * ```
   */
  size(namespace: string): Promise<number>;
}

/**
 * A `Store` holds objects, sorted sets and events in namespaces, with the same interface wherever
 * the data is. Calls take effect in the order in which they were made.
 *
 * Any call on its `objects`, `sets` or `events` can reject with:
 *
 * - A `KeyError`, when it reads or writes a namespace that has not been created.
 * - A `TypeError`, when an argument has the wrong type, or a name is `''`, `.` or `..` or has a NUL
 *   in it.
 * - A `RangeError`, when a count is negative, or a name is too long. The limits in bytes of UTF-8
 *   are 255 for a namespace, 1,024 for a set and 2,048 for a key or an entry.
 * - A `StorageError`, when the storage or the connection fails. Its code is `TOO_BIG` for a batch
 *   of over 100,000 items, and `CLOSED` after `close()`.
 *
 * @typeParam W - The type of weights. If they may be integers that no number holds exactly, which
 *   come back as bigints, give `number | bigint`.
 */
export interface Store<W extends number | bigint = number> {
  /** The objects, which are bytes by string key. */
  readonly objects: ObjectStore;
  /** The sorted sets of strings. */
  readonly sets: SetStore<W>;
  /** The events, in order of time. */
  readonly events: EventStore;
  /**
   * Waits for the calls that are under way, and closes the store. Later calls reject with a
   * `StorageError` whose code is `CLOSED`. Closing again does nothing.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.close();
   * await store.sets.namespaces().catch((error) => error.code); // => 'CLOSED'
   * ```
   */
  close(): Promise<void>;
  /**
   * Closes the store at the end of the block that declared it with `await using`.
   *
   * @example
   * ```ts
   * await using store = await openStore(':memory:');
   * await store.sets.create('game');
   * ```
   */
  [Symbol.asyncDispose](): Promise<void>;
}
