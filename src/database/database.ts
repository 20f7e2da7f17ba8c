import type { Reference } from '../collections/collection.js';
import { databaseLink } from '../collections/database-link.js';
import { PDict } from '../collections/dict/p-dict.js';
import { PList } from '../collections/list/p-list.js';
import type { DictOptions, ListOptions, SetOptions } from '../collections/options.js';
import { PSet } from '../collections/set/p-set.js';
import { readOptions } from '../collections/setup.js';
import { PSortedSet, type SortedSetOptions } from '../collections/sorted-set/p-sorted-set.js';
import { PTimeSeries, type TimeSeriesOptions } from '../collections/time-series/p-time-series.js';
import type { Synchronous } from '../collections/synchronous-type.js';
import { checkSynchronous, runSynchronously } from '../collections/synchronous.js';
import { UnitOfWork } from '../collections/tracking/unit-of-work.js';
import { withEdits } from '../collections/tracking/with-edits.js';
import { backUp, restoreClosed } from '../connection/backups.js';
import { Handle } from '../connection/handle.js';
import * as maintenance from '../connection/maintenance.js';
import {
  deleteLocation,
  isBorrowable,
  liveConnection,
  MEMORY,
  prepareLocation,
  TEMPORARY,
} from '../connection/open-handle.js';
import { describe } from '../describe.js';
import { reportUncaught, StorageError } from '../errors.js';
import { checkStackRoom } from '../stack-room.js';
import { ASYNC_DISPOSE, defineMethod, DISPOSE, INSPECT, keepName } from '../symbols.js';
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

export interface Database {
  /** Closes the handle, for `using`. */
  [Symbol.dispose](): void;
  /** Closes the handle, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

/**
 * A handle on an SQLite database, which hands out collections and runs transactions over them.
 * Handles on one location in a thread share a connection and its transactions.
 *
 * @example
 * ```ts
 * const db = await Database.open('app.db');
 * const log = db.list<string>('log');
 * const stock = db.dict<string, number>('stock');
 * db.transaction(() => {
 *   stock.modify('apples', (count = 0) => count + 12);
 *   log.push('delivery');
 * });
 * await db.close();
 * ```
 */
export class Database {
  readonly #handle: Handle;

  /** Opens a database, making its file and folders if need be. With no source, the temporary one. */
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

  /** Works everywhere: a name is a file in Node, and a database in IndexedDB in a browser. */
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

  /** Removes a database and its side files, after closing this thread's handles on it. */
  static async delete(location: string | { readonly href: string }): Promise<void> {
    const resolved = locationOf(location);
    if (resolved === MEMORY || resolved === TEMPORARY) {
      throw new TypeError(`Database.delete() needs a path or a name, not ${describe(location)}.`);
    }
    await deleteLocation(resolved);
  }

  /**
   * As `db.restore(backup)`, for a file that need not be open, may be missing, and may be too
   * damaged to open.
   */
  static async restore(
    location: string | { readonly href: string },
    backup: string | { readonly href: string },
  ): Promise<void> {
    const [path, from] = [location, backup].map((each) => pathOf('Database.restore', each));
    const handles = [...(liveConnection(path)?.handles ?? [])];
    const handle = handles.find(({ options }) => !options.readOnly);
    if (handle) restoreWithEdits(handle, from);
    else restoreClosed(path, from);
  }

  /** The real path of the file, the name in IndexedDB, or `':memory:'` or `':temporary:'`. */
  get location(): string {
    return this.#handle.location;
  }

  /** The size of the database in bytes, unused pages included. */
  get byteSize(): number {
    return maintenance.byteSize(this.#handle);
  }

  /** Opens the list in the table `name`, or makes it. */
  list<T = unknown>(name: string, options?: Within<ListOptions<T>>): PList<T> {
    return new PList<T>(this.#within('list', name, options));
  }

  /** Opens the set in the table `name`, or makes it. */
  set<T = unknown>(name: string, options?: Within<SetOptions<T>>): PSet<T> {
    return new PSet<T>(this.#within('set', name, options));
  }

  /** Opens the dict in the table `name`, or makes it. */
  dict<K = unknown, V = unknown>(name: string, options?: Within<DictOptions<K, V>>): PDict<K, V> {
    return new PDict<K, V>(this.#within('dict', name, options));
  }

  /** Opens the sorted set in the table `name`, or makes it. */
  sortedSet<T = unknown, W extends number | bigint = number>(
    name: string,
    options?: Within<SortedSetOptions<T>>,
  ): PSortedSet<T, W> {
    return new PSortedSet<T, W>(this.#within('sortedSet', name, options));
  }

  /** Opens the time series in the table `name`, or makes it. */
  timeSeries(name: string, options?: Within<TimeSeriesOptions>): PTimeSeries {
    return new PTimeSeries(this.#within('timeSeries', name, options));
  }

  /**
   * Opens the collection that a stored reference stands for. It is `CLOSED` if that has been dropped.
   *
   * @example
   * ```ts
   * const db = new Database('blog.db');
   * const blog = { title: 'Notes', entries: db.list<string>('entries').reference() };
   * db.follow(blog.entries).push('The first');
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
    return follow(this.#handle, reference, (kind, name) =>
      (this[kind] as (name: string, options: unknown) => C)(name, options),
    );
  }

  /** The collections in the database, by name. */
  collections(): CollectionInfo[] {
    return maintenance
      .describeTables(this.#handle)
      .map(({ name, kind, size }) => ({ name, kind, size }));
  }

  /**
   * Runs `body` and returns its result. Its writes are stored together, or if it throws, not at
   * all. Transactions nest. `body` must be synchronous.
   */
  transaction<R>(body: (() => R) & Synchronous<R>): R {
    checkSynchronous('transaction', body);
    const handle = this.#handle;
    return withEdits(handle, () => runSynchronously('transaction', handle, body));
  }

  /**
   * Stores the edits of all tracked objects now, in one commit. If one cannot be stored it throws,
   * after storing the others.
   */
  save(): void {
    this.#edits?.save();
  }

  /** Calls `release()` of every tracked collection. */
  release(): void {
    this.#edits?.release();
  }

  /** Runs `body` as a transaction on the newest data, with other tabs and processes held off, and
   * resolves once that is saved. */
  async exclusive<R>(body: (() => R) & Synchronous<R>): Promise<R> {
    return maintenance.exclusive(this.#handle, () => this.transaction<R>(body));
  }

  /** Resolves once every earlier write is on durable storage, and so would survive a power loss. */
  async flush(): Promise<void> {
    try {
      this.save();
    } finally {
      await maintenance.flush(this.#handle);
    }
  }

  /** The bytes of an SQLite file with all that this database holds, but for volatile collections. */
  export(): Uint8Array<ArrayBuffer> {
    this.save();
    return maintenance.exportBytes(this.#handle);
  }

  /** Replaces the contents with those of an SQLite file, all or nothing. Open collections follow. */
  import(bytes: Uint8Array | ArrayBuffer): void {
    const checked = bytesOf(bytes);
    if (!checked) throw new TypeError(`import() needs bytes, not ${describe(bytes)}.`);
    this.#edits?.saveWhatCanBe();
    maintenance.importBytes(this.#handle, checked);
  }

  /**
   * Writes all that this database holds, but for volatile collections, to one SQLite file. Writers
   * go on meanwhile. An earlier backup at `path` stays until the new one is whole. Not in a browser.
   */
  async backup(path: string | { readonly href: string }): Promise<void> {
    const target = pathOf('backup', path);
    this.save();
    await backUp(this.#handle, target);
  }

  /**
   * Checks the backup at `path` and replaces the contents with it, all or nothing. Open collections
   * follow. A damaged file is kept beside the new one. Not in a browser.
   */
  async restore(path: string | { readonly href: string }): Promise<void> {
    restoreWithEdits(this.#handle, pathOf('restore', path));
  }

  /**
   * Runs those of `steps` that this database has not had, each once and in a transaction of its own.
   * Add new steps at the end, and never remove one. Outside a browser it has done its work, or
   * thrown, by the time it returns.
   *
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

  /** Gives unused pages back to the file system. */
  vacuum(): void {
    maintenance.vacuum(this.#handle);
  }

  /**
   * Ends this handle and its collections; the last handle closes the file. For a file, that is
   * done when this returns. Closing again does nothing.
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

  #within(kind: CollectionInfo['kind'], name: string, given: unknown): object {
    const options = readOptions(kind, given);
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
