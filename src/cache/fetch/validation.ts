// Conditional and range requests: ours to the origin, and the caller's to us. RFC 9111, 4.3.
import { httpDate } from '../http-date.js';
import { IN_BROWSER, type Call } from './call.js';
import { sameTag } from './http-syntax.js';
import type { Head } from './response-record.js';

/** The caller's own question about the response, which only the origin can answer. */
export const asksOrigin = ({ headers }: Request): boolean =>
  headers.has('if-match') || headers.has('if-unmodified-since');

/** Whether the caller may be answered with less than the whole response. */
export const asksInPart = (request: Request): boolean =>
  asksOrigin(request) ||
  ['range', 'if-none-match', 'if-modified-since'].some((name) => request.headers.has(name));

/** The headers that ask whether a stored response still holds. */
export function validatorsOf(call: Call, { headers }: Head): Record<string, string> {
  // Another origin would have to allow them in a preflight. The browser validates for us instead.
  if (IN_BROWSER && new URL(call.url).origin !== location.origin) return {};
  // On other methods they are conditions for acting.
  if (!/^(GET|HEAD)$/.test(call.request.method)) return {};
  const validators = {
    'if-none-match': headers.get('etag'),
    'if-modified-since': headers.get('last-modified'),
  };
  return Object.fromEntries(
    Object.entries(validators).filter(([, value]) => value !== null),
  ) as Record<string, string>;
}

/** Whether a 304 speaks of the stored response (4.3.4). One with no validator answers what was `asked`. */
export function confirms(fresh: Headers, stored: Headers, asked: Headers): boolean {
  const [etag, modified] = [fresh.get('etag'), fresh.get('last-modified')];
  if (etag !== null && stored.has('etag')) return sameTag(etag, stored.get('etag'));
  if (asked.has('if-none-match')) return sameTag(asked.get('if-none-match'), stored.get('etag'));
  return (
    stored.has('last-modified') &&
    (asked.get('if-modified-since') ?? modified) === stored.get('last-modified')
  );
}

/** Whether the answer to a HEAD speaks of the stored answer to a GET (4.3.5). */
export function describes(fresh: Headers, stored: Headers): boolean {
  const compared = [
    'etag',
    'last-modified',
    ...(fresh.has('content-encoding') ? [] : ['content-length']),
  ];
  return compared.every((name) => !fresh.has(name) || fresh.get(name) === stored.get(name));
}

/** The stored headers, with those of a newer response in their place, but for what describes the stored bytes (3.2). */
export function updated(stored: Head, fresh: Headers): Head {
  const headers = new Headers(stored.headers);
  const news = [...fresh].filter(([name]) => !/^content-(length|encoding|range)$/.test(name));
  // These two were true only of the old response.
  for (const name of ['age', 'date', ...news.map(([each]) => each)]) headers.delete(name);
  for (const [name, value] of news) headers.append(name, value);
  return { ...stored, headers };
}

/** What a stored response answers to the caller's conditions and range, or `undefined` if it is all of it. */
export function partOf(
  request: Request,
  head: Head,
  body: Uint8Array,
): [Head, Uint8Array] | undefined {
  if (head.status !== 200 || !/^(GET|HEAD)$/.test(request.method)) return undefined;
  const headers = new Headers(head.headers);
  if (isUnmodified(request.headers, headers)) {
    for (const name of ['content-length', 'content-type']) headers.delete(name);
    return [{ status: 304, statusText: 'Not Modified', headers }, new Uint8Array()];
  }
  const range = request.method === 'GET' && rangeOf(request.headers, headers, body.length);
  if (!range) return undefined;
  return rangeAnswer(headers, body.subarray(range.start, range.end), range.start, body.length);
}

/** The response with these bytes, which are from `start` in a body of `size`. It changes `headers`. */
export function rangeAnswer(
  headers: Headers,
  part: Uint8Array,
  start: number,
  size: number,
): [Head, Uint8Array] {
  headers.set('content-length', String(part.length));
  headers.set(
    'content-range',
    `bytes ${part.length ? `${start}-${start + part.length - 1}` : '*'}/${size}`,
  );
  return [
    part.length
      ? { status: 206, statusText: 'Partial Content', headers }
      : { status: 416, statusText: 'Range Not Satisfiable', headers },
    part,
  ];
}

function isUnmodified(asked: Headers, stored: Headers): boolean {
  const tags = asked.get('if-none-match');
  if (tags !== null) {
    return (
      tags === '*' ||
      (tags.match(/(W\/)?"[^"]*"|[^\s,]+/g) ?? []).some((tag) => sameTag(tag, stored.get('etag')))
    );
  }
  const modified = httpDate(stored.get('last-modified') ?? stored.get('date'));
  return (modified ?? Infinity) <= (httpDate(asked.get('if-modified-since')) ?? -Infinity);
}

/** One range of bytes. For several, or a changed resource, the whole response is the answer. */
export function rangeOf(
  asked: Headers,
  stored: Headers,
  size: number,
): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(asked.get('range') ?? '') ?? [];
  const condition = asked.get('if-range');
  const holds =
    condition === null ||
    (!condition.startsWith('W/') &&
      [stored.get('etag'), stored.get('last-modified')].includes(condition));
  if (!holds || (!first && !last) || (first && last && Number(last) < Number(first)))
    return undefined;
  if (!first) return { start: Math.max(0, size - Number(last)), end: size };
  return { start: Number(first), end: Math.min(size, last ? Number(last) + 1 : size) };
}
