import type { BorrowedConnection } from '../borrowed-connection.js';
import type { Database } from '../database/database.js';

/** How a list is sorted. All three are stable and give the same order. */
export const SortingStrategy = Object.freeze({
  /** Holds every key in memory. */
  fastest: 'fastest',
  /** Merges large runs within about 40 MB. */
  balanced: 'balanced',
  /** Merges small runs within a few megabytes. */
  memorySaving: 'memorySaving',
} as const);
export type SortingStrategy = keyof typeof SortingStrategy;

/** What `pickle()` puts in its result. */
export const PicklingStrategy = Object.freeze({
  /** Every row. */
  wholeTable: 'wholeTable',
  /** The path of the file and the name of the table. */
  onlyFileName: 'onlyFileName',
} as const);
export type PicklingStrategy = keyof typeof PicklingStrategy;

/** What a table holds. `sortedSets` is the sets of a namespace of a store. Later releases may add kinds. */
export type CollectionKind =
  'list' | 'set' | 'dict' | 'sortedSet' | 'sortedSets' | 'timeSeries' | 'cache';

/** A database, a path, a `file:` URL, `':memory:'`, or a connection of the app's own. */
export type ConnectionSource = Database | string | { readonly href: string } | BorrowedConnection;

/** Turns a value into what is stored. */
export type Serializer<T> = (value: T) => string | Uint8Array;

/**
 * Undoes a {@link Serializer}. It is given a string or bytes, whichever that returned; the
 * parameter's type lets it be written for either.
 */
export type Deserializer<T> = (data: string & Uint8Array) => T;

/** An instance of superjson's `SuperJSON` class, or that package's default export. */
export interface SuperJsonLike {
  serialize(value: never): unknown;
  deserialize(payload: never): unknown;
}

/**
 * Classes whose instances are stored, and come back with their prototype. Each is stored under its
 * name, or in an object under its key, which outlasts a minifier.
 */
export type Classes =
  | readonly (abstract new (...args: never[]) => object)[]
  | Readonly<Record<string, abstract new (...args: never[]) => object>>;

/** `T` with nothing in it that can be changed: the type to give a collection with `reads: 'frozen'`. */
export type Frozen<T> = T extends
  string | number | bigint | boolean | symbol | ((...args: never[]) => unknown)
  ? T
  : T extends Date
    ? Omit<Date, `set${string}`>
    : T extends ReadonlyMap<infer K, infer V>
      ? ReadonlyMap<Frozen<K>, Frozen<V>>
      : T extends ReadonlySet<infer Member>
        ? ReadonlySet<Frozen<Member>>
        : T extends object
          ? { readonly [Key in keyof T]: Frozen<T[Key]> }
          : T;

/** The options of every collection. `T` is what the serializer takes. */
export interface CollectionOptions<T> {
  /** Where the collection lives. The default is a temporary database that is gone at exit. */
  connection?: ConnectionSource;
  /** The SQL table. The default is a generated name, and so a new table each time. */
  tableName?: string;
  /** Replaces superjson. Give `deserializer` with it. */
  serializer?: Serializer<T>;
  deserializer?: Deserializer<T>;
  /** Your own classes, so that their instances can be stored. */
  classes?: Classes;
  /** Your SuperJSON instance, with the classes that you registered. */
  superjson?: SuperJsonLike;
  /**
   * `false` makes the collection volatile: it is removed at dispose or close, or at the next open
   * after a crash. The default is `true`, or `false` with neither `connection` nor `tableName`.
   */
  persist?: boolean;
  /**
   * What changing a value that you have read does: nothing to the collection (`'copy'`, the
   * default), throws (`'frozen'`), or writes it back at once (`'live'`). With `'tracked'`, values
   * are the program's own objects, and their edits are stored at the end of the turn.
   */
  reads?: 'copy' | 'frozen' | 'live' | 'tracked';
  /** What `pickle()` holds. The default is `'wholeTable'`. */
  picklingStrategy?: PicklingStrategy;
}

/** The options of the collections that can track the program's own objects. */
export interface TrackingOptions<T> extends CollectionOptions<T> {
  /** With `reads: 'tracked'`: receives the error of an edit that could not be stored. */
  onError?: (error: Error) => void;
}

/**
 * An iterable of `T`. The second part asks nothing of it, but gives TypeScript something other than
 * `never` to infer from `[]`.
 */
export type Items<T> = Iterable<T> & {
  forEach?: ((visit: never, thisArg: T) => void) | NonNullable<unknown>;
};

/** The options of a {@link PList}. */
export interface ListOptions<T> extends TrackingOptions<T> {
  /** The items of a table that does not exist yet. */
  defaults?: Items<T>;
  /** The default is `'balanced'`. */
  sortingStrategy?: SortingStrategy;
}

/** The options of a {@link PSet}. */
export interface SetOptions<T> extends TrackingOptions<T> {
  /** The members of a table that does not exist yet. */
  defaults?: Items<T>;
  /** As for every collection, but members cannot be `'live'`. */
  reads?: 'copy' | 'frozen' | 'tracked';
}

/** Entries, or for string keys an object whose properties are the entries. */
export type DictSource<K, V> =
  | Iterable<readonly [K, V]>
  | (unknown extends K
      ? Readonly<Record<string, V>>
      : { readonly [Key in Extract<K, string>]?: V } & (Extract<K, string> extends never
          ? never
          : unknown));

/** What `O` must be for its properties to be entries. Unlike a `Record`, an interface fits it. */
export type ObjectOf<K, V, O> = object & { [Key in keyof O]: Key extends K ? V : never };

/** The options of a {@link PDict}. `serializer` and `deserializer` are for its values. */
export interface DictOptions<K, V> extends TrackingOptions<V> {
  /** The entries of a table that does not exist yet. */
  defaults?: DictSource<K, V>;
  /** Another name for `serializer`. */
  valueSerializer?: Serializer<V>;
  /** Another name for `deserializer`. */
  valueDeserializer?: Deserializer<V>;
  /** For keys. Given without a serializer for values, it serves those too. */
  keySerializer?: Serializer<K>;
  keyDeserializer?: Deserializer<K>;
}
