/// <reference lib="esnext.disposable" preserve="true" />

import './database/shared-handles.js';

export type {
  BorrowedConnection,
  DurableObjectStorageLike,
  NativeDatabase,
  NodeSqliteDatabase,
  SqlJsDatabase,
} from './collections/borrowed-connection.js';
export type { Collection, Reference, Serializers } from './collections/collection.js';
export { PDict } from './collections/dict/p-dict.js';
export type { DictView, SetView } from './collections/dict/view-types.js';
export { DictFactory, ListFactory, SetFactory } from './collections/factories.js';
export type {
  Index,
  IndexOptions,
  IndexValue,
  KeyAt,
  KeyRange,
  KeyStart,
  PathOf,
} from './collections/indexes/index-types.js';
export type { Slice, SortKey, SortOptions } from './collections/list/list-arguments.js';
export { PList } from './collections/list/p-list.js';
export { PicklingStrategy, SortingStrategy } from './collections/options.js';
export type {
  Classes,
  CollectionKind,
  CollectionOptions,
  ConnectionSource,
  Deserializer,
  DictOptions,
  DictSource,
  Frozen,
  Items,
  ListOptions,
  ObjectOf,
  Serializer,
  SetOptions,
  SuperJsonLike,
  TrackingOptions,
} from './collections/options.js';
export type { Pickled } from './collections/pickled.js';
export { PSet, type SetLike, type SetOperand } from './collections/set/p-set.js';
export {
  PSortedSet,
  type SortedSetOptions,
  type WeightedEntries,
} from './collections/sorted-set/p-sorted-set.js';
export type { CombineOptions, WeightRange } from './model/range-arguments.js';
export type { Synchronous } from './collections/callbacks/synchronous-type.js';
export type {
  AggregateFunction,
  AggregateOptions,
  EventFilter,
  EventQuery,
  StoredEvent,
  TimeSeriesEvent,
} from './model/event-arguments.js';
export { PTimeSeries, type TimeSeriesOptions } from './collections/time-series/p-time-series.js';
export type {
  CollectionInfo,
  DatabaseOptions,
  DatabaseSource,
  Within,
} from './database/database-options.js';
export { Database } from './database/database.js';
export { ready, type ReadyOptions } from './engine/ready.js';
export {
  CodecError,
  KeyError,
  StorageError,
  ValueError,
  type StorageErrorCode,
} from './support/errors.js';
export { collectionOf } from './persistent/object-proxy.js';
export {
  persistent,
  type OptionsFor,
  type Persistent,
  type PersistentOptions,
} from './persistent/persistent.js';
