/**
 * Objects, sorted sets and events in namespaces, in a folder, in MySQL or behind a server.
 *
 * @module sqlite-collections/store
 */
export type { EventStore } from './api/events.js';
export type { KeysOptions, ObjectStore } from './api/objects.js';
export type { Namespaces, Results } from './api/namespaces.js';
export type { SetsRange, SetStore } from './api/sets.js';
export type { Store } from './api/store.js';
export { copyStore, type CopyOptions, type CopyProgress } from './copy-store.js';
export { connectStore, type ConnectOptions } from './remote/connect-store.js';
export { openStore, type OpenStoreOptions } from './local/open-store.js';
