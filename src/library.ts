// The one bundle that every entry shares, so that all of them have the same classes and connections.
// The optional entries reach the rest of the source through this file alone. Only what core.ts
// exports is published.
export * from './core.js';

export { fromBase64, toBase64 } from './base64.js';
export { cellIdentity, compareCells, type Cell, type KeyCell } from './cell.js';
export {
  badOption,
  checkFunction,
  checkNoneMissing,
  checkOptions,
  isRecord,
  numberBetween,
  ofType,
  oneOf,
  wholeNumber,
  type OptionCheck,
} from './check-options.js';
export { describe } from './describe.js';
export { messageOf, reportUncaught } from './errors.js';
export { matchesGlob } from './glob.js';
export { ALL_ROWS } from './limits.js';
export { randomToken } from './random.js';
export { ASYNC_DISPOSE, defineMethod, INSPECT, keepName } from './symbols.js';
export { warnOnce } from './warn.js';

export { fromBlob, toBlob, viewedBytes } from './codec/binary.js';
export type { ValueCodec } from './codec/codec.js';
export { isBytes, VALUES_ONLY } from './codec/custom-codec.js';
export { DefaultValueCodec } from './codec/default-value-codec.js';
export { STORED_AS } from './codec/kind-of.js';
export { registryOf } from './codec/registry.js';

export { collectionBase } from './collections/collection-base.js';
export { attachCore, coreOf, findCore, type Core, type CoreClass } from './collections/core.js';
export { type Rows } from './collections/pour.js';
export { databaseLink } from './collections/database-link.js';
export { dictEquals } from './collections/dict/bulk.js';
export { DictCore, entriesOf } from './collections/dict/dict-core.js';
export { exposeContents, exposeEntries } from './collections/expose-contents.js';
export {
  checkIterable,
  checkMany,
  checkOneSource,
  isIterable,
  mapLazily,
} from './collections/iterables.js';
export { DONE, iterate } from './collections/iterator.js';
export type { Scan } from './collections/keyed-core.js';
export { ListCore } from './collections/list/list-core.js';
export { merge } from './collections/list/merge.js';
export { modified } from './collections/modify.js';
export { checkComputed, checkSynchronous } from './collections/synchronous.js';
export { construct } from './collections/open-core.js';
export { unpickle } from './collections/pickle.js';
export { pour } from './collections/pour.js';
export { SKIP } from './collections/scan-pages.js';
export { SetCore } from './collections/set/set-core.js';
export { pairOf, setupOf, type Setup } from './collections/setup.js';
export { intersection, union, type Weighted } from './collections/sorted-set/combine.js';
export {
  incrementKey,
  rankedRows,
  readPair,
  SortedSetCore,
} from './collections/sorted-set/sorted-set-core.js';
export {
  addWeights,
  checkRange,
  readCombine,
  readRange,
  toWeight,
  type Combine,
} from './collections/sorted-set/weights.js';
export { AGGREGATE_FUNCTIONS, checkAggregate } from './collections/time-series/aggregate.js';
export { checkEvent, eventOfRow, rowOfEvent } from './collections/time-series/event-rows.js';
export { earlierThan, readQuery } from './collections/time-series/queries.js';
export { cutTo, TimeSeriesCore } from './collections/time-series/time-series-core.js';

export { Backing } from './connection/backing.js';
export { backUp } from './connection/backups.js';
export { describeTables, findDamage, type TableInfo } from './connection/maintenance.js';
export { deleteLocation, isBorrowable } from './connection/open-handle.js';
export { Spool } from './connection/spool.js';
export { DATABASE_CHECKS, pathOf } from './database/sources.js';
export { embedWasm } from './engine/engine.js';
export { systemCode, systemError } from './engine/storage-error.js';
export type { CacheRow, CacheTable } from './tables/expiring/cache-table.js';
export type { EventRequest, EventRow } from './tables/events/event-table.js';
export { checkTableName } from './tables/names.js';
export type { RankedRow, RankedTable, RankRequest } from './tables/ranked/ranked-table.js';
export { NEVER } from './limits.js';
export { PAGE_ROWS, type KeyedRow, type Table } from './tables/table.js';
export {
  cellOfWeight,
  compareWeights,
  weightOfCell,
  type Weight,
} from './tables/ranked/weight-cell.js';
export type { CollectionType } from './collections/collection-type.js';
export { DICT } from './collections/dict/dict-type.js';
export { LIST } from './collections/list/list-type.js';
export { SET } from './collections/set/set-type.js';
export { SORTED_SET } from './collections/sorted-set/sorted-set-type.js';
export { TIME_SERIES } from './collections/time-series/time-series-type.js';
export { anything } from './check-options.js';
