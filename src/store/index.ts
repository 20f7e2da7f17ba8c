/**
 * Objects, sorted sets and events in namespaces, in a folder or behind a server.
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
export { connectStore, type ConnectOptions } from './remote/connect-store.js';
export { openStore, type OpenStoreOptions } from './local/open-store.js';
