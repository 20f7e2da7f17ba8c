// The response that a stored entry makes.
import type { CachedResponse } from './api/responses.js';
import type { Call } from './call.js';
import { ageOf } from './policy.js';
import type { Freshness } from './response-record.js';
import { responseOf, type Facts } from './responses.js';
import { report } from './settings.js';
import type { Found } from './unpack.js';
import { partOf } from './validation.js';

/** A redirect is followed from memory only while it is fresh itself. */
export function freshnessOfFound({ entry: { createdAt, age, expires }, alias }: Found): Freshness {
  return { createdAt, age, expires: Math.min(expires, alias?.expires ?? Infinity) };
}

export function wholeAnswer(
  found: Found,
  facts?: Facts,
  { head, body }: Pick<Found, 'head' | 'body'> = found,
): CachedResponse {
  const { entry, url, alias } = found;
  return responseOf(head, entry.request.method === 'HEAD' ? null : body, {
    fromCache: true,
    freshness: freshnessOfFound(found),
    cacheKey: entry.key,
    request: entry.request,
    asked: alias?.request.url,
    url,
    redirected: alias !== undefined,
    ...facts,
  });
}

/** Heeds the caller's own conditions and range. */
export function answer(call: Call, found: Found, facts?: Facts): CachedResponse {
  const [head, body] = partOf(call.request, found.head, found.body) ?? [found.head, found.body];
  const response = wholeAnswer(found, { asked: call.url, ...facts }, { head, body });
  // RFC 9111, 4
  if (call.settings.cacheControl)
    response.headers.set('age', String(Math.floor(ageOf(found.entry, Date.now()) / 1000)));
  return response;
}

/** A filter that throws has said no, and is reported. */
export async function passesFilter(
  { settings }: Call,
  found: Found,
  facts?: Facts,
): Promise<boolean> {
  const { filter } = settings;
  try {
    return !filter || Boolean(await filter(wholeAnswer(found, facts)));
  } catch (error) {
    report(settings, error);
    return false;
  }
}
