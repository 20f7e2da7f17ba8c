// What may be stored, for how long, and when it may be used. Section numbers are those of RFC 9111.
import CachePolicy from 'http-cache-semantics';
import { endOf, NEVER_EXPIRE, type Duration } from '../duration.js';
import { httpDate } from '../http-date.js';
import type { Call } from './call.js';
import { deltaTime, Directives, namesIn } from './http-syntax.js';
import type { Freshness, Head } from './response-record.js';
import type { Found } from './unpack.js';

/** The statuses that may be stored with no word from the origin (RFC 9110, 15.1). */
const CACHEABLE_BY_DEFAULT = [200, 203, 204, 206, 300, 301, 308, 404, 405, 410, 414, 501];

/** Those that RFC 9110 defines, for `must-understand`. */
const UNDERSTOOD = /^(20[0-6]|30[0-378]|40\d|41[0-7]|42[126]|50[0-5])$/;

/** These answer a range or a condition, and are no whole response. */
const NEVER_STORED = [206, 304, 412, 416];

const NONE = new Directives();

const directivesOf = ({ settings }: Call, { headers }: Head) =>
  settings.cacheControl ? new Directives(headers.get('cache-control')) : NONE;

const hasValidator = ({ headers }: Head): boolean =>
  headers.has('etag') || headers.has('last-modified');

/** Whether a response can be held at all, if only to hand it to callers that wait for it. */
export function isWhole({ status, headers }: Head): boolean {
  const isEndless = /^(text\/event-stream|multipart\/x-mixed-replace)/i.test(
    headers.get('content-type') ?? '',
  );
  const variesUnseen = namesIn(headers.get('vary')).some(
    (name) => !/^[\w!#$%&'+.^`|~-]+$/.test(name),
  );
  return (
    status >= 200 && status < 600 && !NEVER_STORED.includes(status) && !isEndless && !variesUnseen
  );
}

/** 3.3. The positions in an encoded response are not those of the body that `fetch` gives. */
const isPart = ({ settings, request }: Call, { status, headers }: Head) =>
  status === 206 &&
  settings.cacheControl &&
  request.method === 'GET' &&
  request.headers.has('range') &&
  !headers.has('content-encoding') &&
  isWhole({ status: 200, statusText: '', headers });

const statesLifetime = ({ settings }: Call, { headers }: Head, own: Directives) =>
  settings.cacheControl && (own.has('max-age') || headers.has('expires'));

/** Whether the options, and under the RFC its headers, let a response be stored. */
function isAllowable(call: Call, head: Head, own: Directives): boolean {
  const { cacheControl, allowableCodes = cacheControl ? undefined : [200] } = call.settings;
  // 5.2.2.3
  if (own.has('must-understand') ? !UNDERSTOOD.test(String(head.status)) : own.has('no-store'))
    return false;
  if (allowableCodes) return allowableCodes.includes(head.status);
  // 3
  const isMarked =
    own.has('public') || own.has('private') || CACHEABLE_BY_DEFAULT.includes(head.status);
  return isMarked || statesLifetime(call, head, own);
}

/** Whether a response that was stored under other options could be stored under those of today. */
export function isStillAllowable(call: Call, { entry, head, body, alias, url }: Found): boolean {
  const { allowableCodes, maxBodyBytes, urlsExpireAfter } = call.settings;
  if (body.length > maxBodyBytes) return false;
  if (alias && urlsExpireAfter && call.redirectedTo(url).skipsCache) return false;
  // The first release did not note who stored an entry, and `save()` takes any status.
  const mayBeByHand = entry.byHand ?? (head.status !== 200 && !allowableCodes);
  return mayBeByHand || isAllowable(call, head, directivesOf(call, head));
}

/** `undefined` if the response is not to be stored. `sentAt` is when it was asked for. */
export function freshnessOf(call: Call, head: Head, sentAt: number): Freshness | undefined {
  const { cacheControl } = call.settings;
  const own = directivesOf(call, head);
  const canBeHeld = isWhole(head) || isPart(call, head);
  if (call.skipsCache || !canBeHeld || !isAllowable(call, head, own)) return undefined;
  const isExplicit = statesLifetime(call, head, own);

  const now = Date.now();
  const age = cacheControl ? initialAge(head.headers, sentAt, now) : 0;
  const requested = call.args.directives.time('max-age');
  // Under the RFC, a reload is no word on later requests, and none outranks `must-revalidate`.
  const isOverruled = cacheControl && (requested === 0 || own.has('must-revalidate'));
  const asked =
    (isOverruled ? undefined : requested) ?? (isExplicit ? undefined : call.expireAfter);
  const expires = mustValidate(own)
    ? now
    : asked === undefined && cacheControl
      ? Math.floor(now - age + lifetime(head.headers, own, now))
      : endOf(asked ?? NEVER_EXPIRE, now);
  const mayServeStale = ['stale-while-revalidate', 'stale-if-error'].some((name) => own.has(name));
  const isOfUse =
    expires > now || hasValidator(head) || mayServeStale || (own.time('max-age') ?? 0) > 0;
  // A part is never revalidated.
  if (head.status === 206 && expires <= now) return undefined;
  return isOfUse ? { createdAt: now, age, expires } : undefined;
}

const mustValidate = (own: Directives) =>
  own.has('no-cache') && own.fields('no-cache').length === 0;

/** 4.2.3. `Date` is in whole seconds, so less than one says nothing. */
function initialAge(headers: Headers, sentAt: number, now: number): number {
  const apparent = Math.floor((now - (httpDate(headers.get('date')) ?? now)) / 1000) * 1000;
  const stated = deltaTime(namesIn(headers.get('age'))[0] ?? '') ?? 0;
  return Math.max(0, apparent, stated + now - sentAt);
}

/** 4.2.1 and 4.2.2. The library reads fields loosely, so it is given only what we have read strictly. */
function lifetime(headers: Headers, own: Directives, now: number): number {
  const strictDate = (name: string, otherwise: number) =>
    new Date(httpDate(headers.get(name)) ?? otherwise).toUTCString();
  const fields: Record<string, string> = { date: strictDate('date', now) };
  if (own.has('max-age')) fields['cache-control'] = `max-age=${own.time('max-age')! / 1000}`;
  // 5.3: one that cannot be read is in the past.
  if (headers.has('expires')) fields.expires = strictDate('expires', 0);
  if (httpDate(headers.get('last-modified')) !== undefined)
    fields['last-modified'] = strictDate('last-modified', 0);
  return (
    new CachePolicy({ headers: {} }, { status: 200, headers: fields }, { shared: false }).maxAge() *
    1000
  );
}

export const ageOf = ({ age, createdAt }: Freshness, now: number): number =>
  age + Math.max(0, now - createdAt);

/** Whether `alwaysRevalidate` bears on a stored response. With no network there is no one to ask. */
export const mustConfirm = ({ settings, args }: Call, head: Head): boolean =>
  settings.alwaysRevalidate && !args.onlyIfCached && hasValidator(head);

/** HTTPS or loopback, where no one on the way can have made a response stick. */
const TRUSTED = /^(https:|http:\/\/(localhost|127(\.\d+){3}|\[::1\])[:/])/;

/** RFC 8246. The promise is for the lifetime that the origin gave. */
const outlastsReload = (call: Call, head: Head, own: Directives) =>
  own.has('immutable') &&
  statesLifetime(call, head, own) &&
  !call.insists &&
  TRUSTED.test(call.url);

/** `meanwhile` is to use it now and renew it in the background. */
export function verdictOn(
  call: Call,
  head: Head,
  freshness: Freshness,
): 'use' | 'meanwhile' | 'validate' {
  if (call.takesAnyAge) return 'use';
  const [asked, own, now] = [call.args.directives, directivesOf(call, head), Date.now()];
  const staleFor = now - freshness.expires;
  if (mustValidate(own) || mustConfirm(call, head)) return 'validate';
  if (call.needsValidation)
    return staleFor < 0 && outlastsReload(call, head, own) ? 'use' : 'validate';
  // 5.2.1
  if (ageOf(freshness, now) > (asked.time('max-age') ?? Infinity)) return 'validate';
  if (-staleFor < (asked.time('min-fresh') ?? -Infinity)) return 'validate';
  if (staleFor < 0) return 'use';
  if (own.has('must-revalidate')) return 'validate';
  if (asked.isBare('max-stale') || staleFor <= (asked.time('max-stale') ?? -1)) return 'use';
  // A client that names an age does not want a stale response.
  if (asked.has('max-age')) return 'validate';
  const isWithin =
    now < graceEnd(call.settings.staleWhileRevalidate, freshness) ||
    staleFor < (own.time('stale-while-revalidate') ?? 0);
  return isWithin ? 'meanwhile' : 'validate';
}

/** Whether a stored response may stand in for a failure: this `status`, or with none, no response at all. */
export function coversFailure(
  call: Call,
  head: Head,
  freshness: Freshness,
  status?: number,
): boolean {
  const [asked, own, now] = [call.args.directives, directivesOf(call, head), Date.now()];
  // 4.2.4
  if (mustValidate(own) || (own.has('must-revalidate') && now >= freshness.expires)) return false;
  const {
    staleIfError,
    cacheControl,
    allowableCodes = cacheControl ? CACHEABLE_BY_DEFAULT.filter((code) => code < 500) : [],
  } = call.settings;
  const isUnwanted = status === undefined || (status >= 400 && !allowableCodes.includes(status));
  if (isUnwanted && now < graceEnd(staleIfError, freshness)) return true;
  // RFC 5861, 4
  const window = asked.time('stale-if-error') ?? own.time('stale-if-error') ?? -Infinity;
  return [undefined, 500, 502, 503, 504].includes(status) && now - freshness.expires < window;
}

function graceEnd(grace: boolean | Duration, { expires }: Freshness): number {
  return grace === true ? Infinity : grace === false ? -Infinity : endOf(grace, expires);
}
