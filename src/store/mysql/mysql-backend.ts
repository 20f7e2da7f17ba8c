import { familyOf, type Backend } from '../backend.js';
import { inCallOrder } from '../call-order.js';
import {
  throughOperations,
  type CallName,
  type CALLS,
  type ListName,
  type LISTS,
} from '../namespace/operations.js';
import { aggregateEvents } from './aggregate.js';
import { pageOfCombined } from './combine.js';
import { driverPool } from './driver.js';
import { ERRNO, errnoOf } from './errors.js';
import {
  addEvents,
  deleteEvents,
  metadataValues,
  pageOfDimension,
  pageOfEvents,
} from './events.js';
import { namesOf } from './names.js';
import { createNamespace, listNamespaces, purgeUnnamed, unnameNamespace } from './namespaces.js';
import { deleteObjects, getObjects, pageOfObjects, storeObjects } from './objects.js';
import { ensureSchema } from './schema.js';
import { SessionPool } from './session-pool.js';
import { pageOfRange, readSize, readTimestamp, readWeight } from './set-reads.js';
import {
  addEntries,
  deleteEntries,
  deleteRange,
  incrementEntry,
  popEntries,
} from './set-writes.js';
import { Space } from './space.js';
import { sql } from './sql.js';
import { readUrl } from './url.js';

type InFolder = typeof CALLS & typeof LISTS;

/** Those of a folder, with the same arguments and results. */
type Operations = {
  [N in keyof InFolder]: InFolder[N] extends (space: never, ...args: infer A) => infer R
    ? (space: Space, ...args: A) => Promise<R>
    : never;
};

const OPERATIONS: Operations = {
  'objects.store': storeObjects,
  'objects.get': getObjects,
  'objects.delete': deleteObjects,
  'objects.size': (space) => space.count(sql`collections_objects`),
  'objects.keys': (space, cursor, options) =>
    namesOf(space, sql`collections_objects`, cursor, options),
  'objects.entries': pageOfObjects,

  'sets.add': addEntries,
  'sets.weight': readWeight,
  'sets.delete': async (space, set, entry) => (await deleteEntries(space, set, [entry])) > 0,
  'sets.deleteMany': deleteEntries,
  'sets.timestamp': readTimestamp,
  'sets.deleteRange': deleteRange,
  'sets.increment': incrementEntry,
  'sets.pop': popEntries,
  'sets.size': readSize,
  'sets.sets': (space, cursor) => namesOf(space, sql`collections_sets`, cursor, {}),
  'sets.range': pageOfRange,
  'sets.combine': pageOfCombined,

  'events.add': addEvents,
  'events.metadataValues': metadataValues,
  'events.aggregate': aggregateEvents,
  'events.delete': deleteEvents,
  'events.size': (space) => space.count(sql`collections_events`),
  'events.query': pageOfEvents,
  'events.dimension': pageOfDimension,
};

/** Connects, and makes the tables if the database has none. */
export async function mysqlBackend(url: string): Promise<Backend> {
  const settings = readUrl(url);
  const pool = new SessionPool(await driverPool(settings), settings.timeout);
  try {
    await pool.use(ensureSchema);
  } catch (error) {
    await pool.close();
    throw error;
  }

  const run = (name: CallName | ListName, namespace: string, args: unknown[]) =>
    pool.use(async (session) => {
      const space = new Space(session, familyOf(name), namespace);
      const operation = OPERATIONS[name] as (space: Space, ...args: unknown[]) => Promise<unknown>;
      try {
        return await operation(space, ...args);
      } catch (error) {
        throw errnoOf(error) === ERRNO.parentIsGone ? space.missing() : error;
      }
    });

  const backend: Backend = {
    ...throughOperations(run),
    create: (family, namespace) =>
      pool.use((session) => createNamespace(session, family, namespace)),
    drop(family, namespace) {
      let isDropped = false;
      return pool.use(async (session) => {
        // After a deadlock in the purge, the name may already be that of a new namespace.
        if (!isDropped) await unnameNamespace(session, family, namespace);
        isDropped = true;
        await purgeUnnamed(session);
      });
    },
    namespaces: (family) => pool.use((session) => listNamespaces(session, family)),
    close: () => pool.close(),
  };
  // Each statement has a timeout, so no call waits for ever.
  return inCallOrder(backend, Infinity);
}
