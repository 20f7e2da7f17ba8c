import type { HttpCache } from './http-cache.js';
import type { CachedFetchSettings, CachedRequestInit, FetchInput } from './options.js';
import type { CachedResponse } from './responses.js';

/** A function that stands in for `fetch`. */
export interface CachedFetch {
  /**
   * Fetches a resource as `fetch` does, but answers from the store where it can. If the store
   * fails, the caller gets the network's response and `onError` gets the failure.
   *
   * @param init - What `fetch` takes, and the cache's options for this request.
   * @throws {TypeError} when the network fails, as `fetch` does, or an option has the wrong type.
   * @throws {RangeError} when `expireAfter` is negative.
   * @example
   * ```ts
   * const fetch = createCachedFetch({ store: new Map() });
   * const response = await fetch('https://example.com/', { onlyIfCached: true });
   * response.status; // => 504
   * ```
   */
  (input: FetchInput, init?: CachedRequestInit): Promise<CachedResponse>;
  /**
   * The options that can be changed later. Assign to a setting to change it.
   *
   * @throws {TypeError} when a value has the wrong type, or the option is fixed, as `store` is.
   * @throws {RangeError} when a duration or a size is out of range.
   * @example
   * ```ts
   * const fetch = createCachedFetch({ store: new Map() });
   * fetch.settings.onlyIfCached = true;
   * (await fetch('https://example.com/')).status; // => 504
   * ```
   */
  readonly settings: CachedFetchSettings;
  /**
   * The stored responses, to list, add to or delete.
   *
   * @example
   * ```ts
   * const fetch = createCachedFetch({ store: new Map() });
   * await (await fetch('https://example.com/')).text();
   * await fetch.cache.count(); // => 1
   * ```
   */
  readonly cache: HttpCache;
  /**
   * Switches the cache off until `callback` has returned and its promise has settled, and resolves
   * to its result. In Node that holds for the requests that the callback makes, and in a browser
   * for all that start meanwhile.
   *
   * @example
   * ```ts
   * const fetch = createCachedFetch({ store: new Map() });
   * await (await fetch('https://example.com/')).text();
   * const response = await fetch.withoutCache(() => fetch('https://example.com/'));
   * response.fromCache; // => false
   * ```
   */
  readonly withoutCache: <R>(callback: () => R) => Promise<Awaited<R>>;
}
