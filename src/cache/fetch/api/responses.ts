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
