import { dateOf } from '../duration.js';
import type { CachedResponse } from './api/responses.js';
import { namesIn } from './http-syntax.js';
import { storedRequest, type RequestRecord } from './request-record.js';
import type { Freshness, Head } from './response-record.js';

/** What the cache knows of a response. */
export interface Facts {
  fromCache?: boolean;
  revalidated?: boolean;
  freshness?: Freshness;
  cacheKey?: string;
  request?: RequestRecord;
  /** The URL that was asked for, which is its history if it was redirected. */
  asked?: string;
  /** These two are for a response that we made, since its constructor takes neither. */
  url?: string;
  redirected?: boolean;
}

const NO_BODY = [204, 205, 304];

export const hasBody = (method: string, status: number): boolean =>
  method !== 'HEAD' && !NO_BODY.includes(status);

export function describeResponse(response: Response, facts: Facts): CachedResponse {
  const {
    fromCache = false,
    revalidated = false,
    freshness,
    cacheKey = null,
    request,
    asked,
    url,
    redirected,
  } = facts;
  const clone = response.clone.bind(response);
  const values = {
    fromCache,
    revalidated,
    createdAt: freshness ? new Date(freshness.createdAt) : null,
    expires: freshness ? dateOf(freshness.expires) : null,
    cacheKey,
    history: asked && (redirected ?? response.redirected) ? [{ url: asked, status: null }] : [],
    ...(url !== undefined && { url, type: 'basic' }),
    ...(redirected !== undefined && { redirected }),
  };
  for (const [name, value] of Object.entries(values)) {
    // A program may have kept a history of its own on a response.
    const writable = name === 'history';
    Object.defineProperty(response, name, {
      value,
      writable,
      enumerable: true,
      configurable: true,
    });
  }
  return Object.defineProperties(response, {
    isExpired: {
      get: () => Date.now() >= (freshness?.expires ?? Infinity),
      enumerable: true,
      configurable: true,
    },
    // Made on demand, since few callers want it. Some clients put their own here.
    request: {
      get: () => (request ? storedRequest(request) : null),
      set: (value: unknown) =>
        Object.defineProperty(response, 'request', { value, writable: true }),
      configurable: true,
    },
    clone: { value: () => describeResponse(clone(), facts), configurable: true, writable: true },
  }) as CachedResponse;
}

export function responseOf(
  head: Head,
  body: Uint8Array | ReadableStream | null,
  facts: Facts,
): CachedResponse {
  // A server can send a reason phrase that the constructor refuses.
  const statusText = /^[\t -~\x80-\xff]*$/.test(head.statusText) ? head.statusText : '';
  const content = NO_BODY.includes(head.status) ? null : (body as BodyInit | null);
  return describeResponse(
    new Response(content, { status: head.status, statusText, headers: head.headers }),
    facts,
  );
}

export const notCached = (url: string): CachedResponse =>
  responseOf({ status: 504, statusText: 'Not Cached', headers: new Headers() }, null, { url });

/** `fetch` decodes a body but leaves the headers of the encoded one. With `body`, gives its length. */
export function decodedHead({ status, statusText, headers: given }: Head, body?: Uint8Array): Head {
  const headers = new Headers(given);
  const codings = namesIn(headers.get('content-encoding'));
  // Only some runtimes decode zstd. One that did not leaves its magic number.
  const isRawZstd =
    !body || (body[0] === 0x28 && body[1] === 0xb5 && body[2] === 0x2f && body[3] === 0xfd);
  const isDecoded = (coding: string) =>
    /^((x-)?gzip|deflate|br)$/.test(coding) || (coding === 'zstd' && !isRawZstd);
  if (codings.length > 0 && codings.every(isDecoded)) {
    headers.delete('content-encoding');
    headers.delete('content-length');
  }
  if (body && given.has('content-length')) headers.set('content-length', String(body.length));
  return { status, statusText, headers };
}

export const isRedirect = ({ status, headers }: Head): boolean =>
  [301, 302, 303, 307, 308].includes(status) && headers.has('location');
