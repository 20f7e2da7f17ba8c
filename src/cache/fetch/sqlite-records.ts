import type { Database } from '../../core.js';
import { construct } from '../../library.js';
import { ALL_ROWS } from '../../support/limits.js';
import { CacheCore } from '../cache-core.js';
import { CACHE } from '../cache-type.js';
import { dateOf, NEVER_EXPIRE } from '../duration.js';
import { CacheDatabase } from './cache-database.js';
import { REDIRECTS_SHARE, type Records, type RecordStore, type StoreOptions } from './records.js';
import { shrinkIfMostlyFree } from './shrink.js';

/** Two caches in a database. With no `source`, they are volatile. */
export function sqliteStore(
  source: unknown,
  { namespace, maxBytes = Infinity }: StoreOptions,
): RecordStore {
  const names = ['http_responses', 'http_redirects'].map((name) =>
    namespace ? `${name}_${namespace}` : name,
  );
  const database = new CacheDatabase(source, names);

  function table(tableName: string, share: number) {
    const naming = source === undefined ? { persist: false } : { tableName };
    let opened: { connection: Database; core: CacheCore } | undefined;
    return async (toWrite = false): Promise<CacheCore> => {
      const connection = await database.open(toWrite);
      if (opened?.connection === connection) return opened.core;
      const options = { connection, ...naming, maxBytes: Math.floor(maxBytes * share) };
      const core = construct(CACHE, options, undefined);
      // It may have been filled under a higher limit.
      core.trim();
      opened = { connection, core };
      return core;
    };
  }

  const [responses, redirects] = [table(names[0], 1), table(names[1], REDIRECTS_SHARE)];
  const shrink = async () => {
    if (source !== undefined) shrinkIfMostlyFree(await database.open(true));
  };
  return {
    responses: recordsOf(responses),
    redirects: recordsOf(redirects),
    clear: () =>
      database.clear(async () => {
        for (const open of [redirects, responses])
          (await open(true)).storage.write((rows) => rows.clear());
        await shrink();
      }),
    shrink,
    close: () => database.close(),
  };
}

function recordsOf(open: (toWrite?: boolean) => Promise<CacheCore>): Records {
  return {
    canList: true,
    async get(key, use) {
      const cache = await open();
      const row = use ? cache.use(key, true) : cache.peek(key, true);
      return row && cache.copyOf(key, row[2]);
    },
    set: async (key, value, expires) =>
      (await open(true)).store(key, value, dateOf(expires) ?? NEVER_EXPIRE),
    async delete(key) {
      const cache = await open(true);
      return (
        cache.peek(key, true) !== undefined && cache.storage.write((table) => table.remove(key))
      );
    },
    keys: async (prefix) =>
      (await open()).storage.read((table) =>
        table.keysByPrefix({ prefix, skip: 0, limit: ALL_ROWS }),
      ),
    byteSize: async () => (await open()).storage.read((table) => table.valueBytes),
    indexes: {
      count: async (expired) => (await open()).count(expired),
      sortedKeys: async (options) =>
        (await open()).sorted(options, false).map((row) => row[1] as string),
      deleteExpired: async () => (await open(true)).deleteExpired(),
    },
  };
}
