import { checkIterable, concat } from '../support/iterables.js';
import { checkTableName } from '../tables/names.js';
import { databaseLink } from './core/database-link.js';
import { readOptions, setupOf, type KindInfo } from './core/setup.js';
import { entriesOf } from './dict/dict-core.js';
import { DICT } from './dict/dict-type.js';
import { PDict } from './dict/p-dict.js';
import { LIST } from './list/list-type.js';
import { PList } from './list/p-list.js';
import type { DictOptions, DictSource, ListOptions, SetOptions } from './options.js';
import { PSet } from './set/p-set.js';
import { SET } from './set/set-type.js';

const optionsOf = new WeakMap<object, object>();

/** What the factories share: each is a function that calls its own `create`. */
class Factory<Options> {
  /** @internal */
  constructor(type: KindInfo, given: unknown) {
    const options = readOptions(type, given);
    setupOf(type, options);
    if (options.connection !== undefined) {
      options.connection = databaseLink.pin(options.connection) as never;
    }
    const factory = (...args: unknown[]) =>
      (factory as unknown as { create(...args: unknown[]): unknown }).create(...args);
    optionsOf.set(factory, options);
    return Object.setPrototypeOf(factory, new.target.prototype) as this;
  }

  /**
   * The options that the factory gives to its collections.
   *
   * @example
   * ```ts
   * const lists = new ListFactory({ reads: 'frozen' });
   * lists.options.reads; // => 'frozen'
   * ```
   */
  get options(): Readonly<Options> {
    return Object.freeze({ ...optionsOf.get(this) }) as Options;
  }

  /**
   * Returns a factory like this one, on the same database, whose collections use the table `name`.
   *
   * @throws {TypeError} when the name is empty, or starts with `sqlite_` or `_sqlite_collections`.
   * @example
   * ```ts
   * const lists = new ListFactory({ connection: 'app.db' });
   * lists.table('guests').create().tableName; // => 'guests'
   * ```
   */
  table(name: string): this {
    checkTableName(name);
    const Same = this.constructor as new (options: object) => this;
    return new Same({ ...optionsOf.get(this), tableName: name });
  }
}
Object.setPrototypeOf(Factory.prototype, Function.prototype);

export interface ListFactory<T = unknown> {
  /**
   * Opens or makes a list. Calling the factory is the same as calling {@link ListFactory.create}.
   *
   * @example
   * ```ts
   * const list = new ListFactory<number>();
   * list([1, 2]); // => PList(2) [ 1, 2 ]
   * ```
   */
  (items?: Iterable<T> | null): PList<T>;
}

/**
 * A `ListFactory` makes lists that share their options and their database.
 *
 * @example
 * ```ts
 * const list = new ListFactory<string>({ connection: 'app.db' });
 * list.table('guests')(['Ann', 'Bo']); // => PList(2) [ 'Ann', 'Bo' ]
 * ```
 */
export class ListFactory<T = unknown> extends Factory<ListOptions<T>> {
  /**
   * Makes a factory whose lists get these options.
   *
   * @throws {TypeError} when an option is unknown, or has the wrong type.
   * @example
   * ```ts
   * const guests = new ListFactory<string>({ connection: 'app.db', tableName: 'guests' });
   * guests.create().length; // => 0
   * ```
   */
  constructor(options?: ListOptions<T>) {
    super(LIST, options);
  }

  /**
   * Opens or makes a list with the factory's options. It throws what the constructor of `PList`
   * does.
   *
   * @param items They replace what was stored, even if there are none. By default it is kept.
   * @example
   * ```ts
   * const guests = new ListFactory<string>({ connection: 'app.db', tableName: 'guests' });
   * guests.create(['Ann']);
   * guests.create(); // => PList(1) [ 'Ann' ]
   * ```
   */
  create(items?: Iterable<T> | null): PList<T> {
    return new PList(checked(items), optionsOf.get(this));
  }
}

export interface SetFactory<T = unknown> {
  /**
   * Opens or makes a set. Calling the factory is the same as calling {@link SetFactory.create}.
   *
   * @example
   * ```ts
   * const set = new SetFactory<number>();
   * set([1, 2]); // => PSet(2) { 1, 2 }
   * ```
   */
  (members?: Iterable<T> | null): PSet<T>;
}

/** A `SetFactory` makes sets that share their options and their database. */
export class SetFactory<T = unknown> extends Factory<SetOptions<T>> {
  /**
   * Makes a factory whose sets get these options.
   *
   * @throws {TypeError} when an option is unknown, or has the wrong type.
   * @example
   * ```ts
   * const set = new SetFactory<string>({ connection: 'app.db' });
   * set.table('tags')(['a']); // => PSet(1) { 'a' }
   * ```
   */
  constructor(options?: SetOptions<T>) {
    super(SET, options);
  }

  /**
   * Opens or makes a set with the factory's options. It throws what the constructor of `PSet` does.
   *
   * @param members They replace what was stored, even if there are none. By default it is kept.
   * @example
   * ```ts
   * const tags = new SetFactory<string>({ connection: 'app.db', tableName: 'tags' });
   * tags.create(['a']);
   * tags.create(); // => PSet(1) { 'a' }
   * ```
   */
  create(members?: Iterable<T> | null): PSet<T> {
    return new PSet(checked(members), optionsOf.get(this));
  }
}

export interface DictFactory<K = unknown, V = unknown> {
  /**
   * Opens or makes a dict. Calling the factory is the same as calling {@link DictFactory.create}.
   *
   * @example
   * ```ts
   * const dict = new DictFactory<string, number>();
   * dict({ tea: 2 }); // => PDict(1) { 'tea' => 2 }
   * ```
   */
  (entries?: DictSource<K, V> | null, more?: DictSource<K, V>): PDict<K, V>;
}

/** A `DictFactory` makes dicts that share their options and their database. */
export class DictFactory<K = unknown, V = unknown> extends Factory<DictOptions<K, V>> {
  /**
   * Makes a factory whose dicts get these options.
   *
   * @throws {TypeError} when an option is unknown, or has the wrong type.
   * @example
   * ```ts
   * const dict = new DictFactory<string, number>({ connection: 'app.db' });
   * dict.table('stock')({ tea: 2 }); // => PDict(1) { 'tea' => 2 }
   * ```
   */
  constructor(options?: DictOptions<K, V>) {
    super(DICT, options);
  }

  /**
   * Opens or makes a dict with the factory's options. It throws what the constructor of `PDict`
   * does.
   *
   * @param entries Pairs, or an object whose properties are the entries. They replace what was
   *   stored. With neither this nor `more`, it is kept.
   * @param more Further entries, which are stored after the first.
   * @example
   * ```ts
   * const dict = new DictFactory<string, number>();
   * dict.create({ tea: 2 }, { jam: 1 }); // => PDict(2) { 'tea' => 2, 'jam' => 1 }
   * ```
   */
  create(entries?: DictSource<K, V> | null, more?: DictSource<K, V>): PDict<K, V> {
    const sources = [entries, more].filter((each) => each !== undefined && each !== null);
    const parts = sources.map(entriesOf) as Iterable<[K, V]>[];
    return new PDict(parts.length > 0 ? concat(parts) : undefined, optionsOf.get(this));
  }
}

function checked<T>(data: Iterable<T> | null | undefined): Iterable<T> | null | undefined {
  if (data !== undefined && data !== null) checkIterable('The data given to a factory', data);
  return data;
}
