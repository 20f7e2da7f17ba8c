import {
  aBoolean,
  checkOptions,
  oneOf,
  wholeNumber,
  type OptionCheck,
} from '../support/check-options.js';
import { ALL_ROWS } from '../support/limits.js';
import type { ExpiredOption, SortedOptions } from './options.js';

const expired = aBoolean;

export function readExpired(method: string, options: unknown, byDefault: boolean): boolean {
  return checkOptions<ExpiredOption>(`${method}()`, options, { expired }).expired ?? byDefault;
}

/** `more` checks further options, which the caller reads itself. */
export function readSorted(
  options: unknown,
  expiredByDefault: boolean,
  more?: Record<string, OptionCheck>,
): Required<SortedOptions> {
  const checks = {
    by: oneOf('expires', 'size', 'key'),
    reverse: aBoolean,
    limit: wholeNumber,
    expired,
    ...more,
  };
  const given = checkOptions<SortedOptions>('sorted()', options, checks);
  const limit = Math.min(given.limit ?? Infinity, ALL_ROWS);
  return { by: 'expires', reverse: false, expired: expiredByDefault, ...given, limit };
}
