import type { CachedResponse, Redirect } from './api/responses.js';
import { Arguments, FOR_ONE_ORIGIN, IN_BROWSER, initOf } from './call.js';
import { discard } from './download.js';
import type { Exchange } from './exchange.js';
import { isRedirect } from './responses.js';

/** As in the Fetch standard. */
const MAX_REDIRECTS = 20;

/** Under the RFC each redirect has a lifetime of its own, which shows only if we follow it ourselves. */
export function followsItself({ settings }: Exchange, { method, init, input }: Arguments): boolean {
  const request = input as Partial<Request>;
  const isPlain =
    (init.redirect ?? request.redirect ?? 'follow') === 'follow' &&
    !(init.integrity ?? request.integrity);
  return settings.cacheControl && !IN_BROWSER && isPlain && (method === 'GET' || method === 'HEAD');
}

export async function followRedirects(
  exchange: Exchange,
  first: Arguments,
): Promise<CachedResponse> {
  let args = new Arguments(first.input, { ...first.init, ...first.own, redirect: 'manual' });
  let fromCache = true;
  const history: Redirect[] = [];
  while (history.length <= MAX_REDIRECTS) {
    const response = await exchange.run(args);
    fromCache &&= response.fromCache;
    if (!isRedirect(response))
      return history.length === 0 ? response : redirected(response, fromCache, history);
    discard(response);
    const from = new URL(args.url);
    history.push({ url: from.href, status: response.status });
    // Header values are bytes, and servers put UTF-8 in this one.
    const location = response.headers
      .get('location')!
      .replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
    const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
    if (!to || !/^https?:$/.test(to.protocol))
      throw failure(`${from.origin} redirected to what is no HTTP URL`);
    const init = { ...(args.input instanceof Request && initOf(args.input)), ...args.init };
    const headers = new Headers(init.headers);
    if (to.origin !== from.origin) for (const name of FOR_ONE_ORIGIN) headers.delete(name);
    args = new Arguments(to.href, { ...init, ...args.own, headers });
  }
  throw failure('redirect count exceeded');
}

function redirected(
  response: CachedResponse,
  fromCache: boolean,
  history: Redirect[],
): CachedResponse {
  const clone = response.clone.bind(response);
  return Object.defineProperties(response, {
    redirected: { value: true, configurable: true },
    fromCache: { value: fromCache },
    history: { value: history },
    clone: { value: () => redirected(clone(), fromCache, history) },
  });
}

const failure = (cause: string) => new TypeError('fetch failed', { cause: new Error(cause) });
