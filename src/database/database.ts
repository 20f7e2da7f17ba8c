import type { Synchronous } from '../collections/callbacks/synchronous-type.js';
import { checkSynchronous, runSynchronously } from '../collections/callbacks/synchronous.js';
import type { Reference } from '../collections/collection.js';
import { databaseLink } from '../collections/core/database-link.js';
import { readOptions, type KindInfo } from '../collections/core/setup.js';
import { DICT } from '../collections/dict/dict-type.js';
import { PDict } from '../collections/dict/p-dict.js';
import { LIST } from '../collections/list/list-type.js';
import { PList } from '../collections/list/p-list.js';
import type { DictOptions, ListOptions, SetOptions } from '../collections/options.js';
import { PSet } from '../collections/set/p-set.js';
import { SET } from '../collections/set/set-type.js';
import { PSortedSet, type SortedSetOptions } from '../collections/sorted-set/p-sorted-set.js';
import { SORTED_SET } from '../collections/sorted-set/sorted-set-type.js';
import { PTimeSeries, type TimeSeriesOptions } from '../collections/time-series/p-time-series.js';
import { TIME_SERIES } from '../collections/time-series/time-series-type.js';
import { UnitOfWork } from '../collections/tracking/unit-of-work.js';
import { withEdits } from '../collections/tracking/with-edits.js';
import { Handle } from '../connection/handles/handle.js';
import {
  deleteLocation,
  isBorrowable,
  MEMORY,
  prepareLocation,
  TEMPORARY,
  writingHandle,
} from '../connection/handles/open-handle.js';
import { backUp, restoreClosed } from '../connection/maintenance/backups.js';
import * as maintenance from '../connection/maintenance/maintenance.js';
import { describe } from '../support/describe.js';
import { reportUncaught, StorageError } from '../support/errors.js';
import { checkStackRoom } from '../support/stack-room.js';
import { ASYNC_DISPOSE, defineMethod, DISPOSE, INSPECT, keepName } from '../support/symbols.js';
import type {
  CollectionInfo,
  DatabaseOptions,
  DatabaseSource,
  Within,
} from './database-options.js';
import { follow } from './follow.js';
import { migrate } from './migrate.js';
import { restoreWithEdits } from './restore-with-edits.js';
import {
  bytesOf,
  locationOf,
  openSource,
  pathOf,
  readDatabaseOptions,
  warnIfUnset,
} from './sources.js';

declare module '../collections/database-type.js' {
  interface LinkedTypes {
    database: Database;
  }
}

export interface Database {
  /**
   * Closes the handle, as `close()` does. A `using` declaration calls it at the end of its block.
   *
   * @example
   * ```ts
   * using db = new Database('app.db');
   * db.list('log').push('started'); // => 1
   * ```
   */
  [Symbol.dispose](): void;
  /**
   * Closes the handle, as `close()` does. An `await using` declaration calls it at the end of its
   * block, and waits for it.
   *
   * @example
   * ```ts
   * await using db = await Database.open('app.db');
   * db.list('log').push('started'); // => 1
   * ```
   */
  [Symbol.asyncDispose](): Promise<void>;
}

/**
 * A `Database` is a handle on an SQLite database. It opens collections, and runs transactions over
 * them. The handles on one location in a thread share a connection and its transactions.
 *
 * Any call can throw the errors below, so the methods do not repeat them. An async method rejects
 * with its errors.
 *
 * @throws {StorageError} when the database cannot do what was asked. For example, the `code` is
 *   `CLOSED` after `close()`, `LOCKED` if another process keeps the database for longer than
 *   `busyTimeout`, `READ_ONLY` for a write that is not allowed, and `FULL` if the disk is full.
 * @throws {TypeError} when an argument is of the wrong type, or an option is unknown.
 * @example
 * ```ts
 * const db = await Database.open('app.db');
 * const stock = db.dict<string, number>('stock');
 * stock.modify('apples', (count = 0) => count + 12); // => 12
 * await db.close();
 * ```
 */
export class Database {
  readonly #handle: Handle;

  /**
   * Opens a database, and makes its file and folders if need be. For a database that is stored in a
   * browser, use {@link Database.open}.
   *
   * @param source A path, a `file:` URL, `':memory:'`, the bytes of an SQLite file, another
   *   `Database`, or an SQLite connection of your own. The default is a temporary database that is
   *   gone at exit.
   * @throws {StorageError} with the code `NOT_A_DATABASE` when the file is something else,
   *   `CORRUPT` when it is damaged, or `NEWER_FORMAT` when a later release wrote it.
   * @throws {RangeError} when `busyTimeout` or `cacheSize` is out of range.
   * @example
   * ```ts
   * const db = new Database('data/app.db', { busyTimeout: 10_000 });
   * db.collections(); // => []
   * ```
   */
  constructor(source?: DatabaseSource, options?: DatabaseOptions);
  constructor(...args: [DatabaseSource?, DatabaseOptions?]) {
    checkStackRoom();
    warnIfUnset(args);
    const [source, options] = args;
    const checked = readDatabaseOptions(options);
    if (source instanceof Database) {
      source.#handle.checkOpen();
      this.#handle = new Handle(source.#handle.connection, checked);
    } else {
      this.#handle = openSource(source, checked);
    }
  }

  /**
   * Opens a database in any runtime. A name is a file in Node, and a database in IndexedDB in a
   * browser.
   *
   * @param source A name or a path, a `file:` URL, `':memory:'`, the bytes of an SQLite file,
   *   another `Database`, or an SQLite connection of your own. The default is a temporary database.
   * @throws {StorageError} with the code `NOT_A_DATABASE` when the file is something else,
   *   `CORRUPT` when it is damaged, or `NEWER_FORMAT` when a later release wrote it.
   * @throws {RangeError} when `busyTimeout` or `cacheSize` is out of range.
   * @example
   * ```ts
   * const db = await Database.open('app.db');
   * db.list('log').push('started'); // => 1
   * ```
   */
  static open(source?: DatabaseSource, options?: DatabaseOptions): Promise<Database>;
  static async open(...args: [DatabaseSource?, DatabaseOptions?]): Promise<Database> {
    warnIfUnset(args);
    const [source, options] = args;
    if (source instanceof Database || bytesOf(source) || isBorrowable(source)) {
      return new Database(source, options);
    }
    const location = locationOf(source);
    if (location !== MEMORY && location !== TEMPORARY) {
      await prepareLocation(location, readDatabaseOptions(options));
    }
    return new Database(location, options);
  }

  /**
   * Closes this thread's handles on a database, and removes it with its side files.
   *
   * @param location A path or a `file:` URL, or a name in a browser.
   * @throws {StorageError} with the code `LOCKED` when another process has the database open.
   * @throws {TypeError} when `location` is `':memory:'` or `':temporary:'`.
   * @example
   * ```ts
   * new Database('app.db').list('log').push('started');
   * await Database.delete('app.db');
   * new Database('app.db').collections(); // => []
   * ```
   */
  static async delete(location: string | { readonly href: string }): Promise<void> {
    const resolved = locationOf(location);
    if (resolved === MEMORY || resolved === TEMPORARY) {
      throw new TypeError(`Database.delete() needs a path or a name, not ${describe(location)}.`);
    }
    await deleteLocation(resolved);
  }

  /**
   * Replaces the contents of a database file with those of a backup. Unlike `db.restore()`, it
   * works on a file that is missing, or too damaged to open.
   *
   * @param location The path of the database.
   * @param backup The path of the backup, which is not changed.
   * @throws {StorageError} with the code `IO` when the backup is missing, `NOT_A_DATABASE` or
   *   `CORRUPT` when it is unusable, `MISMATCH` when it is another program's, or `UNSUPPORTED` in a
   *   browser.
   * @example
   * ```ts
   * await new Database('app.db').backup('backups/app.db');
   * await Database.restore('recovered.db', 'backups/app.db');
   * ```
   */
  static async restore(
    location: string | { readonly href: string },
    backup: string | { readonly href: string },
  ): Promise<void> {
    const [path, from] = [location, backup].map((each) => pathOf('Database.restore', each));
    const handle = writingHandle(path);
    if (handle) restoreWithEdits(handle, from);
    else restoreClosed(path, from);
  }

  /**
   * Where the database is: the real path of its file, its name in IndexedDB, `':memory:'` or
   * `':temporary:'`.
   *
   * @example
   * ```ts
   * const db = new Database(':memory:');
   * db.location; // => ':memory:'
   * ```
   */
  get location(): string {
    return this.#handle.location;
  }

  /**
   * The size of the database in bytes, with its unused pages.
   *
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.list('log').push('x'.repeat(100_000));
   * db.byteSize > 100_000; // => true
   * ```
   */
  get byteSize(): number {
    return maintenance.byteSize(this.#handle);
  }

  /**
   * Opens the list in the table `name`, or makes it.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.list<string>('jobs', { defaults: ['resize'] }); // => PList(1) [ 'resize' ]
   * ```
   */
  list<T = unknown>(name: string, options?: Within<ListOptions<T>>): PList<T> {
    return new PList<T>(this.#within(LIST, name, options));
  }

  /**
   * Opens the set in the table `name`, or makes it.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.set<string>('seen').add('/about'); // => PSet(1) { '/about' }
   * ```
   */
  set<T = unknown>(name: string, options?: Within<SetOptions<T>>): PSet<T> {
    return new PSet<T>(this.#within(SET, name, options));
  }

  /**
   * Opens the dict in the table `name`, or makes it.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.dict<string, number>('ages').set('Ann', 41); // => PDict(1) { 'Ann' => 41 }
   * ```
   */
  dict<K = unknown, V = unknown>(name: string, options?: Within<DictOptions<K, V>>): PDict<K, V> {
    return new PDict<K, V>(this.#within(DICT, name, options));
  }

  /**
   * Opens the sorted set in the table `name`, or makes it.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.sortedSet<string>('scores').increment('Ann', 30); // => 30
   * ```
   */
  sortedSet<T = unknown, W extends number | bigint = number>(
    name: string,
    options?: Within<SortedSetOptions<T>>,
  ): PSortedSet<T, W> {
    return new PSortedSet<T, W>(this.#within(SORTED_SET, name, options));
  }

  /**
   * Opens the time series in the table `name`, or makes it.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.timeSeries('starts').add({ timestampMillis: Date.now() }).size; // => 1
   * ```
   */
  timeSeries(name: string, options?: Within<TimeSeriesOptions>): PTimeSeries {
    return new PTimeSeries(this.#within(TIME_SERIES, name, options));
  }

  /**
   * Opens the collection that a reference stands for.
   *
   * @param reference What the collection's `reference()` returned.
   * @param options The options to open it with, since a reference does not carry any.
   * @throws {StorageError} with the code `CLOSED` when the collection has been dropped, or is in
   *   another database.
   * @throws {TypeError} when `reference` is not a reference.
   * @example
   * ```ts
   * const db = new Database('blog.db');
   * const blog = { title: 'Notes', entries: db.list<string>('entries').reference() };
   * db.follow(blog.entries).push('The first'); // => 1
   * ```
   */
  follow<C>(
    reference: Reference<C>,
    options?: Within<
      C extends PList<infer T>
        ? ListOptions<T>
        : C extends PDict<infer K, infer V>
          ? DictOptions<K, V>
          : C extends PSet<infer T>
            ? SetOptions<T>
            : C extends PSortedSet<infer T, number | bigint>
              ? SortedSetOptions<T>
              : TimeSeriesOptions
    >,
  ): C {
    return follow(this, this.#handle, reference, options) as C;
  }

  /**
   * Returns the name, kind and size of each collection in the database, in order of name.
   *
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.list('jobs').push('resize');
   * db.collections(); // => [ { name: 'jobs', kind: 'list', size: 1 } ]
   * ```
   */
  collections(): CollectionInfo[] {
    return maintenance
      .describeTables(this.#handle)
      .map(({ name, kind, size }) => ({ name, kind, size }));
  }

  /**
   * Runs `body` and returns its result. Its writes are stored together or, if it throws, not at
   * all. Transactions can be nested.
   *
   * @throws {TypeError} when `body` returns a promise or a generator. Its writes are undone.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * const [todo, done] = [db.list('todo', { defaults: ['resize'] }), db.list('done')];
   * db.transaction(() => done.push(todo.shift())); // => 1
   * ```
   */
  transaction<R>(body: (() => R) & Synchronous<R>): R {
    checkSynchronous('transaction', body);
    const handle = this.#handle;
    return withEdits(handle, () => runSynchronously('transaction', handle, body));
  }

  /**
   * Stores the edits of all the tracked objects now, in one commit. Tracked objects are the values
   * of collections that have `reads: 'tracked'`, as those of `persistent()` do.
   *
   * @throws {CodecError} when an edit cannot be stored. The other edits are stored first.
   * @throws {ValueError} when an edit would break a unique index. The other edits are stored first.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * const todos = persistent([{ done: false }], db, 'todos');
   * todos[0].done = true;
   * db.save();
   * ```
   */
  save(): void {
    this.#edits?.save();
  }

  /**
   * Stores the edits of all the tracked objects, and lets those objects go to free their memory.
   * Later edits of them are not stored, and reads return new objects.
   *
   * @throws {TypeError} when it is called inside a transaction, on a database with tracked
   *   collections.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * const todos = persistent([{ done: false }], db, 'todos');
   * const first = todos[0];
   * db.release();
   * todos[0] === first; // => false
   * ```
   */
  release(): void {
    this.#edits?.release();
  }

  /**
   * Runs `body` as a transaction on the newest data, while other tabs and processes are held off.
   * It resolves to the result of `body` once the writes are saved.
   *
   * @throws {TypeError} when `body` returns a promise or a generator. Its writes are undone.
   * @example
   * ```ts
   * const db = await Database.open('app.db');
   * const jobs = db.list('jobs', { defaults: ['resize'] });
   * await db.exclusive(() => jobs.shift()); // => 'resize'
   * ```
   */
  async exclusive<R>(body: (() => R) & Synchronous<R>): Promise<R> {
    return maintenance.exclusive(this.#handle, () => this.transaction<R>(body));
  }

  /**
   * Resolves once every earlier write is on durable storage, and so would survive a power loss. It
   * calls `save()` first, and rejects with its errors.
   *
   * @example
   * ```ts
   * const db = await Database.open('shop.db');
   * db.list('orders').push({ total: 30 });
   * await db.flush();
   * ```
   */
  async flush(): Promise<void> {
    try {
      this.save();
    } finally {
      await maintenance.flush(this.#handle);
    }
  }

  /**
   * Returns the bytes of an SQLite file with everything in this database except its volatile
   * collections. It calls `save()` first, and throws its errors.
   *
   * @throws {TypeError} when it is called inside a transaction.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.list('jobs').push('resize');
   * new Database(db.export()).list('jobs'); // => PList(1) [ 'resize' ]
   * ```
   */
  export(): Uint8Array<ArrayBuffer> {
    this.save();
    return maintenance.exportBytes(this.#handle);
  }

  /**
   * Replaces the contents of the database with those of an SQLite file, whole or not at all. Open
   * collections then show the table of their name, and are empty if the file has none.
   *
   * @throws {StorageError} with the code `NOT_A_DATABASE` or `CORRUPT` when the bytes are not a
   *   whole SQLite file.
   * @throws {TypeError} when it is called inside a transaction.
   * @example
   * ```ts
   * const [source, db] = [new Database('old.db'), new Database('app.db')];
   * source.list('jobs').push('resize');
   * db.import(source.export());
   * db.list('jobs'); // => PList(1) [ 'resize' ]
   * ```
   */
  import(bytes: Uint8Array | ArrayBuffer): void {
    const checked = bytesOf(bytes);
    if (!checked) throw new TypeError(`import() needs bytes, not ${describe(bytes)}.`);
    this.#edits?.saveWhatCanBe();
    maintenance.importBytes(this.#handle, checked);
  }

  /**
   * Writes everything in this database except its volatile collections to one SQLite file. Writers
   * can go on meanwhile. Await it before you close the handle.
   *
   * @param path Missing folders are made. An earlier backup here stays until the new one is whole.
   * @throws {StorageError} with the code `LOCKED` when `path` is a database that is open,
   *   `NOT_A_DATABASE` when it is a file of another type, or `UNSUPPORTED` in a browser.
   * @throws {TypeError} when `path` is the database itself.
   * @example
   * ```ts
   * const db = await Database.open('notes.db');
   * await db.backup('backups/notes.db');
   * ```
   */
  async backup(path: string | { readonly href: string }): Promise<void> {
    const target = pathOf('backup', path);
    this.save();
    await backUp(this.#handle, target);
  }

  /**
   * Checks the backup at `path`, and replaces the contents of the database with it, whole or not at
   * all. Open collections then show the restored data. If the database was damaged, its old file is
   * kept beside the new one.
   *
   * @throws {StorageError} with the code `IO` when the backup is missing, `NOT_A_DATABASE` or
   *   `CORRUPT` when it is unusable, `MISMATCH` when it is another program's, or `UNSUPPORTED` in a
   *   browser or on a connection of your own.
   * @throws {TypeError} when it is called inside a transaction.
   * @example
   * ```ts
   * const db = await Database.open('notes.db');
   * await db.backup('backups/notes.db');
   * const notes = db.list('notes', { defaults: ['Added later'] });
   * await db.restore('backups/notes.db');
   * notes.length; // => 0
   * ```
   */
  async restore(path: string | { readonly href: string }): Promise<void> {
    restoreWithEdits(this.#handle, pathOf('restore', path));
  }

  /**
   * Runs the steps that this database has not had yet, each once and in a transaction of its own.
   * Outside a browser it has done its work, or thrown, by the time it returns, so catch its errors
   * with `try` and `await`.
   *
   * @param steps The database stores only how many it has had. Add new steps at the end, and never
   *   remove or reorder one.
   * @throws {StorageError} with the code `NEWER_FORMAT` when the database has had more steps than
   *   are given.
   * @throws {TypeError} when a step is async, or when it is called inside a transaction.
   * @example
   * ```ts
   * const db = await Database.open('shop.db');
   * await db.migrate([
   *   (db) => db.dict('prices').set('tea', 2.5),
   *   (db) => db.dict<string, number>('prices').modify('tea', (euros = 0) => euros * 100),
   * ]);
   * ```
   */
  migrate<Steps extends readonly ((db: Database) => unknown)[] | []>(
    steps: Steps & Synchronous<ReturnType<Steps[number]>>,
  ): Promise<void> {
    return migrate(this, this.#handle, steps);
  }

  /**
   * Gives the unused pages of the database back to the file system, so that the file shrinks.
   *
   * @throws {TypeError} when it is called inside a transaction.
   * @example
   * ```ts
   * const db = new Database('app.db');
   * db.list('log').clear();
   * db.vacuum();
   * ```
   */
  vacuum(): void {
    maintenance.vacuum(this.#handle);
  }

  /**
   * Stores the edits of tracked objects, and ends this handle and its collections. The last handle
   * on a file closes that file before this returns. Closing again does nothing.
   *
   * @throws {StorageError} with the code `LOCKED` or `FULL` when edits cannot be stored just now.
   *   The handle then stays open with them, so you can try again.
   * @throws {CodecError} when an edit cannot be stored at all. The handle is closed all the same.
   * @throws {ValueError} when an edit would break a unique index. The handle is closed all the
   *   same.
   * @example
   * ```ts
   * const db = await Database.open('app.db');
   * await db.close();
   * ```
   */
  async close(): Promise<void> {
    await this.#close();
  }

  /** @internal Also keeps reactive frameworks from wrapping it. */
  get [Symbol.toStringTag](): string {
    return 'Database';
  }

  /** @internal */
  [INSPECT](): string {
    return `Database(${describe(this.location)}${this.#handle.closed ? ', closed' : ''})`;
  }

  get #edits(): UnitOfWork | undefined {
    this.#handle.checkOpen();
    return UnitOfWork.find(this.#handle);
  }

  /** If edits cannot be stored just now, it stays open with them. Other failures do not keep it open. */
  #close(): void | Promise<void> {
    const handle = this.#handle;
    const edits = handle.closed ? undefined : this.#edits;
    const close = () => {
      const closing = handle.close();
      edits?.prune();
      return closing;
    };
    try {
      edits?.save();
    } catch (error) {
      if (!(error instanceof StorageError && ['LOCKED', 'FULL'].includes(error.code))) {
        close()?.catch(handle.options.onError ?? reportUncaught);
      }
      throw error;
    }
    return close();
  }

  #within(type: KindInfo, name: string, given: unknown): object {
    const { kind } = type;
    const options = readOptions(type, given);
    if (options.connection !== undefined || options.tableName !== undefined) {
      throw new TypeError(`${kind}() supplies connection and tableName itself. Leave them out.`);
    }
    if (name === undefined) throw new TypeError(`${kind}() needs a table name.`);
    return { ...options, connection: this, tableName: name };
  }

  static {
    keepName(this, 'Database');
    defineMethod(this.prototype, DISPOSE, function (this: Database) {
      this.#close()?.catch(this.#handle.options.onError ?? reportUncaught);
    });
    defineMethod(this.prototype, ASYNC_DISPOSE, function (this: Database) {
      return this.close();
    });

    databaseLink.handleOf = (database) => database.#handle;
  }
}
