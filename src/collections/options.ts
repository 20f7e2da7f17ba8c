import type { BorrowedConnection } from './borrowed-connection.js';
import type { LinkedDatabase as Database } from './database-type.js';

/**
 * A sorting strategy says how a list's `sort` trades time for memory. All three give the same
 * order.
 */
export const SortingStrategy = Object.freeze({
  /** This strategy holds every sort key in memory. */
  fastest: 'fastest',
  /** This strategy sorts parts of about 40 MB in memory, and merges them. It is the default. */
  balanced: 'balanced',
  /** This strategy sorts parts of a few megabytes in memory, and merges them. */
  memorySaving: 'memorySaving',
} as const);
export type SortingStrategy = keyof typeof SortingStrategy;

/** A pickling strategy says what `pickle()` puts in its result. */
export const PicklingStrategy = Object.freeze({
  /** The result holds every row, so `unpickle()` makes a copy. This is the default. */
  wholeTable: 'wholeTable',
  /**
   * The result holds the file's path and the table's name, so `unpickle()` opens the same table.
   */
  onlyFileName: 'onlyFileName',
} as const);
export type PicklingStrategy = keyof typeof PicklingStrategy;

/**
 * These are the kinds of collection that a table can hold. `sortedSets` is all the sorted sets of
 * one namespace of a store. Later releases may add kinds.
 */
export type CollectionKind =
  'list' | 'set' | 'dict' | 'sortedSet' | 'sortedSets' | 'timeSeries' | 'cache';

/**
 * A collection can be stored in a {@link Database}, at a path or a `file:` URL, in `':memory:'`, or
 * through an SQLite connection that your program has opened.
 *
 * @useDeclaredType
 */
export type ConnectionSource = Database | string | { readonly href: string } | BorrowedConnection;

/** A serializer turns a value into the string or the bytes that are stored. */
export type Serializer<T> = (value: T) => string | Uint8Array;

/**
 * A deserializer undoes a {@link Serializer}. It is given a string or bytes, whichever the
 * serializer returned. The type of its parameter lets you write it for either.
 */
export type Deserializer<T> = (data: string & Uint8Array) => T;

/** This is an instance of superjson's `SuperJSON` class, or the default export of that package. */
export interface SuperJsonLike {
  serialize(value: never): unknown;
  deserialize(payload: never): unknown;
}

/**
 * These are classes whose instances can be stored, and come back with their prototype. In an array,
 * each is stored under its name. In an object, each is stored under its key, which a minifier does
 * not change.
 */
export type Classes =
  | readonly (abstract new (...args: never[]) => object)[]
  | Readonly<Record<string, abstract new (...args: never[]) => object>>;

/**
 * This is `T` with nothing in it that can be changed. Give it as the type of the values of a
 * collection that has `reads: 'frozen'`.
 */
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

/** These are the options of every collection. `T` is the type that the serializer takes. */
export interface CollectionOptions<T> {
  /** Where the collection is stored. The default is a temporary database that is gone at exit. */
  connection?: ConnectionSource;
  /** The name of the SQL table. The default is a generated name, and so a new table each time. */
  tableName?: string;
  /**
   * The function that turns a value into what is stored. Give `deserializer` with it. By default,
   * values are stored with superjson.
   */
  serializer?: Serializer<T>;
  /** The function that undoes `serializer`. By default, values are read with superjson. */
  deserializer?: Deserializer<T>;
  /** Your own classes, so that their instances can be stored. By default there are none. */
  classes?: Classes;
  /**
   * Your own SuperJSON instance, with the types that you registered on it. By default the library
   * uses a private one.
   */
  superjson?: SuperJsonLike;
  /**
   * Whether the table is kept after this run. With `false` the collection is volatile: it is
   * removed when it is disposed of, when its database is closed, or at the next open after a crash.
   * The default is `true`, or `false` if neither `connection` nor `tableName` is given.
   */
  persist?: boolean;
  /**
   * What happens when you change a value that you have read. With `'copy'`, the default, only your
   * copy changes. With `'frozen'` the change throws a `TypeError`, and with `'live'` it is stored
   * at once. With `'tracked'`, the values are your program's own objects, and their edits are
   * stored at the end of the turn of the event loop.
   */
  reads?: 'copy' | 'frozen' | 'live' | 'tracked';
  /** What the result of `pickle()` holds. The default is `'wholeTable'`. */
  picklingStrategy?: PicklingStrategy;
}

/** These are the options of the collections that can have `reads: 'tracked'`. */
export interface TrackingOptions<T> extends CollectionOptions<T> {
  /**
   * The function that receives the error when an edit of a tracked object cannot be stored. The
   * database's `onError` receives it too. By default, with neither, it is shown as a warning.
   */
  onError?: (error: Error) => void;
}

/**
 * This is an iterable of `T`. The second part of the type asks nothing more of it, but gives
 * TypeScript something other than `never` to infer from `[]`.
 */
export type Items<T> = Iterable<T> & {
  forEach?: ((visit: never, thisArg: T) => void) | NonNullable<unknown>;
};

/** These are the options of a {@link PList}. */
export interface ListOptions<T> extends TrackingOptions<T> {
  /** The items to start with if the table does not exist yet. By default there are none. */
  defaults?: Items<T>;
  /** How `sort` trades time for memory. The default is `'balanced'`. */
  sortingStrategy?: SortingStrategy;
}

/** These are the options of a {@link PSet}. */
export interface SetOptions<T> extends TrackingOptions<T> {
  /** The members to start with if the table does not exist yet. By default there are none. */
  defaults?: Items<T>;
  /**
   * What happens when you change a member that you have read. With `'copy'`, the default, only your
   * copy changes. With `'frozen'` the change throws a `TypeError`, and with `'tracked'` it is
   * stored at the end of the turn of the event loop.
   */
  reads?: 'copy' | 'frozen' | 'tracked';
}

/**
 * A dict can be filled from pairs or, if its keys are strings, from the properties of an object.
 */
export type DictSource<K, V> =
  | Iterable<readonly [K, V]>
  | (unknown extends K
      ? Readonly<Record<string, V>>
      : { readonly [Key in Extract<K, string>]?: V } & (Extract<K, string> extends never
          ? never
          : unknown));

/**
 * This is what `O` must be for its properties to be entries. Unlike a `Record`, it fits an
 * interface.
 */
export type ObjectOf<K, V, O> = object & { [Key in keyof O]: Key extends K ? V : never };

/** These are the options of a {@link PDict}. `serializer` and `deserializer` are for its values. */
export interface DictOptions<K, V> extends TrackingOptions<V> {
  /** The entries to start with if the table does not exist yet. By default there are none. */
  defaults?: DictSource<K, V>;
  /** This is another name for `serializer`, and has the same default. Give only one of the two. */
  valueSerializer?: Serializer<V>;
  /** This is another name for `deserializer`, and has the same default. */
  valueDeserializer?: Deserializer<V>;
  /**
   * The function that turns a key into what is stored. Give `keyDeserializer` with it. If values
   * have no serializer of their own, it is used for them too. By default, keys are stored in a form
   * that is the same for all equal keys.
   */
  keySerializer?: Serializer<K>;
  /**
   * The function that undoes `keySerializer`. By default, keys are read from their built-in form.
   */
  keyDeserializer?: Deserializer<K>;
}
