import type { Kind } from '../tables/kinds.js';
import { checkTableName } from '../tables/names.js';
import { databaseLink } from './database-link.js';
import { entriesOf } from './dict/dict-core.js';
import { PDict } from './dict/p-dict.js';
import { checkIterable, concat } from './iterables.js';
import { PList } from './list/p-list.js';
import type { DictOptions, DictSource, ListOptions, SetOptions } from './options.js';
import { PSet } from './set/p-set.js';
import { readOptions, setupOf } from './setup.js';

const optionsOf = new WeakMap<object, object>();

/** What the factories share: each is a function that calls its own `create`. */
class Factory<Options> {
  /** @internal */
  constructor(kind: Kind, given: unknown) {
    const options = readOptions(kind, given);
    setupOf(kind, options);
    if (options.connection !== undefined) {
      options.connection = databaseLink.pin(options.connection) as never;
    }
    const factory = (...args: unknown[]) =>
      (factory as unknown as { create(...args: unknown[]): unknown }).create(...args);
    optionsOf.set(factory, options);
    return Object.setPrototypeOf(factory, new.target.prototype) as this;
  }

  /** The options that its collections get. */
  get options(): Readonly<Options> {
    return Object.freeze({ ...optionsOf.get(this) }) as Options;
  }

  /** A factory like this one, on the same database, whose collections use the table `name`. */
  table(name: string): this {
    checkTableName(name);
    const Same = this.constructor as new (options: object) => this;
    return new Same({ ...optionsOf.get(this), tableName: name });
  }
}
Object.setPrototypeOf(Factory.prototype, Function.prototype);

export interface ListFactory<T = unknown> {
  /** The same as {@link ListFactory.create}. */
  (items?: Iterable<T> | null): PList<T>;
}

/**
 * Makes lists that share their options and their database.
 *
 * @example
 * ```ts
 * const list = new ListFactory<string>({ connection: 'app.db' });
 * const guests = list.table('guests')(['Ann', 'Bo']);
 * ```
 */
export class ListFactory<T = unknown> extends Factory<ListOptions<T>> {
  constructor(options?: ListOptions<T>) {
    super('list', options);
  }

  /** With `items`, replaces what was stored. Without, opens it. */
  create(items?: Iterable<T> | null): PList<T> {
    return new PList(checked(items), optionsOf.get(this));
  }
}

export interface SetFactory<T = unknown> {
  /** The same as {@link SetFactory.create}. */
  (members?: Iterable<T> | null): PSet<T>;
}

/** Makes sets that share their options and their database. See {@link ListFactory}. */
export class SetFactory<T = unknown> extends Factory<SetOptions<T>> {
  constructor(options?: SetOptions<T>) {
    super('set', options);
  }

  /** With `members`, replaces what was stored. Without, opens it. */
  create(members?: Iterable<T> | null): PSet<T> {
    return new PSet(checked(members), optionsOf.get(this));
  }
}

export interface DictFactory<K = unknown, V = unknown> {
  /** The same as {@link DictFactory.create}. */
  (entries?: DictSource<K, V> | null, more?: DictSource<K, V>): PDict<K, V>;
}

/** Makes dicts that share their options and their database. See {@link ListFactory}. */
export class DictFactory<K = unknown, V = unknown> extends Factory<DictOptions<K, V>> {
  constructor(options?: DictOptions<K, V>) {
    super('dict', options);
  }

  /** With `entries` or `more`, replaces what was stored by the two in turn. Without, opens it. */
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
