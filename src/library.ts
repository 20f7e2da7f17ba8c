// What the optional entries may use of the main one. Each platform has this as one file, which every
// entry loads, so that all share their classes and connections. Only what core.ts exports is public.
export * from './core.js';

// An entry has a copy of its own of support/ and model/. The build sends these two here instead.
export * from './support/errors.js';
export * from './support/warn.js';

// For the files that give the engine its wasm.
export { embedWasm } from './engine/engine.js';
export { fromBase64 } from './support/base64.js';

// Databases.
export { databaseLink } from './collections/core/database-link.js';
export { deleteLocation, isBorrowable } from './connection/handles/open-handle.js';
export { backUp } from './connection/maintenance/backups.js';
export {
  describeTables,
  findDamage,
  type TableInfo,
} from './connection/maintenance/maintenance.js';
export { Spool } from './connection/scratch/spool.js';
export { DATABASE_CHECKS, pathOf } from './database/sources.js';
export { checkTableName } from './tables/names.js';

// Opening a collection, and reaching the core inside one.
export type { CollectionType } from './collections/core/collection-type.js';
export { coreOf, findCore, type Core } from './collections/core/core.js';
export { construct } from './collections/core/open-core.js';
export { setupOf, type Setup } from './collections/core/setup.js';
export { DICT } from './collections/dict/dict-type.js';
export { LIST } from './collections/list/list-type.js';
export { SET } from './collections/set/set-type.js';
export { SORTED_SET } from './collections/sorted-set/sorted-set-type.js';
export { TIME_SERIES } from './collections/time-series/time-series-type.js';

// Stored values.
export { fromBlob, toBlob } from './codec/binary.js';
export type { ValueCodec } from './codec/codec.js';
export { VALUES_ONLY } from './codec/custom-codec.js';
export { DefaultValueCodec } from './codec/default-value-codec.js';
export { STORED_AS } from './codec/kind-of.js';
export { registryOf } from './codec/registry.js';

// A cache is a kind of dict that is defined outside the main entry.
export { collectionBase } from './collections/base/collection-base.js';
export { exposeContents, exposeEntries } from './collections/base/expose-contents.js';
export { unpickle } from './collections/base/pickle.js';
export { modified } from './collections/callbacks/modify.js';
export { checkComputed, checkSynchronous } from './collections/callbacks/synchronous.js';
export { attachCore } from './collections/core/core.js';
export { fillInBatches, type Rows } from './collections/core/fill-in-batches.js';
export { DONE, iterate } from './collections/core/iterator.js';
export type { Scan } from './collections/core/keyed-core.js';
export { SKIP } from './collections/core/scan-pages.js';
export { dictEquals } from './collections/dict/bulk.js';
export { DictCore, entriesOf } from './collections/dict/dict-core.js';
export type { CacheRow, CacheTable } from './tables/expiring/cache-table.js';
export type { KeyedRow } from './tables/table.js';

// A store keeps many sorted sets in one table, and it and the command take events as rows.
export { combineApart, type Weighted } from './collections/sorted-set/combine.js';
export {
  incrementKey,
  rankedRows,
  readPair,
  type SortedSetCore,
} from './collections/sorted-set/sorted-set-core.js';
export { checkEvent, eventOfRow, rowOfEvent } from './collections/time-series/event-rows.js';
export type { TimeSeriesCore } from './collections/time-series/time-series-core.js';
export type { EventRow } from './tables/events/event-table.js';
export type { RankedTable } from './tables/ranked/ranked-table.js';
