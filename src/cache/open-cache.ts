import { construct, databaseLink } from '../library.js';
import { StorageError } from '../support/errors.js';
import { isIterable } from '../support/iterables.js';
import { warnOnce } from '../support/warn.js';
import { CacheCore } from './cache-core.js';
import { CACHE } from './cache-type.js';

/** Opens the core of a `PCache`. One that is stored in a read-only place can still be read. */
export function openCache(first: unknown, second: unknown): CacheCore {
  try {
    return construct(CACHE, first, second);
  } catch (error) {
    const isRefused = error instanceof StorageError && error.code === 'READ_ONLY';
    const cache = isRefused && !isIterable(first) && openToRead((second ?? first) as object);
    if (!cache) throw error;
    warnOnce(`${cache.database.location} cannot be written, so its caches can only be read.`);
    return cache;
  }
}

function openToRead(options: { connection?: unknown }): CacheCore | undefined {
  try {
    const location = databaseLink.pin(options.connection);
    if (typeof location !== 'string') return undefined;
    const connection = databaseLink.reader(location);
    return construct(CACHE, { ...options, connection }, undefined);
  } catch {
    // There is nothing to read, and the first error says why nothing can be made.
  }
}
