import { Spool } from '../../connection/scratch/spool.js';
import { openCollectionStorage } from '../../connection/storage/open-collection-storage.js';
import type { Cell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { checkIterable, isIterable } from '../../support/iterables.js';
import { checkStackRoom } from '../../support/stack-room.js';
import type { Table } from '../../tables/table.js';
import { warnIfUnfindable } from './warn-if-unfindable.js';
import type { CollectionType } from './collection-type.js';
import type { Core } from './core.js';
import { databaseLink } from './database-link.js';
import { readOptions, setupOf, type AnyOptions, type Setup } from './setup.js';

/** Sorts out `(data?, options?)` and `(options)`, and opens the collection. */
export function construct<T extends Table, C extends Core<T>>(
  type: CollectionType<T, C>,
  first: unknown,
  second: unknown,
): C {
  const { Core: Class, className: name } = type;
  if (first instanceof Class) return first;
  if (typeof first === 'string') {
    throw new TypeError(
      `${name} does not take a string as its data. For a file, write ` +
        `new ${name}({ connection: ${describe(first)}, tableName: '…' }); for characters, spread them.`,
    );
  }
  if (first === undefined || first === null) return openCore(type, readOptions(type, second));
  if (!isIterable(first) && Symbol.asyncIterator in Object(first)) {
    throw new TypeError(
      `A ${name} cannot await its data. Use a for await loop, or PList.fromAsync().`,
    );
  }
  if (!isIterable(first) && second === undefined) {
    return openCore(type, readOptions(type, first));
  }
  checkIterable(`The data of a ${name}`, first);
  const options = readOptions(type, second);
  if (options.reads !== 'tracked') {
    return openCore(type, options, (setup) => Class.rowsOf(setup, first));
  }
  // The objects themselves go in, which rows could not carry.
  const contents = [...first];
  const connection = databaseLink.resolve(options.connection);
  warnIfUnfindable(databaseLink.handleOf(connection), options);
  const persist = options.persist ?? (isTemporary(options) ? false : undefined);
  return databaseLink.handleOf(connection).transaction(() => {
    const core = openCore(type, { ...options, connection, persist, defaults: undefined });
    core.storage.write((table) => table.clear());
    core.extend(contents);
    return core;
  });
}

const isTemporary = ({ connection, tableName }: AnyOptions) =>
  connection === undefined && tableName === undefined;

/** With `data`, its rows replace what is stored. */
export function openCore<T extends Table, C extends Core<T>>(
  type: CollectionType<T, C>,
  options: AnyOptions,
  data?: (setup: Setup) => Iterable<Cell[]>,
): C {
  checkStackRoom();
  const { Core: Class, TrackedCore } = type;
  const common = setupOf(type, options);
  const setup = Class.refine?.(common, options) ?? common;
  const { connection, tableName, persist } = options;
  const defaults =
    options.defaults === undefined ? undefined : Class.rowsOf(setup, options.defaults);
  const open = (rows?: Spool) => {
    const database = databaseLink.resolve(connection);
    warnIfUnfindable(databaseLink.handleOf(database), options);
    const storage = openCollectionStorage<T>(databaseLink.handleOf(database), setup, {
      name: tableName,
      persist,
      volatileByDefault: isTemporary(options),
      mayDefer: TrackedCore !== undefined && setup.reads !== 'tracked',
      data: rows,
      defaults,
      fill: Class.fill,
    });
    const Same = setup.reads === 'tracked' ? TrackedCore! : Class;
    return new Same(storage, setup, database);
  };
  return data ? Spool.with(data(setup), open) : open();
}
