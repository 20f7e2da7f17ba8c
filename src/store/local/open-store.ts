import { mysqlBackend } from '#mysql';
import type { DatabaseOptions } from '../../core.js';
import { useEmbeddedWasm } from '../../embedded-wasm.js';
import { checkOptions, Database, DATABASE_CHECKS } from '../../library.js';
import type { Store } from '../api.js';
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
 * Opens a store in a folder, where each namespace is a database of its own. Several processes may
 * share one. In a browser the location is a name in IndexedDB, and `':memory:'` keeps nothing.
 * With a URL such as `mysql://user:password@host/database` the store is in that database, which needs
 * the package `mysql2` and takes no `options`.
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
