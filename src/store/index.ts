/**
 * Objects, sorted sets and events in namespaces, in a folder, in MySQL or behind a server.
 *
 * @module sqlite-collections/store
 */
export type {
  EventStore,
  KeysOptions,
  Namespaces,
  ObjectStore,
  Results,
  SetsRange,
  SetStore,
  Store,
} from './api.js';
export { copyStore, type CopyOptions, type CopyProgress } from './copy-store.js';
export { connectStore, type ConnectOptions } from './remote/connect-store.js';
export { openStore, type OpenStoreOptions } from './local/open-store.js';
