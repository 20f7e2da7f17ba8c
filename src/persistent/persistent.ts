import { kindOf } from '../codec/kind-of.js';
import { readOptions } from '../collections/core/setup.js';
import { DICT } from '../collections/dict/dict-type.js';
import { PDict } from '../collections/dict/p-dict.js';
import { LIST } from '../collections/list/list-type.js';
import { PList } from '../collections/list/p-list.js';
import type {
  ConnectionSource,
  DictOptions,
  ListOptions,
  SetOptions,
} from '../collections/options.js';
import { PSet } from '../collections/set/p-set.js';
import { SET } from '../collections/set/set-type.js';
import { isRecord } from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { addNewDefaults } from './new-defaults.js';
import { objectOver } from './object-proxy.js';

/** These are the options of a collection, without those that {@link persistent} supplies. */
export type PersistentOptions<Options> = Omit<
  Options,
  'connection' | 'tableName' | 'defaults' | 'reads'
>;

/** This is what {@link persistent} returns for an array, a `Set`, a `Map` or a plain object. */
export type Persistent<T, Wanted = unknown> = T extends readonly (infer Item)[]
  ? PList<[Item] extends [never] ? Wanted : Item>
  : T extends ReadonlyMap<infer K, infer V>
    ? PDict<K, V>
    : T extends ReadonlySet<infer Member>
      ? PSet<Member>
      : T;

/** These are the options that {@link persistent} takes for each kind of `initial`. */
export type OptionsFor<T> = PersistentOptions<
  T extends readonly (infer Item)[]
    ? ListOptions<Item>
    : T extends ReadonlyMap<infer K, infer V>
      ? DictOptions<K, V>
      : T extends ReadonlySet<infer Member>
        ? SetOptions<Member>
        : DictOptions<string, T[keyof T]>
>;

/**
 * Returns a stored stand-in for an array, a `Set`, a `Map` or a plain object. What your program
 * does to it, and to the objects in it, is stored.
 *
 * @param initial It gives the kind of collection and its first contents, which are copied. It never
 *   replaces what is stored, but a property that is new in a plain object is added.
 * @param connection A path, a {@link Database}, or an SQLite connection of your own.
 * @param tableName The name by which the data is found again in that database.
 * @throws {TypeError} when `initial` is of another kind, or `options` has `connection`,
 *   `tableName`, `defaults`, or a `reads` other than `'tracked'`.
 * @throws {CodecError} when something in `initial` cannot be stored.
 * @throws {StorageError} when the database cannot be opened, or with the code `MISMATCH` when the
 *   table holds another kind of collection.
 * @example
 * ```ts
 * const users = persistent(new Map<number, { tags: string[] }>(), 'app.db', 'users');
 * users.set(1, { tags: [] });
 * users.get(1)?.tags.push('admin'); // stored
 * users.get(1); // => { tags: [ 'admin' ] }
 * ```
 */
export function persistent<T extends object, Wanted = unknown>(
  initial: T,
  connection: ConnectionSource,
  tableName: string,
  options?: OptionsFor<T>,
): Persistent<T, Wanted>;
export function persistent(
  initial: unknown,
  connection: unknown,
  tableName: unknown,
  given?: unknown,
): unknown {
  const kind = typeof initial === 'object' && initial !== null ? kindOf(initial) : undefined;
  const [Class, type] = CLASSES[kind as keyof typeof CLASSES] ?? [];
  if (!Class || (kind === 'Object' && !isRecord(initial))) {
    throw new TypeError(
      `persistent() takes an array, a Set, a Map or a plain object, not ${describe(initial)}. ` +
        'Put anything else in one of those.',
    );
  }
  if (connection === undefined || connection === null) {
    throw new TypeError(
      `persistent() needs a path or a Database as its second argument, not ${connection}.`,
    );
  }
  if (tableName === undefined)
    throw new TypeError('persistent() needs a table name as its third argument.');
  const options = readOptions(type, given);
  const supplied = (['connection', 'tableName', 'defaults', 'reads'] as const).find(
    (name) => name in options && options[name] !== 'tracked',
  );
  if (supplied)
    throw new TypeError(`persistent() supplies the option ${supplied} itself. Leave it out.`);

  const all = { ...options, connection, tableName, defaults: initial, reads: 'tracked' };
  const collection = new (Class as new (options: object) => object)(all);
  if (kind !== 'Object') return collection;
  addNewDefaults(collection as PDict<string>, initial as object);
  return objectOver(collection as PDict<string>, Object.getPrototypeOf(initial) as object | null);
}

const CLASSES = {
  Array: [PList, LIST],
  Set: [PSet, SET],
  Map: [PDict, DICT],
  Object: [PDict, DICT],
} as const;
