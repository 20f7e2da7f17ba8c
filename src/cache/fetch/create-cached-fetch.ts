import type { CachedFetch, CachedFetchOptions, CachedRequestInit, FetchInput } from './api.js';
import { Arguments } from './call.js';
import { Exchange } from './exchange.js';
import { Pauses } from './pauses.js';
import { followRedirects, followsItself } from './redirects.js';
import { Repository } from './repository.js';
import { readFetchOptions } from './settings.js';
import { StoredResponses } from './stored-responses.js';

/**
 * Makes a function that stands in for `fetch`, and answers from a store where it can.
 *
 * @example
 * ```ts
 * const fetch = createCachedFetch({ store: 'http.db', expireAfter: { hours: 1 } });
 * const response = await fetch('https://example.com/');
 * console.log(response.fromCache, await response.text());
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
 * Puts a caching `fetch` in place of the global one. Returns a function that undoes that, and that
 * has the `settings`, the `cache` and `withoutCache`.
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

/** Whether any call of {@link installCache} has yet to be undone. */
export function isCacheInstalled(): boolean {
  return inForce.size > 0;
}
