import type { Database } from '../database/database.js';
import type { CollectionKind, Deserializer, PicklingStrategy, Serializer } from './options.js';
import type { Pickled } from './pickled.js';

/** Names a collection of type `C` in its database. It is plain data, so any value can hold it. */
export interface Reference<C = Collection> {
  readonly collectionId: number;
  readonly kind: CollectionKind;
  /** It is never there, and only tells TypeScript what `follow()` gives. */
  readonly type?: C;
}

/** The serializer of a collection's items, members or values. */
export interface Serializers<T> {
  /** The one that was given, or `undefined` for the default. */
  readonly serializer: { method(value: T): ReturnType<Serializer<T>> }['method'] | undefined;
  readonly deserializer: Deserializer<T> | undefined;
}

/** What every collection has, besides the methods of its built-in. */
export interface Collection {
  /** The name of the SQL table. */
  readonly tableName: string;

  /** The database that the collection belongs to. */
  readonly database: Database;

  /**
   * Whether the table outlives this run. Setting it on the result of `copy()`, `union()` or the
   * like makes that a table of its source's database.
   */
  persist: boolean;

  /** What `pickle()` holds. */
  readonly picklingStrategy: PicklingStrategy;

  /**
   * Plain data that stands for this collection, to store in another's value. `database.follow()`
   * turns it back, also after a rename.
   */
  reference(): Reference<this>;

  /** A number that changes with each commit that changes the collection. */
  readonly revision: number;

  /** Calls `listener` after each commit that changed the collection. Returns a function that stops it. */
  subscribe(listener: () => void): () => void;

  /**
   * Stores the edits of all tracked objects of its database now, in one commit. If one cannot be
   * stored it throws, after storing the others.
   */
  save(): void;

  /**
   * With `reads: 'tracked'`: stores the edits of the objects that it holds, and lets them go, to free
   * their memory. Later edits of those objects are not stored, and reads give new ones.
   */
  release(): void;

  /** Renames the table. Other collections on it follow. */
  rename(name: string): void;

  /** Removes the table. Later calls on any collection of it throw `CLOSED`. */
  drop(): void;

  /** Removes all contents. */
  clear(): void;

  /** An object that can be sent to a worker and given to `unpickle` there. */
  pickle(): Pickled;

  /** Ends this collection object, and removes its table if that is volatile. */
  [Symbol.dispose](): void;
}
