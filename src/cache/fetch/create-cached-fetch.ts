import type { CachedFetch } from './api/cached-fetch.js';
import type { CachedFetchOptions, CachedRequestInit, FetchInput } from './api/options.js';
import { Arguments } from './call.js';
import { Exchange } from './exchange.js';
import { Pauses } from './pauses.js';
import { followRedirects, followsItself } from './redirects.js';
import { Repository } from './repository.js';
import { readFetchOptions } from './settings.js';
import { StoredResponses } from './stored-responses.js';

/**
 * Makes a function that stands in for `fetch`, and answers from a store where it can. By default it
 * keeps every 200 response to a GET or a HEAD for ever, whatever its headers say. A database is
 * opened on first use.
 *
 * @throws {TypeError} when an option is unknown or of the wrong type, `salt` comes without
 *   `secretKey`, only one of `serializer` and `deserializer` is given, or `maxBytes` comes with a
 *   store that cannot list its keys.
 * @throws {RangeError} when a duration or a size is negative, or `maxBodyBytes` is over 128 MiB.
 * @example
 * ```ts
 * const fetch = createCachedFetch({ store: 'http.db', expireAfter: { hours: 1 } });
 * await (await fetch('https://example.com/')).text();
 * const again = await fetch('https://example.com/');
 * again.fromCache; // => true
 * await fetch.cache.close();
 * ```
 */
export function createCachedFetch(options?: CachedFetchOptions): CachedFetch {
  const { options: checked, settings } = readFetchOptions(options);
  const exchange = new Exchange(new Repository(checked), settings);
  const pauses = new Pauses();
  async function cachedFetch(input: FetchInput, init?: CachedRequestInit) {
    const args = new Arguments(input, init);
    // These are settled at the call, so that they hold for each of its redirects.
    if (settings.onlyIfCached && /^https?:/.test(args.url)) args.own.onlyIfCached ??= true;
    if (settings.disabled || pauses.coverCaller) return exchange.bypass(args);
    return followsItself(exchange, args) ? followRedirects(exchange, args) : exchange.run(args);
  }
  return Object.defineProperties(cachedFetch, {
    settings: { value: settings, enumerable: true },
    cache: { value: new StoredResponses(exchange), enumerable: true },
    withoutCache: { value: pauses.during.bind(pauses), enumerable: true },
  }) as CachedFetch;
}

/** For each installed `fetch`: what it replaced, and whether it has been undone. */
const installed = new WeakMap<object, { replaced: typeof fetch; isUndone: boolean }>();
const inForce = new Set<object>();

/**
 * Puts a caching `fetch` in place of the global one.
 *
 * @returns A function that undoes this, and that has the `settings`, the `cache` and `withoutCache`
 *   of the caching `fetch`. Calling it does not close the cache.
 * @throws {TypeError} when {@link createCachedFetch} would refuse the options.
 * @throws {RangeError} when a duration or a size is negative, or `maxBodyBytes` is over 128 MiB.
 * @example
 * ```ts
 * const uninstall = installCache({ store: new Map() });
 * await (await fetch('https://example.com/')).text();
 * await uninstall.cache.urls(); // => [ 'https://example.com/' ]
 * uninstall();
 * ```
 */
export function installCache(
  options?: CachedFetchOptions,
): (() => void) & Pick<CachedFetch, 'settings' | 'cache' | 'withoutCache'> {
  const cachedFetch = createCachedFetch(options);
  const { settings, cache, withoutCache } = cachedFetch;
  const state = { replaced: globalThis.fetch, isUndone: false };
  installed.set(cachedFetch, state);
  inForce.add(state);
  globalThis.fetch = cachedFetch;
  function uninstall() {
    state.isUndone = true;
    inForce.delete(state);
    // Whatever has wrapped it since goes on calling it, so from now on it only passes requests on.
    Object.assign(settings, { allowableMethods: [], cacheControl: false, onlyIfCached: false });
    for (let top; (top = installed.get(globalThis.fetch))?.isUndone;)
      globalThis.fetch = top.replaced;
  }
  return Object.assign(uninstall, { settings, cache, withoutCache });
}

/**
 * Returns whether any call of {@link installCache} has yet to be undone.
 *
 * @example
 * ```ts
 * const uninstall = installCache({ store: new Map() });
 * isCacheInstalled(); // => true
 * uninstall();
 * isCacheInstalled(); // => false
 * ```
 */
export function isCacheInstalled(): boolean {
  return inForce.size > 0;
}
