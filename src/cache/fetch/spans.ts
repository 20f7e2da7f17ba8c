// Where the bytes of a 206 belong. That is in its key, so finding a range reads no other bodies.
import { digest } from '../../support/digest.js';
import { randomToken } from '../../support/random.js';
import { httpDate } from '../http-date.js';
import type { Head, ResponseRecord } from './response-record.js';

/** The bytes from `start` up to `end`, of a body of `size`. All are 0 if they cannot be placed. */
export interface Span {
  key: string;
  /** The same for parts that are surely of one body. */
  version: string;
  start: number;
  end: number;
  size: number;
}

/** A resource may change twice within the second that a date names, and clocks differ. */
const SETTLED_MS = 60_000;

/** RFC 9110, 8.8.1 and 8.8.2.2 */
function strongValidator(headers: Headers): string | undefined {
  const etag = headers.get('etag');
  if (etag !== null) return etag.startsWith('"') ? etag : undefined;
  const [modified, date] = ['last-modified', 'date'].map((name) => httpDate(headers.get(name)));
  return modified && date && date - modified >= SETTLED_MS ? String(modified) : undefined;
}

export function spanOf({ key, vary }: ResponseRecord, { headers }: Head, length: number): Span {
  const range = /^bytes (\d{1,15})-(\d{1,15})\/(\d{1,15})$/i.exec(
    headers.get('content-range') ?? '',
  );
  const [first, last, total] = range?.slice(1).map(Number) ?? [];
  const isPlaced = last - first + 1 === length && last < total;
  const [start, end, size] = isPlaced ? [first, last + 1, total] : [0, 0, 0];
  const validator = (isPlaced && strongValidator(headers)) || randomToken();
  const version = digest(JSON.stringify([validator, size, vary?.hash]));
  return { key: [key, version, start, end, size].join('-'), version, start, end, size };
}

/** The spans that these keys name, the furthest reaching first. */
export function spansIn(keys: string[]): Span[] {
  return keys
    .flatMap((key) => {
      const [, , version, ...place] = key.split('-');
      const [start, end, size] = place.map(Number);
      return place.length === 3 ? { key, version, start, end, size } : [];
    })
    .sort((a, b) => b.end - a.end);
}

/** Whether there is no gap from `start` up to `end`. */
export function cover(spans: Span[], start: number, end: number): boolean {
  let reach = start;
  for (const span of [...spans].sort((a, b) => a.start - b.start))
    if (span.start <= reach) reach = Math.max(reach, span.end);
  return reach >= end;
}
