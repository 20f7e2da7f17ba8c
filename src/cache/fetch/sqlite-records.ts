import { ALL_ROWS, construct, Database, databaseLink, StorageError } from '../../library.js';
import { CacheCore } from '../cache-core.js';
import { dateOf, NEVER_EXPIRE } from '../duration.js';
import { REDIRECTS_SHARE, type Records, type RecordStore } from './records.js';

/** Two caches in a database, which is opened on first use. With no `source`, they are volatile. */
export function sqliteStore(source: unknown, maxBytes = Infinity): RecordStore {
  const place = source === undefined ? source : databaseLink.pin(source);
  const isOurs = place !== source || !(place instanceof Database);
  let opening: Promise<Database> | undefined;
  let closed = false;

  function database(): Promise<Database> {
    if (closed)
      throw new StorageError('CLOSED', 'This cache has been closed. Create another to use it.');
    opening ??= place instanceof Database ? Promise.resolve(place) : Database.open(place as string);
    // A failure, such as a locked file, may pass.
    return opening.catch((error: unknown) => {
      opening = undefined;
      throw error;
    });
  }

  function table(tableName: string, share: number): Records {
    const naming = source === undefined ? { persist: false } : { tableName };
    let core: CacheCore | undefined;
    return recordsOf(async () => {
      const connection = await database();
      return (core ??= construct(
        CacheCore,
        'cache',
        { connection, ...naming, maxBytes: Math.floor(maxBytes * share) },
        undefined,
      ));
    });
  }

  return {
    responses: table('http_responses', 1),
    redirects: table('http_redirects', REDIRECTS_SHARE),
    async close() {
      closed = true;
      const opened = await opening?.catch(() => undefined);
      if (isOurs) await opened?.close();
    },
  };
}

function recordsOf(open: () => Promise<CacheCore>): Records {
  return {
    canList: true,
    async get(key, use) {
      const cache = await open();
      const row = use ? cache.use(key, true) : cache.peek(key, true);
      return row && cache.copyOf(key, row[2]);
    },
    set: async (key, value, expires) =>
      (await open()).store(key, value, dateOf(expires) ?? NEVER_EXPIRE),
    async delete(key) {
      const cache = await open();
      return (
        cache.peek(key, true) !== undefined && cache.backing.write((table) => table.remove(key))
      );
    },
    keys: async (prefix) =>
      (await open()).backing.read((table) =>
        table.keysByPrefix({ prefix, skip: 0, limit: ALL_ROWS }),
      ),
    clear: async () => (await open()).backing.write((table) => table.clear()),
    indexes: {
      count: async (expired) => (await open()).count(expired),
      sortedKeys: async (options) =>
        (await open()).sorted(options, false).map((row) => row[1] as string),
      deleteExpired: async () => (await open()).deleteExpired(),
    },
  };
}
