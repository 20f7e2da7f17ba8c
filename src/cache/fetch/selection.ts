// Which stored responses a listing is about.
import {
  aBoolean,
  badOption,
  checkOptions,
  isRecord,
  type OptionCheck,
} from '../../support/check-options.js';
import { checkDuration, startOf } from '../duration.js';
import type { ListingOptions } from './api/http-cache.js';
import type { Freshness } from './response-record.js';

/** With a part missing, it would be shorter than was meant, and more would be deleted. */
export const anAge: OptionCheck = (value, name) => {
  checkDuration(value, name);
  for (const [unit, part] of Object.entries(isRecord(value) ? value : {}))
    if (part === undefined) throw new TypeError(badOption(`${name}.${unit}`, 'a number', part));
};

export function readListing(method: string, options: unknown): ListingOptions {
  return checkOptions(`${method}()`, options, { expired: aBoolean, olderThan: anAge });
}

export function selector({
  expired = true,
  olderThan,
}: ListingOptions): (entry: Freshness) => boolean {
  const now = Date.now();
  const cutOff = olderThan === undefined ? Infinity : startOf(olderThan, now);
  return ({ createdAt, expires }) => createdAt < cutOff && (expired || expires > now);
}
