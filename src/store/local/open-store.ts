import type { DatabaseOptions } from '../../core.js';
import {
  checkOptions,
  Database,
  DATABASE_CHECKS,
  describe,
  KeyError,
  StorageError,
} from '../../library.js';
import { Turns } from '../../support/turns.js';
import type { Store } from '../api.js';
import { familyOf, missingNamespace, type CallName, type ListName } from '../backend.js';
import { createStore } from '../create-store.js';
import { Directory } from '../namespace/directory.js';
import { perform, throughOperations, WRITES } from '../namespace/operations.js';
import { MEMORY, NamespacePool } from './namespace-pool.js';

/** The options of each database of a store. Here the default `cacheSize` is 4 MiB. */
export type OpenStoreOptions = Omit<DatabaseOptions, 'readOnly'>;

const DIRECTORY = 'namespaces.db';

/** What an open namespace throws once someone else has dropped it. Nothing was changed. */
const isGone = (error: unknown) =>
  error instanceof KeyError || (error instanceof StorageError && error.code === 'CLOSED');

/**
 * Opens a store in a folder, where each namespace is a database of its own. Several processes may
 * share one. In a browser the location is a name in IndexedDB, and `':memory:'` keeps nothing.
 *
 * @example
 * ```ts
 * const store = await openStore('data');
 * await store.sets.create('work');
 * await store.sets.add('work', 'queue', 'job-1', Date.now());
 * const [[job]] = await store.sets.pop('work', 'queue');
 * await store.close();
 * ```
 */
export async function openStore(
  location: string | { readonly href: string },
  options?: OpenStoreOptions,
): Promise<Store> {
  const given = typeof location === 'string' ? location : location?.href;
  if (typeof given !== 'string' || given === '' || /^https?:/.test(given)) {
    throw new TypeError(
      `openStore() needs a folder, not ${describe(location)}. For a server, use connectStore().`,
    );
  }
  const { readOnly: _, ...checks } = DATABASE_CHECKS;
  const checked = checkOptions<OpenStoreOptions>('openStore()', options, checks);
  const db = await Database.open(
    given === MEMORY ? given : `${given.replace(/\/$/, '')}/${DIRECTORY}`,
    checked,
  );
  // From the real location, so that a later change of the working directory does not matter.
  const pool = new NamespacePool(
    given === MEMORY ? given : db.location.slice(0, -DIRECTORY.length - 1),
    checked,
  );
  const directory = new Directory(db);
  const turns = new Turns();
  let closed = false;
  const inTurn = <R>(task: () => Promise<R>) =>
    turns.take('', () => {
      if (closed)
        throw new StorageError('CLOSED', 'This store has been closed. Open it again to use it.');
      return task();
    });

  /** A handle that another store has closed under us is opened again. */
  async function fresh(namespace: string) {
    await pool.forget(namespace);
    return pool.open(namespace);
  }

  async function run(
    name: CallName | ListName,
    namespace: string,
    args: unknown[],
  ): Promise<unknown> {
    const space = pool.get(namespace);
    try {
      if (space && WRITES.has(name))
        return await space.writes.add(() => perform(space, name, args));
      // A read sees the writes that were called before it.
      space?.writes.flush();
      if (space) return perform(space, name, args);
    } catch (error) {
      if (!isGone(error)) throw error;
    }
    return inTurn(async () => {
      if (!directory.has(familyOf(name), namespace))
        throw missingNamespace(familyOf(name), namespace);
      return perform(await (space ? fresh(namespace) : pool.open(namespace)), name, args);
    });
  }

  return createStore({
    ...throughOperations(run),
    // Under the lock of the directory, so that processes that make and drop one name take turns.
    create: (family, namespace) =>
      inTurn(async () => {
        const space = await fresh(namespace);
        db.transaction(() => {
          space.create(family);
          directory.add(family, namespace);
        });
      }),
    drop: (family, namespace) =>
      inTurn(async () => {
        if (!directory.has(family, namespace)) return;
        const space = await fresh(namespace);
        db.transaction(() => {
          space.drop(family);
          directory.delete(family, namespace);
        });
        if (space.isEmpty) await pool.remove(space);
      }),
    namespaces: async (family) => directory.list(family),
    close: () =>
      inTurn(() => {
        closed = true;
        return pool.closeAll().finally(() => db.close());
      }),
  });
}
