import { mysqlBackend } from '#mysql';
import type { DatabaseOptions } from '../../core.js';
import { useEmbeddedWasm } from '../../embedded-wasm.js';
import { Database, DATABASE_CHECKS } from '../../library.js';
import { checkOptions } from '../../support/check-options.js';
import type { Store } from '../api/store.js';
import { createStore } from '../create-store.js';
import { describeLocation, isMysqlUrl, mayHavePassword } from '../locations.js';
import { Directory } from '../namespace/directory.js';
import { folderBackend } from './folder-backend.js';
import { MEMORY, NamespacePool } from './namespace-pool.js';

/** The options of each database of a store. Here the default `cacheSize` is 4 MiB. */
export type OpenStoreOptions = Omit<DatabaseOptions, 'readOnly'>;

/** @internal */
export const DIRECTORY = 'namespaces.db';

/**
 * Opens a store in a folder, in memory or in MySQL. In a folder, each namespace is a database of
 * its own, and several processes may share the store.
 *
 * @param location - A folder, which is made if need be, or in a browser a name in IndexedDB.
 *   `':memory:'` keeps nothing. A URL such as `mysql://user:password@host/database` needs Node and
 *   the package `mysql2`.
 * @param options - The options of each database of the store. MySQL takes none.
 * @throws {TypeError} when `location` is empty, an HTTP URL or a malformed MySQL URL, or options
 *   come with a MySQL URL.
 * @throws {StorageError} when the folder or the database cannot be opened. The code is
 *   `UNSUPPORTED` when `mysql2` cannot be loaded.
 * @example
 * ```ts
 * const store = await openStore('data');
 * await store.sets.create('work');
 * await store.sets.add('work', 'queue', 'resize photo 7', 1);
 * await store.sets.pop('work', 'queue'); // => [ [ 'resize photo 7', 1 ] ]
 * await store.close();
 * ```
 */
export async function openStore<W extends number | bigint = number>(
  location: string | { readonly href: string },
  options?: OpenStoreOptions,
): Promise<Store<W>> {
  const given = typeof location === 'string' ? location : location?.href;
  if (typeof given === 'string' && isMysqlUrl(given)) {
    if (Object.values(options ?? {}).some((value) => value !== undefined))
      throw new TypeError('openStore() takes no options for MySQL. Its settings go in the URL.');
    return createStore(await mysqlBackend(given));
  }
  if (typeof given === 'string' && mayHavePassword(given)) {
    throw new TypeError(
      'openStore() was given a URL that does not start with mysql://, as that of MariaDB must too. For an HTTP or gRPC server, use connectStore().',
    );
  }
  if (typeof given !== 'string' || given === '' || /^https?:/.test(given)) {
    throw new TypeError(
      `openStore() needs a folder, not ${describeLocation(given ?? location)}. For a server, use connectStore().`,
    );
  }
  const { readOnly: _, ...checks } = DATABASE_CHECKS;
  const checked = checkOptions<OpenStoreOptions>('openStore()', options, checks);
  useEmbeddedWasm();
  const db = await Database.open(
    given === MEMORY ? given : `${given.replace(/\/$/, '')}/${DIRECTORY}`,
    checked,
  );
  // From the real location, so that a later change of the working directory does not matter.
  const pool = new NamespacePool(
    given === MEMORY ? given : db.location.slice(0, -DIRECTORY.length - 1),
    checked,
  );
  try {
    return createStore(folderBackend(new Directory(db), pool));
  } catch (error) {
    await db.close().catch(() => {});
    throw error;
  }
}
