import type { ConnectionSource, Deserializer, Serializer } from '../../core.js';
import type { Duration } from '../duration.js';
import type { ExpiredOption, SortedOptions } from '../options.js';
import type { SigningOptions } from '../signing-options.js';

/** What `fetch` takes first. */
export type FetchInput = string | URL | Request;

/**
 * A store of strings by string, sync or async, such as a `Map` or a Keyv. To list or purge entries it
 * needs `keys()`, or Keyv's `iterator()`. Other keys in it are left alone.
 */
export interface MapLike {
  /** Returns the string that is stored under `key`, or `undefined`, or a promise of either. */
  get(key: string): unknown;
  /** Stores a string under `key`. It may return a promise. */
  set(key: string, value: never): unknown;
  /** Removes `key`. It may return a promise. */
  delete(key: string): unknown;
}

/** The options of a caching `fetch` that can be changed later, through its `settings`. */
export interface CachedFetchSettings {
  /** What makes the requests. The default is the global `fetch`, as it is at creation. */
  fetch: (input: FetchInput, init?: RequestInit) => Promise<Response>;
  /** How long a response is fresh. The default is for ever, or with `cacheControl` what its headers allow. */
  expireAfter?: Duration;
  /**
   * Durations for URLs, by glob or RegExp. The first match wins over `expireAfter`. The default is
   * none.
   */
  urlsExpireAfter?:
    | Record<string, Duration>
    | Map<string | RegExp, Duration>
    | readonly (readonly [string | RegExp, Duration])[];
  /** Follows the headers of responses, as a private cache of RFC 9111. The default is `false`. */
  cacheControl: boolean;
  /** The statuses to store. The default is 200, or with `cacheControl` all that may be. */
  allowableCodes?: readonly number[];
  /** The methods to cache. The default is GET and HEAD. */
  allowableMethods: readonly string[];
  /**
   * Query, header, form and JSON names, in any letter case, that are left out of the key and
   * redacted in what is stored. The default is none.
   */
  ignoredParameters: readonly string[];
  /**
   * The request headers that enter the key, or `true` for all. Credentials and the headers that
   * `Vary` names always count. The default is `false`.
   */
  matchHeaders: boolean | readonly string[];
  /**
   * Says whether to keep a response. It is given a copy, and is asked again each time a stored one
   * is found. By default every response that the other options allow is kept.
   */
  filter?: (response: CachedResponse) => boolean | Promise<boolean>;
  /**
   * Returns a string that stands for the method, URL, body and matched headers in the key.
   * Credentials still count. By default the key is made from those parts themselves.
   */
  key?: (request: Request) => string;
  /**
   * Gives a stale response when the request fails: always, or for a time from its expiry. The
   * default is `false`.
   */
  staleIfError: boolean | Duration;
  /**
   * Gives a stale response at once and renews it in the background: always, or for a time from its
   * expiry. The default is `false`.
   */
  staleWhileRevalidate: boolean | Duration;
  /**
   * Never uses the network, unless a request says `onlyIfCached: false`. A miss is a 504. The
   * default is `false`.
   */
  onlyIfCached: boolean;
  /**
   * Has the origin confirm each stored response that has an `ETag` or a `Last-Modified` header,
   * however fresh it is. The default is `false`.
   */
  alwaysRevalidate: boolean;
  /**
   * With `cacheControl`, a response to a POST that names itself as the resource answers later GETs.
   * Leave it off if the body of a POST can say who is asking. The default is `false`.
   */
  reusePostResponses: boolean;
  /**
   * Keeps requests from reading the cache and from adding to it. What is stored stays. The default
   * is `false`.
   */
  disabled: boolean;
  /** The largest body to store, up to 128 MiB. Larger ones pass through. The default is 32 MiB. */
  maxBodyBytes: number;
  /** Hears of failures of the store, of `filter` and of background requests. The default is `console.warn`. */
  onError: (error: unknown) => void;
}

/** The options of {@link createCachedFetch}. */
export interface CachedFetchOptions extends Partial<CachedFetchSettings>, Partial<SigningOptions> {
  /**
   * Where responses are kept: whatever a collection takes as its `connection`, a `FileDict`, or any
   * {@link MapLike}. The default is a temporary database, which is gone at exit.
   */
  store?: ConnectionSource | MapLike;
  /**
   * Keeps this cache apart from others in the same store. It is up to 64 of `a-z`, `0-9`, `_` and
   * `-`. The default is none.
   */
  namespace?: string;
  /**
   * Turns an entry, a plain object, into what is stored, as for compressing it. The default writes
   * JSON.
   */
  serializer?: Serializer<object>;
  /** Turns what is stored back into an entry. Give it if you give a `serializer`. */
  deserializer?: Deserializer<unknown>;
  /**
   * The most bytes of entries to keep. The least recently used go first. By default there is no
   * limit.
   */
  maxBytes?: number;
}

/** What one request may have beside the usual. None of it reaches the origin. */
export interface CachedRequestInit extends RequestInit {
  /** How long this response is fresh. The default comes from the settings. */
  expireAfter?: Duration;
  /**
   * Has the origin confirm a stored response, or fetches anew if that has no `ETag` or
   * `Last-Modified` header. The default is `false`.
   */
  refresh?: boolean;
  /** Fetches anew, and stores the result. The default is `false`. */
  forceRefresh?: boolean;
  /** Never uses the network, so that a miss is a 504. The default is the setting of this name. */
  onlyIfCached?: boolean;
}

/** The request that a response was fetched for. Credentials show as hashes, and ignored values as `REDACTED`. */
export interface StoredRequest {
  /** The method, such as `'GET'`. */
  readonly method: string;
  /** The URL that was requested. */
  readonly url: string;
  /** The headers of the request. */
  readonly headers: Headers;
  /** A form, or JSON with its keys sorted. Any other body is not kept, and is `null`. */
  readonly body: string | null;
}

/** A URL that redirected. */
export interface Redirect {
  /** The URL that answered with a redirect. */
  readonly url: string;
  /**
   * The status of the redirect. It is `null` where the underlying `fetch` followed it, which shows
   * neither this nor further steps.
   */
  readonly status: number | null;
}

/** A real `Response`, with what the cache knows of it. */
export interface CachedResponse extends Response {
  /** Whether the body came from the store. */
  readonly fromCache: boolean;
  /** Whether the origin has just confirmed the stored response with a 304. */
  readonly revalidated: boolean;
  /** When it was fetched or last confirmed, or `null` if it is not being stored. */
  readonly createdAt: Date | null;
  /** When it stops being fresh, or `null` for never. */
  readonly expires: Date | null;
  /** Whether it has stopped being fresh. */
  readonly isExpired: boolean;
  /** The key that it is stored under, or `null` for a request that skips the cache. */
  readonly cacheKey: string | null;
  /** The request that it was fetched for, after any redirects, or `null` if that skipped the cache. */
  readonly request: StoredRequest | null;
  /** The redirects that led this call to it, in order. */
  readonly history: readonly Redirect[];
  /**
   * Returns a copy that also has what the cache knows of the response.
   *
   * @example
   * ```ts
   * const fetch = createCachedFetch({ store: new Map() });
   * await (await fetch('https://example.com/')).text();
   * const response = await fetch('https://example.com/');
   * response.clone().fromCache; // => true
   * ```
   */
  clone(): CachedResponse;
}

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
