import { badOption, checkOptions, isRecord, type OptionCheck } from '../support/check-options.js';
import { NEVER } from '../support/limits.js';
import { httpDate } from './http-date.js';

/** This duration keeps an entry until it is deleted or evicted. */
export const NEVER_EXPIRE: number = Infinity;

/**
 * This duration makes an entry stale at once. A caching `fetch` keeps such a response only if it
 * has an `ETag` or a `Last-Modified` header, and asks the origin at each use.
 */
export const EXPIRE_IMMEDIATELY = 0;

/**
 * This duration keeps an entry out of the cache. A caching `fetch` does not read the cache either,
 * and `PCache.set` removes the old value.
 */
export const DO_NOT_CACHE = 'do-not-cache';

/** A length of time, as the sum of its parts. Give at least one part, and none that is negative. */
export interface DurationParts {
  /** The number of weeks. The default is 0. */
  weeks?: number;
  /** The number of days, each of 24 hours. The default is 0. */
  days?: number;
  /** The number of hours. The default is 0. */
  hours?: number;
  /** The number of minutes. The default is 0. */
  minutes?: number;
  /** The number of seconds. The default is 0. */
  seconds?: number;
  /** The number of milliseconds. The default is 0. */
  milliseconds?: number;
}

/**
 * A duration says how long something is kept. It is a number of milliseconds, parts such as
 * `{ minutes: 5 }`, or the moment at which it ends, as a `Date` or an HTTP date.
 */
export type Duration = number | DurationParts | Date | `${string} GMT` | typeof DO_NOT_CACHE;

const UNITS = {
  weeks: 6048e5,
  days: 864e5,
  hours: 36e5,
  minutes: 6e4,
  seconds: 1e3,
  milliseconds: 1,
};

const checkLength: OptionCheck = (value, name) => {
  if (typeof value !== 'number') throw new TypeError(badOption(name, 'a number', value));
  if (value >= 0) return;
  throw new RangeError(`${badOption(name, '0 or more', value)} For no expiry, use NEVER_EXPIRE.`);
};

const isDate = (value: unknown): value is Date =>
  Object.prototype.toString.call(value) === '[object Date]';

/** @internal */
export function checkDuration(value: unknown, name: string): asserts value is Duration {
  if (value === DO_NOT_CACHE || (isDate(value) && !Number.isNaN(value.getTime()))) return;
  if (typeof value === 'string' && httpDate(value) !== undefined) return;
  if (typeof value === 'number') return checkLength(value, name);
  if (isRecord(value)) {
    const checks = Object.keys(UNITS).map((unit) => [
      unit,
      (part: unknown) => checkLength(part, `${name}.${unit}`),
    ]);
    const parts = checkOptions(`The duration ${name}`, value, Object.fromEntries(checks));
    if (Object.keys(parts).length > 0) return;
  }
  throw new TypeError(
    badOption(
      name,
      'milliseconds, an object such as { minutes: 5 }, a Date or an HTTP date',
      value,
    ),
  );
}

/** @internal When a duration that starts at `from` is over, in whole milliseconds. */
export function endOf(duration: Duration, from: number): number {
  if (duration === DO_NOT_CACHE) return from;
  if (isDate(duration)) return duration.getTime();
  if (typeof duration === 'string') return httpDate(duration)!;
  const length =
    typeof duration === 'number'
      ? duration
      : Object.entries(UNITS).reduce(
          (sum, [unit, size]) => sum + size * (duration[unit as keyof DurationParts] ?? 0),
          0,
        );
  return Math.min(Math.ceil(from + length), NEVER);
}

/** @internal When a duration that is over at `until` began. A date stands for itself. */
export function startOf(duration: Duration, until: number): number {
  const isMoment = isDate(duration) || typeof duration === 'string';
  return isMoment ? endOf(duration, until) : until - endOf(duration, 0);
}

/** @internal `null` for a time that no Date can hold, which is never. */
export function dateOf(time: number): Date | null {
  return time > 864e13 ? null : new Date(time);
}
