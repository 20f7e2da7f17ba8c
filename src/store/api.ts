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
 * A list that may be long. Await it for an array, or use `for await` to have it a page at a time.
 * Nothing is read until then. It follows changes between pages, as an iterator does.
 */
export interface Results<T> extends Promise<T[]>, AsyncIterable<T> {}

/** What objects, sets and events each have. Any other call on a missing namespace fails with `KeyError`. */
export interface Namespaces {
  /** Makes a namespace, unless it exists. */
  create(namespace: string): Promise<void>;
  /** Removes a namespace, if it exists. Those of the same name for the other two kinds stay. */
  drop(namespace: string): Promise<void>;
  /** The names, in order. */
  namespaces(): Promise<string[]>;
}

/** Which keys to list. */
export interface KeysOptions {
  prefix?: string;
  /** How many to skip. */
  start?: number;
  /** The most to give. */
  count?: number;
}

/** Bytes by string key. */
export interface ObjectStore extends Namespaces {
  store(namespace: string, key: string, value: Uint8Array): Promise<void>;
  /** Stores all of these, or none. */
  store(
    namespace: string,
    entries: Iterable<readonly [string, Uint8Array]> | Record<string, Uint8Array>,
  ): Promise<void>;
  get(namespace: string, key: string): Promise<Uint8Array<ArrayBuffer> | undefined>;
  /** Those of the keys that are there, with their values. */
  get(namespace: string, keys: Iterable<string>): Promise<Map<string, Uint8Array<ArrayBuffer>>>;
  /** Whether the key was there. */
  delete(namespace: string, key: string): Promise<boolean>;
  /** How many of the keys were there. */
  delete(namespace: string, keys: Iterable<string>): Promise<number>;
  /** The keys, in order. */
  keys(namespace: string, options?: KeysOptions): Results<string>;
  size(namespace: string): Promise<number>;
}

/** A range of a union or an intersection. */
export interface SetsRange extends WeightRange, CombineOptions {
  /** Applies `min` and `max` in each set, before the weights are combined, and not after. */
  boundsPerSet?: boolean;
}

/** Sorted sets of strings, by name. A set exists while it has entries. The methods are those of `PSortedSet`. */
export interface SetStore<W extends number | bigint = number> extends Namespaces {
  /** The names of the sets, in order. */
  sets(namespace: string): Results<string>;
  add(namespace: string, set: string, entry: string, weight?: number | bigint): Promise<void>;
  addMany(namespace: string, set: string, entries: WeightedEntries<string>): Promise<void>;
  weight(namespace: string, set: string, entry: string): Promise<W | undefined>;
  has(namespace: string, set: string, entry: string): Promise<boolean>;
  delete(namespace: string, set: string, entry: string): Promise<boolean>;
  /** How many of the entries were there. */
  delete(namespace: string, set: string, entries: Iterable<string>): Promise<number>;
  /** When its weight was last written, in milliseconds since 1970, or 0 if that is not known. */
  timestamp(namespace: string, set: string, entry: string): Promise<number | undefined>;
  deleteRange(namespace: string, set: string, range?: WeightRange): Promise<number>;
  increment(namespace: string, set: string, entry: string, by?: number | bigint): Promise<W>;
  range(namespace: string, set: string, range?: WeightRange): Results<[string, W]>;
  first(
    namespace: string,
    set: string,
    bounds?: Pick<WeightRange, 'min' | 'max'>,
  ): Promise<[string, W] | undefined>;
  last(
    namespace: string,
    set: string,
    bounds?: Pick<WeightRange, 'min' | 'max'>,
  ): Promise<[string, W] | undefined>;
  pop(namespace: string, set: string, range?: WeightRange): Promise<[string, W][]>;
  size(namespace: string, set: string): Promise<number>;
  /** A range of the union. */
  union(namespace: string, sets: Iterable<string>, options?: SetsRange): Results<[string, W]>;
  /** A range of the intersection. */
  intersection(
    namespace: string,
    sets: Iterable<string>,
    options?: SetsRange,
  ): Results<[string, W]>;
}

/** One time series for each namespace. The methods are those of `PTimeSeries`. */
export interface EventStore extends Namespaces {
  add(namespace: string, event: TimeSeriesEvent): Promise<void>;
  addMany(namespace: string, events: Iterable<TimeSeriesEvent>): Promise<void>;
  query(namespace: string, query?: EventQuery): Results<StoredEvent>;
  metadataValues(namespace: string, key: string, query?: EventQuery): Promise<string[]>;
  dimension(namespace: string, key: string, query?: EventQuery): Results<StoredEvent>;
  aggregate(
    namespace: string,
    key: string,
    options: AggregateOptions,
    query?: EventQuery,
  ): Promise<[start: number, value: number][]>;
  delete(namespace: string, query: EventQuery): Promise<number>;
  expire(namespace: string, before: number): Promise<number>;
  size(namespace: string): Promise<number>;
}

/**
 * The same interface, wherever the data is. If weights may be integers that no number holds exactly,
 * which come back as bigints, give `number | bigint` as `W`.
 */
export interface Store<W extends number | bigint = number> {
  readonly objects: ObjectStore;
  readonly sets: SetStore<W>;
  readonly events: EventStore;
  /** Later calls fail with `CLOSED`. Closing again does nothing. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
