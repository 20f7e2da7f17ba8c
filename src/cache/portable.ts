// What `sqlite-collections/cache` exports everywhere. Node adds the files and folders.
import '../index.js';

export {
  DO_NOT_CACHE,
  EXPIRE_IMMEDIATELY,
  NEVER_EXPIRE,
  type Duration,
  type DurationParts,
} from './duration.js';
export { createCachedFetch, installCache, isCacheInstalled } from './fetch/create-cached-fetch.js';
export type { CachedFetch } from './fetch/api/cached-fetch.js';
export type {
  CachedFetchOptions,
  CachedFetchSettings,
  CachedRequestInit,
  FetchInput,
  MapLike,
} from './fetch/api/options.js';
export type { CachedResponse, Redirect, StoredRequest } from './fetch/api/responses.js';
export type { DeleteOptions, HttpCache, ListingOptions } from './fetch/api/http-cache.js';
export type { CacheOptions, ExpiredOption, SortedOptions } from './options.js';
export { PCache } from './p-cache.js';
export { signed, type SignedOptions } from './signed.js';
export { type SigningOptions } from './signing-options.js';
