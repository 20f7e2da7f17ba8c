import type { LinkedDatabase as Database } from './database-type.js';
import type { CollectionKind, Deserializer, PicklingStrategy, Serializer } from './options.js';
import type { Pickled } from './pickled.js';

/**
 * A reference names a collection of type `C` in its database. It is plain data, so any value can
 * hold it, and {@link Database.follow} opens the collection again.
 */
export interface Reference<C = Collection> {
  /** The id of the table, which stays the same when the table is renamed. */
  readonly collectionId: number;
  /** The kind of collection that the table holds. */
  readonly kind: CollectionKind;
  /** This property is never there. It only tells TypeScript what `follow()` returns. */
  readonly type?: C;
}

/** These are the functions that store and read a collection's items, members or values. */
export interface Serializers<T> {
  /**
   * The serializer that was given as an option, or `undefined` if the default one is used.
   *
   * @example
   * ```ts
   * const list = new PList({ serializer: JSON.stringify, deserializer: JSON.parse });
   * list.serializer?.([1, 2]); // => '[1,2]'
   * ```
   */
  readonly serializer: { method(value: T): ReturnType<Serializer<T>> }['method'] | undefined;
  /**
   * The deserializer that was given as an option, or `undefined` if the default one is used.
   *
   * @example
   * ```ts
   * const list = new PList({ serializer: JSON.stringify, deserializer: JSON.parse });
   * list.deserializer === JSON.parse; // => true
   * ```
   */
  readonly deserializer: Deserializer<T> | undefined;
}

/**
 * Every collection has these members, besides the methods of its own kind.
 *
 * The errors below can come from any call on a collection, so its methods do not repeat them.
 *
 * @throws {StorageError} when the database cannot do what was asked. For example, the `code` is
 *   `CLOSED` after `close()` or `drop()`, `LOCKED` if another process keeps the database for too
 *   long, `READ_ONLY` for a write that is not allowed, and `FULL` if the disk is full.
 * @throws {CodecError} when a value or a key cannot be stored, or a stored one cannot be read back.
 * @throws {TypeError} when an argument is of the wrong type, or an option is unknown.
 */
export interface Collection {
  /**
   * The name of the SQL table that holds the collection.
   *
   * @example
   * ```ts
   * const jobs = new PList({ connection: 'app.db', tableName: 'jobs' });
   * jobs.tableName; // => 'jobs'
   * ```
   */
  readonly tableName: string;

  /**
   * The database that the collection belongs to.
   *
   * @example
   * ```ts
   * const jobs = new PList<string>({ connection: 'app.db', tableName: 'jobs' });
   * jobs.database.transaction(() => jobs.push('resize')); // => 1
   * ```
   */
  readonly database: Database;

  /**
   * Whether the table is kept after this run. If this is `false`, the collection is volatile: it is
   * removed when it is disposed of, when its database is closed, or at the next open after a crash.
   *
   * The results of `copy()`, `union()` and the like are volatile. Setting this to `true` on one
   * makes it a table in the database of its source.
   *
   * @example
   * ```ts
   * const db = new Database('app.db');
   * const draft = db.list('jobs').copy();
   * draft.persist = true;
   * db.collections().length; // => 2
   * ```
   */
  persist: boolean;

  /**
   * The option that says what the result of `pickle()` holds.
   *
   * @example
   * ```ts
   * const list = new PList([1, 2]);
   * list.picklingStrategy; // => 'wholeTable'
   * ```
   */
  readonly picklingStrategy: PicklingStrategy;

  /**
   * Returns plain data that stands for this collection, and that can be stored in a value of
   * another. {@link Database.follow} turns it back into the collection, even after a rename.
   *
   * @throws {TypeError} when this is a cache, or a result of `copy()` or the like whose `persist`
   *   has not been set to `true`.
   * @example
   * ```ts
   * const db = new Database('blog.db');
   * const reference = db.list('posts', { defaults: ['Hello'] }).reference();
   * db.follow(reference)[0]; // => 'Hello'
   * ```
   */
  reference(): Reference<this>;

  /**
   * A number that changes with each commit that changes the collection.
   *
   * @example
   * ```ts
   * const list = new PList<string>();
   * const before = list.revision;
   * list.push('a');
   * list.revision === before; // => false
   * ```
   */
  readonly revision: number;

  /**
   * Calls `listener` after each commit that changed the collection, and returns a function that
   * stops this. Another process's commits are noticed at this one's next call on the database.
   *
   * @param listener An error that it throws does not fail the write, and is reported as uncaught.
   * @example
   * ```ts
   * const list = new PList<string>();
   * const stop = list.subscribe(() => console.log(`There are ${list.length} items.`));
   * list.push('a');
   * stop();
   * ```
   */
  subscribe(listener: () => void): () => void;

  /**
   * Stores the edits of all the tracked objects of the database now, in one commit. Tracked objects
   * are the values of collections that have `reads: 'tracked'`, as those of `persistent()` do.
   *
   * @throws {CodecError} when an edit cannot be stored. The other edits are stored first.
   * @throws {ValueError} when an edit would break a unique index. The other edits are stored first.
   * @example
   * ```ts
   * const todos = persistent([{ done: false }], 'app.db', 'todos');
   * todos[0].done = true;
   * todos.save();
   * ```
   */
  save(): void;

  /**
   * Stores the edits of the tracked objects that this collection holds, and lets those objects go
   * to free their memory. Later edits of them are not stored, and reads return new objects. It does
   * nothing unless the collection has `reads: 'tracked'`.
   *
   * @throws {TypeError} when it is called on a tracked collection inside a transaction.
   * @example
   * ```ts
   * const todos = persistent([{ done: false }], 'app.db', 'todos');
   * const first = todos[0];
   * todos.release();
   * todos[0] === first; // => false
   * ```
   */
  release(): void;

  /**
   * Renames the table. Other collection objects that are open on it follow.
   *
   * @throws {StorageError} with the code `MISMATCH` when another table has that name.
   * @throws {TypeError} when the name is empty, or starts with `sqlite_` or `_sqlite_collections`.
   * @example
   * ```ts
   * const jobs = new Database('app.db').list('jobs');
   * jobs.rename('tasks');
   * jobs.tableName; // => 'tasks'
   * ```
   */
  rename(name: string): void;

  /**
   * Removes the table with all its contents. Until a table of that name is made again, calls on the
   * collection throw a `StorageError` with the code `CLOSED`.
   *
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.list('jobs').drop();
   * db.collections(); // => []
   * ```
   */
  drop(): void;

  /**
   * Removes all the contents, and keeps the table.
   *
   * @example
   * ```ts
   * const list = new PList(['a', 'b']);
   * list.clear();
   * list.length; // => 0
   * ```
   */
  clear(): void;

  /**
   * Returns an object that can be sent to a worker, where the class's `unpickle()` turns it back
   * into a collection. The option `picklingStrategy` says whether it holds the rows or only their
   * place.
   *
   * @throws {StorageError} with the code `UNSUPPORTED` when the strategy is `'onlyFileName'` and
   *   the collection is not a table in a file.
   * @example
   * ```ts
   * const message = structuredClone(new PList([1, 2]).pickle());
   * PList.unpickle(message); // => PList(2) [ 1, 2 ]
   * ```
   */
  pickle(): Pickled;

  /**
   * Ends this collection object, and removes its table if that is volatile. A `using` declaration
   * calls it at the end of its block.
   *
   * @example
   * ```ts
   * using scratch = new PList<number>();
   * scratch.push(1, 2); // => 2
   * ```
   */
  [Symbol.dispose](): void;
}
