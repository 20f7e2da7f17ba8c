/**
 * A store on Cloudflare Workers, with one Durable Object for each namespace.
 *
 * @module sqlite-collections/workers
 */
export { durableStore, type DurableObjectNamespaceLike } from './durable-store.js';
export { StoreObject } from './store-object.js';
