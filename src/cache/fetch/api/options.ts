import type { ConnectionSource, Deserializer, Serializer } from '../../../core.js';
import type { Duration } from '../../duration.js';
import type { SigningOptions } from '../../signing-options.js';
import type { CachedResponse } from './responses.js';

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
