import { viewedBytes } from '../../support/bytes.js';
import { aBoolean, checkOptions, isRecord, oneOf } from '../../support/check-options.js';
import { toBytes } from '../../support/digest.js';
import { readUpTo } from '../../support/read-up-to.js';
import { checkDuration, DO_NOT_CACHE, type Duration } from '../duration.js';
import type { CachedRequestInit, FetchInput } from './api/options.js';
import { Directives, namesIn } from './http-syntax.js';
import { keyOf, recordOf, type RequestRecord } from './request-record.js';
import { Secrets } from './secrets.js';
import type { Settings } from './settings.js';
import { durationFor } from './url-patterns.js';

/** A browser has a cache of its own beneath ours, and hides redirects. */
export const IN_BROWSER = typeof location === 'object' && typeof process === 'undefined';

const CHECKS = {
  expireAfter: checkDuration,
  refresh: aBoolean,
  forceRefresh: aBoolean,
  onlyIfCached: aBoolean,
  cache: oneOf('default', 'no-store', 'reload', 'no-cache', 'force-cache', 'only-if-cached'),
};

/** The headers that a redirect to another origin drops. */
export const FOR_ONE_ORIGIN = ['authorization', 'proxy-authorization', 'cookie', 'host'];

export const withoutFragment = (url: string): string => url.split('#', 1)[0];

/** The arguments of one call of `fetch`, sorted into ours and the origin's. No body is touched. */
export class Arguments {
  /** What the real `fetch` is to be given. */
  readonly init: RequestInit;
  readonly own: Pick<CachedRequestInit, keyof typeof CHECKS>;
  readonly method: string;
  readonly directives: Directives;

  constructor(
    readonly input: FetchInput,
    given?: CachedRequestInit | null,
  ) {
    const request =
      typeof input === 'object' && input !== null && 'url' in input ? input : undefined;
    const init: CachedRequestInit = isRecord(given)
      ? given
      : { ...initOf(given ?? {}), ...(given as object) };
    const { expireAfter, refresh, forceRefresh, onlyIfCached, ...rest } = init;
    const cache = rest.cache ?? request?.cache;
    this.own = checkOptions(
      'fetch()',
      { expireAfter, refresh, forceRefresh, onlyIfCached, cache },
      CHECKS,
    );
    // `Request` refuses this mode for other origins, and it never gets as far as the network.
    if (rest.cache === 'only-if-cached') delete rest.cache;
    this.init = rest;
    this.method = String(rest.method ?? request?.method ?? 'GET').toUpperCase();
    const headers = rest.headers === undefined ? request?.headers : new Headers(rest.headers);
    const pragma = namesIn(headers?.get('pragma') ?? null).includes('no-cache') ? 'no-cache' : null;
    this.directives = new Directives(headers?.get('cache-control') ?? pragma);
  }

  get url(): string {
    const { input } = this;
    return withoutFragment(
      typeof input === 'object' && 'url' in input ? input.url : new Request(input).url,
    );
  }

  /** A custom `fetch` may take what is no whole URL. */
  get urlAsGiven(): string {
    const { input } = this;
    return withoutFragment(typeof input === 'object' && 'url' in input ? input.url : String(input));
  }

  get onlyIfCached(): boolean {
    const { own } = this;
    return (
      own.onlyIfCached || own.cache === 'only-if-cached' || this.directives.has('only-if-cached')
    );
  }

  /** A stream is sent as it comes, so it cannot be in a key. */
  get streamsBody(): boolean {
    const body: object = Object(this.init.body);
    return 'getReader' in body || Symbol.asyncIterator in body;
  }

  /** The body, where it can be had without waiting. */
  bodyNow(request: Request): Uint8Array | undefined {
    const { body } = this.init;
    if (request.body === null || (request.body === undefined && !body)) return undefined;
    if (typeof body === 'string' || body instanceof URLSearchParams) return toBytes(String(body));
    if (body instanceof ArrayBuffer || ArrayBuffer.isView(body)) return viewedBytes(body);
    throw new TypeError(
      'createKey() cannot wait for this body. Give it as a string, URLSearchParams or bytes, or use the cacheKey of a response.',
    );
  }
}

const INIT_MEMBERS =
  'method headers body signal redirect credentials integrity cache keepalive mode referrer referrerPolicy duplex priority'.split(
    ' ',
  );

/** An init need not have properties of its own: it may be a Request, or an AbortController. */
export function initOf(source: object): RequestInit {
  const members = INIT_MEMBERS.map((name) => [name, Reflect.get(source, name) as unknown]);
  return Object.fromEntries(members.filter(([, value]) => value !== undefined && value !== null));
}

/** A request that the cache may answer. */
export class Call {
  readonly secrets = new Secrets();
  readonly record: RequestRecord;
  readonly key: string;

  /** `url` differs from the request's where a redirect led there. With `via`, only that request has its key. */
  constructor(
    readonly args: Arguments,
    readonly request: Request,
    readonly body: Uint8Array | undefined,
    readonly settings: Settings,
    readonly url = withoutFragment(request.url),
    via?: string,
  ) {
    this.record = recordOf(request, url, body, settings, this.secrets);
    if (via) this.record.options = `${this.record.options ?? ''} via ${via}`;
    const { method, headers } = request;
    this.key = keyOf(
      this.record,
      settings,
      () => new Request(url, { method, headers, body: body as BodyInit }),
    );
  }

  /** Gives the request alone if its body is too large to be in a key. */
  static async read(args: Arguments, settings: Settings): Promise<Call | Request> {
    const request = new Request(args.input, args.init);
    if (/^(GET|HEAD)$/.test(request.method)) return new Call(args, request, undefined, settings);
    const copy = request.clone().body;
    const body = copy ? await readUpTo(copy, settings.maxBodyBytes) : undefined;
    return copy && !body ? request : new Call(args, request, body, settings);
  }

  /** On the way, `fetch` may have made it a GET or dropped its credentials. What came then is no answer to the same request sent straight. */
  redirectedTo(url: string): Call {
    const { args, request, body, settings } = this;
    const isSentAsItIs =
      /^(GET|HEAD)$/.test(request.method) &&
      (new URL(url).origin === new URL(this.url).origin ||
        !FOR_ONE_ORIGIN.some((name) => request.headers.has(name)));
    const via = isSentAsItIs ? undefined : this.key;
    return new Call(args, request, body, settings, withoutFragment(url), via);
  }

  as(method: string): Call {
    const { headers, credentials, integrity } = this.request;
    return new Call(
      this.args,
      new Request(this.url, { method, headers, credentials, integrity }),
      undefined,
      this.settings,
    );
  }

  /** The lifetime that the app asks for, if any. */
  get expireAfter(): Duration | undefined {
    const { settings } = this;
    return (
      this.args.own.expireAfter ??
      durationFor(settings.urlsExpireAfter, this.url) ??
      settings.expireAfter
    );
  }

  get skipsCache(): boolean {
    const { own, directives } = this.args;
    if (own.cache === 'no-store' || directives.has('no-store')) return true;
    return this.expireAfter === DO_NOT_CACHE && !directives.has('max-age');
  }

  get forcesRefresh(): boolean {
    return this.args.own.forceRefresh || this.args.own.cache === 'reload';
  }

  /** It asks to hear from the origin, even of a response that is `immutable`. */
  get insists(): boolean {
    const { own, directives } = this.args;
    const isImmediate =
      own.expireAfter === 0 && !this.settings.cacheControl && !directives.has('max-age');
    return own.refresh || isImmediate || directives.has('no-cache');
  }

  get needsValidation(): boolean {
    const { own, directives } = this.args;
    return this.insists || own.cache === 'no-cache' || directives.time('max-age') === 0;
  }

  get takesAnyAge(): boolean {
    return this.args.own.cache === 'force-cache' || this.args.own.cache === 'only-if-cached';
  }

  /** Makes the request. The input is passed on as it came, since a custom `fetch` may not take our `Request`. */
  send(signal: AbortSignal, validators: Record<string, string> = {}): Promise<Response> {
    const { input, init, own } = this.args;
    const { fetch } = this.settings;
    const headers = { ...Object.fromEntries(this.request.headers), ...validators };
    const cache = IN_BROWSER && own.forceRefresh ? 'reload' : IN_BROWSER ? 'no-cache' : undefined;
    const mode = cache && (own.cache ?? 'default') === 'default' ? { cache } : {};
    return fetch(input, {
      ...init,
      ...mode,
      headers,
      signal,
      ...(this.body && { body: this.body as BodyInit }),
    } as RequestInit);
  }
}
