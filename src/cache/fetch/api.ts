import type { ConnectionSource, Deserializer, Serializer } from '../../core.js';
import type { Duration } from '../duration.js';
import type { ExpiredOption, SortedOptions } from '../options.js';
import type { SigningOptions } from '../signed.js';

/** What `fetch` takes first. */
export type FetchInput = string | URL | Request;

/**
 * A store of strings by string, sync or async, such as a `Map` or a Keyv. To list or purge entries it
 * needs `keys()`, or Keyv's `iterator()`. Other keys in it are left alone.
 */
export interface MapLike {
  get(key: string): unknown;
  set(key: string, value: never): unknown;
  delete(key: string): unknown;
}

/** The options of a caching `fetch` that can be changed later, through its `settings`. */
export interface CachedFetchSettings {
  /** What makes the requests. The default is the global `fetch`, as it is at creation. */
  fetch: (input: FetchInput, init?: RequestInit) => Promise<Response>;
  /** How long a response is fresh. The default is for ever, or with `cacheControl` what its headers allow. */
  expireAfter?: Duration;
  /** Durations for URLs, by glob or RegExp. The first match wins over `expireAfter`. */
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
  /** Query, header, form and JSON names, in any letter case, that are left out of the key and never stored. */
  ignoredParameters: readonly string[];
  /** Request headers that enter the key, or `true` for all. Credentials and `Vary` always count. */
  matchHeaders: boolean | readonly string[];
  /** Whether to keep a response. It is given a copy, and is asked again each time a stored one is found. */
  filter?: (response: CachedResponse) => boolean | Promise<boolean>;
  /** Stands for the method, URL, body and matched headers in the key. Credentials still count. */
  key?: (request: Request) => string;
  /** Gives a stale response when the request fails: always, or for a time from its expiry. */
  staleIfError: boolean | Duration;
  /** Gives a stale response at once and renews it in the background: always, or for a time from its expiry. */
  staleWhileRevalidate: boolean | Duration;
  /** Never uses the network, unless a request says `onlyIfCached: false`. A miss is a 504. */
  onlyIfCached: boolean;
  /** Has the origin confirm each stored response that has a validator, however fresh it is. */
  alwaysRevalidate: boolean;
  /** Requests neither read the cache nor add to it. What is stored stays. */
  disabled: boolean;
  /** Larger bodies pass through unstored. The default is 32 MiB. */
  maxBodyBytes: number;
  /** Hears of failures of the store, of `filter` and of background requests. The default is `console.warn`. */
  onError: (error: unknown) => void;
}

/** The options of {@link createCachedFetch}. */
export interface CachedFetchOptions extends Partial<CachedFetchSettings>, Partial<SigningOptions> {
  /** What `connection` takes, a `FileDict`, or any Map-like. The default is gone at exit. */
  store?: ConnectionSource | MapLike;
  /** Keeps this cache apart from others in the same store: up to 64 of `a-z`, `0-9`, `_` and `-`. */
  namespace?: string;
  /** Turns an entry, a plain JSON object, into what is stored, as for compressing it. */
  serializer?: Serializer<object>;
  deserializer?: Deserializer<unknown>;
  /** The most bytes of entries to keep. The least recently used go first. */
  maxBytes?: number;
}

/** What one request may have beside the usual. None of it reaches the origin. */
export interface CachedRequestInit extends RequestInit {
  /** How long this response is fresh. */
  expireAfter?: Duration;
  /** Has the origin confirm a stored response, or fetches anew if that has no validator. */
  refresh?: boolean;
  /** Fetches anew, and stores the result. */
  forceRefresh?: boolean;
  /** Never uses the network. A miss is a 504. */
  onlyIfCached?: boolean;
}

/** The request that a response was fetched for. Credentials show as hashes, and ignored values as `REDACTED`. */
export interface StoredRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: Headers;
  /** A form, or JSON with its keys sorted. Any other body is not kept, and is `null`. */
  readonly body: string | null;
}

/** A URL that redirected. */
export interface Redirect {
  readonly url: string;
  /** `null` where the underlying `fetch` followed it, which shows neither this nor further steps. */
  readonly status: number | null;
}

/** A real `Response`, with what the cache knows of it. */
export interface CachedResponse extends Response {
  readonly fromCache: boolean;
  /** The origin has just confirmed it with a 304. */
  readonly revalidated: boolean;
  /** When it was fetched or last confirmed, or `null` if it is not being stored. */
  readonly createdAt: Date | null;
  /** When it stops being fresh, or `null` for never. */
  readonly expires: Date | null;
  readonly isExpired: boolean;
  /** `null` for a request that skips the cache. */
  readonly cacheKey: string | null;
  /** The request that it was fetched for, after any redirects, or `null` if that skipped the cache. */
  readonly request: StoredRequest | null;
  /** The redirects that led this call to it, in order. */
  readonly history: readonly Redirect[];
  clone(): CachedResponse;
}

/** Which stored responses to list: those that meet all that is given. */
export interface ListingOptions extends ExpiredOption {
  /** Only those that were fetched or last confirmed longer ago than this, or before this date. */
  olderThan?: Duration;
}

/** What to delete: whatever any one of these names. */
export interface DeleteOptions {
  keys?: Iterable<string>;
  /** Everything stored for these URLs, whatever the method, headers or body, and the redirects to them. */
  urls?: Iterable<string | URL>;
  /** What would answer these requests. */
  requests?: Iterable<FetchInput>;
  expired?: boolean;
  /** Entries that cannot be read, or whose signature does not match. */
  invalid?: boolean;
  /** Entries that were fetched longer ago than this, or before this `Date`. */
  olderThan?: Duration;
}

/** The stored responses of a caching `fetch`. Expired ones count, unless `expired: false` is given. */
export interface HttpCache {
  /** Whether a response is stored for a request, or under a `cacheKey`. */
  has(requestOrKey: FetchInput, init?: RequestInit): Promise<boolean>;
  /** The stored response for a request, or under a `cacheKey`. */
  get(requestOrKey: FetchInput, init?: RequestInit): Promise<CachedResponse | undefined>;
  /** Stores a copy of a response as the answer to a request, whatever its status. Returns its key. */
  save(
    request: FetchInput,
    response: Response,
    options?: { expireAfter?: Duration },
  ): Promise<string>;
  /** The key of a request. Any body must be a string, `URLSearchParams` or bytes, given in `init`. */
  createKey(request: FetchInput, init?: RequestInit): string;
  /** The distinct URLs, sorted, with their secrets redacted. */
  urls(options?: ListingOptions): Promise<string[]>;
  /** The responses that `predicate` accepts, or all. */
  filter(
    predicate?: (response: CachedResponse) => boolean | Promise<boolean>,
    options?: ListingOptions,
  ): Promise<CachedResponse[]>;
  sorted(options?: SortedOptions & ListingOptions): Promise<CachedResponse[]>;
  count(options?: ListingOptions): Promise<number>;
  /** The bytes of the stored responses and redirects, as `maxBytes` counts them. */
  byteSize(): Promise<number>;
  /** Returns how many responses were deleted. A file that is left mostly empty shrinks. */
  delete(what: DeleteOptions): Promise<number>;
  /** Gives every response this time from now. */
  resetExpiration(expireAfter: Duration): Promise<void>;
  /** Files the responses anew, after a change of `ignoredParameters`, `matchHeaders` or `key`. */
  recreateKeys(): Promise<void>;
  /** Copies the responses of another cache into this one. */
  update(other: HttpCache): Promise<void>;
  /** Deletes all of this cache. A file that is left mostly empty shrinks. */
  clear(): Promise<void>;
  /** Gives background requests two seconds to finish, then closes the database if the cache opened it. */
  close(): Promise<void>;
}

/** A function that stands in for `fetch`. */
export interface CachedFetch {
  (input: FetchInput, init?: CachedRequestInit): Promise<CachedResponse>;
  /** Assign to a setting to change it. A bad value throws. */
  readonly settings: CachedFetchSettings;
  readonly cache: HttpCache;
  /**
   * Switches the cache off until `callback` has returned and its promise has settled. In Node that
   * holds for the requests that the callback makes, and in a browser for all that start meanwhile.
   */
  readonly withoutCache: <R>(callback: () => R) => Promise<Awaited<R>>;
}
