import type { Duration } from '../../duration.js';
import type { ExpiredOption, SortedOptions } from '../../options.js';
import type { FetchInput } from './options.js';
import type { CachedResponse } from './responses.js';

/** Which stored responses to list: those that meet all that is given. */
export interface ListingOptions extends ExpiredOption {
  /**
   * Lists only those that were fetched or last confirmed longer ago than this, or before this date.
   * By default age does not matter.
   */
  olderThan?: Duration;
}

/**
 * What to delete: whatever any one of these names. Give at least one. Each names nothing by
 * default.
 */
export interface DeleteOptions {
  /** Deletes the responses that have one of these as their `cacheKey`. */
  keys?: Iterable<string>;
  /**
   * Deletes everything stored for these URLs, whatever the method, headers or body, and the
   * redirects to them.
   */
  urls?: Iterable<string | URL>;
  /** Deletes what would answer these requests. */
  requests?: Iterable<FetchInput>;
  /** With `true`, deletes the responses that have expired. */
  expired?: boolean;
  /** With `true`, deletes the entries that cannot be read, or whose signature does not match. */
  invalid?: boolean;
  /** Deletes the responses that were fetched longer ago than this, or before this date. */
  olderThan?: Duration;
}

/**
 * An `HttpCache` gives access to the stored responses of a caching `fetch`. Expired ones count,
 * unless `expired: false` is given.
 *
 * Unlike the `fetch` itself, its methods reject when the store fails: with a `StorageError` for a
 * database or a `FileDict`, and with its own errors for another Map-like. On a Map-like that cannot
 * list its keys, whatever goes through all responses rejects with a `StorageError` whose code is
 * `UNSUPPORTED`. An argument of the wrong type is a `TypeError`, and a negative duration or limit
 * is a `RangeError`.
 */
export interface HttpCache {
  /**
   * Resolves to whether a response is stored for a request, fresh or not.
   *
   * @param requestOrKey - A URL, a `Request`, or the `cacheKey` of a response.
   * @param init - The method, headers and body of the request, as for `fetch`.
   * @throws {TypeError} when a string is neither a URL nor a key.
   * @throws {StorageError} with the code `TOO_BIG` when the request's body is over `maxBodyBytes`.
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('Hello'));
   * await cache.has('https://example.com/'); // => true
   * ```
   */
  has(requestOrKey: FetchInput, init?: RequestInit): Promise<boolean>;
  /**
   * Resolves to the stored response for a request, fresh or not, or to `undefined`. It never uses
   * the network.
   *
   * @param requestOrKey - A URL, a `Request`, or the `cacheKey` of a response.
   * @param init - The method, headers and body of the request, as for `fetch`.
   * @throws {TypeError} when a string is neither a URL nor a key.
   * @throws {StorageError} with the code `TOO_BIG` when the request's body is over `maxBodyBytes`.
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('Hello'));
   * const response = await cache.get('https://example.com/');
   * await response?.text(); // => 'Hello'
   * ```
   */
  get(requestOrKey: FetchInput, init?: RequestInit): Promise<CachedResponse | undefined>;
  /**
   * Stores a copy of a response as the answer to a request, whatever its status, and resolves to
   * its key.
   *
   * @param options - `expireAfter` is how long the response is fresh. The default comes from the
   *   settings, or else is for ever.
   * @throws {TypeError} when the body of `response` has been read, or its `Location` holds a
   *   secret.
   * @throws {StorageError} with the code `TOO_BIG` when either body is over `maxBodyBytes`.
   * @example
   * ```ts
   * const fetch = createCachedFetch({ store: new Map() });
   * await fetch.cache.save('https://example.com/', new Response('Hello'), { expireAfter: 60_000 });
   * const response = await fetch('https://example.com/');
   * await response.text(); // => 'Hello'
   * ```
   */
  save(
    request: FetchInput,
    response: Response,
    options?: { expireAfter?: Duration },
  ): Promise<string>;
  /**
   * Returns the key that the response to a request is stored under.
   *
   * @param init - The method, headers and body of the request, as for `fetch`.
   * @throws {TypeError} when there is a body that is not a string, `URLSearchParams` or bytes given
   *   in `init`.
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * const key = cache.createKey('https://example.com/?a=1&b=2');
   * key === cache.createKey('https://example.com/?b=2&a=1'); // => true
   * ```
   */
  createKey(request: FetchInput, init?: RequestInit): string;
  /**
   * Resolves to the distinct URLs of the stored responses, sorted, with their secrets redacted.
   *
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('Hello'));
   * await cache.urls(); // => [ 'https://example.com/' ]
   * ```
   */
  urls(options?: ListingOptions): Promise<string[]>;
  /**
   * Resolves to the stored responses that `predicate` accepts.
   *
   * @param predicate - Is given a copy of each response, whose body it may read. The default
   *   accepts all.
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/gone', new Response('', { status: 404 }));
   * const failures = await cache.filter((response) => !response.ok);
   * failures.map(({ url }) => url); // => [ 'https://example.com/gone' ]
   * ```
   */
  filter(
    predicate?: (response: CachedResponse) => boolean | Promise<boolean>,
    options?: ListingOptions,
  ): Promise<CachedResponse[]>;
  /**
   * Resolves to the stored responses in order of expiry, size or key.
   *
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/short', new Response('Hello'));
   * await cache.save('https://example.com/long', new Response('Hello'.repeat(100)));
   * const [largest] = await cache.sorted({ by: 'size', reverse: true, limit: 1 });
   * largest.url; // => 'https://example.com/long'
   * ```
   */
  sorted(options?: SortedOptions & ListingOptions): Promise<CachedResponse[]>;
  /**
   * Resolves to the number of stored responses.
   *
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('Hello'), { expireAfter: 0 });
   * [await cache.count(), await cache.count({ expired: false })]; // => [ 1, 0 ]
   * ```
   */
  count(options?: ListingOptions): Promise<number>;
  /**
   * Resolves to the bytes of the stored responses and redirects, as `maxBytes` counts them.
   *
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('x'.repeat(1000)));
   * (await cache.byteSize()) > 1000; // => true
   * ```
   */
  byteSize(): Promise<number>;
  /**
   * Deletes the responses that `what` names, and resolves to how many there were. A file that is
   * left mostly empty shrinks.
   *
   * @throws {TypeError} when `what` has no option. To delete everything, use {@link clear}.
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('Hello'));
   * await cache.delete({ urls: ['https://example.com/'], expired: true }); // => 1
   * ```
   */
  delete(what: DeleteOptions): Promise<number>;
  /**
   * Gives every stored response, expired or not, a new lifetime.
   *
   * @param expireAfter - How long the responses are fresh from now. `DO_NOT_CACHE` deletes them
   *   all.
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('Hello'), { expireAfter: 0 });
   * await cache.resetExpiration({ days: 1 });
   * await cache.count({ expired: false }); // => 1
   * ```
   */
  resetExpiration(expireAfter: Duration): Promise<void>;
  /**
   * Files the responses under new keys, after a change of `ignoredParameters`, `matchHeaders` or
   * `key`. Partial responses are deleted.
   *
   * @example
   * ```ts
   * const { cache, settings } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/?ref=mail', new Response('Hello'));
   * settings.ignoredParameters = ['ref'];
   * await cache.recreateKeys();
   * await cache.has('https://example.com/?ref=feed'); // => true
   * ```
   */
  recreateKeys(): Promise<void>;
  /**
   * Copies the responses of another cache into this one, except for partial responses.
   *
   * @throws {TypeError} when `other` is not the `cache` of a caching `fetch`.
   * @example
   * ```ts
   * const from = createCachedFetch({ store: new Map() }).cache;
   * const to = createCachedFetch({ store: new Map() }).cache;
   * await from.save('https://example.com/', new Response('Hello'));
   * await to.update(from);
   * await to.count(); // => 1
   * ```
   */
  update(other: HttpCache): Promise<void>;
  /**
   * Deletes all of this cache. A file that is left mostly empty shrinks. A Map-like that cannot
   * list its keys is emptied by its own `clear()`, other keys included.
   *
   * @throws {StorageError} with the code `CORRUPT` when the file is damaged and may hold more than
   *   this cache, and `UNSUPPORTED` when a Map-like cannot list its keys and has a `namespace` or
   *   no `clear()`.
   * @example
   * ```ts
   * const { cache } = createCachedFetch({ store: new Map() });
   * await cache.save('https://example.com/', new Response('Hello'));
   * await cache.clear();
   * await cache.count(); // => 0
   * ```
   */
  clear(): Promise<void>;
  /**
   * Gives background requests two seconds to finish, then closes the database if the cache opened
   * it. After that, a cache in a database rejects with a `StorageError` whose code is `CLOSED`, and
   * its `fetch` goes to the network.
   *
   * @example
   * ```ts
   * const fetch = createCachedFetch({ store: 'http.db' });
   * await (await fetch('https://example.com/')).text();
   * await fetch.cache.close();
   * ```
   */
  close(): Promise<void>;
}
