import { Database, isBorrowable } from '../../library.js';
import {
  aBoolean,
  aFunction,
  badOption,
  checkOptions,
  wholeNumber,
  type OptionCheck,
} from '../../support/check-options.js';
import { warnOfUnset } from '../../support/warn-of-unset.js';
import { checkDuration } from '../duration.js';
import { SIGNING_CHECKS } from '../signer.js';
import type { CachedFetchOptions, CachedFetchSettings } from './api/options.js';
import { isMapLike } from './map-records.js';
import { checkPatterns } from './url-patterns.js';

export type Settings = CachedFetchSettings;

function listOf(expected: string, isRight: (item: unknown) => boolean): OptionCheck {
  return (value, name) => {
    if (!Array.isArray(value) || !value.every(isRight))
      throw new TypeError(badOption(name, expected, value));
  };
}

const orBoolean =
  (check: OptionCheck): OptionCheck =>
  (value, name) => {
    if (typeof value !== 'boolean') check(value, name);
  };

const isToken = (item: unknown) => typeof item === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(item);
const isStatus = (item: unknown) =>
  Number.isInteger(item) && (item as number) >= 200 && (item as number) < 600;

/** In base64, a body of this size still fits in a stored value. */
const LARGEST_BODY = 128 * 1024 * 1024;

const CHECKS: Record<keyof Settings, OptionCheck> = {
  fetch: aFunction,
  expireAfter: checkDuration,
  urlsExpireAfter: checkPatterns,
  cacheControl: aBoolean,
  allowableCodes: listOf('an array of statuses from 200 to 599', isStatus),
  allowableMethods: listOf('an array of methods', isToken),
  ignoredParameters: listOf('an array of names', (item) => typeof item === 'string'),
  matchHeaders: orBoolean(listOf('a boolean or an array of header names', isToken)),
  filter: aFunction,
  key: aFunction,
  staleIfError: orBoolean(checkDuration),
  staleWhileRevalidate: orBoolean(checkDuration),
  onlyIfCached: aBoolean,
  alwaysRevalidate: aBoolean,
  reusePostResponses: aBoolean,
  disabled: aBoolean,
  maxBodyBytes(value, name) {
    wholeNumber(value, name);
    if ((value as number) > LARGEST_BODY)
      throw new RangeError(badOption(name, 'at most 128 MiB', value));
  },
  onError: aFunction,
};

/** What is stored depends on these, so they cannot change. */
const STORE_CHECKS: Record<Exclude<keyof CachedFetchOptions, keyof Settings>, OptionCheck> = {
  store(value, name) {
    const isPlace = (typeof value === 'string' && value !== '') || value instanceof URL;
    if (isPlace || value instanceof Database || isBorrowable(value) || isMapLike(value)) return;
    throw new TypeError(
      badOption(
        name,
        'a path, a Database, a connection, or an object with get, set and delete',
        value,
      ),
    );
  },
  namespace(value, name) {
    // SQLite would take names that differ only in case for one.
    if (typeof value !== 'string' || !/^[a-z\d_-]{1,64}$/.test(value))
      throw new TypeError(badOption(name, 'from 1 to 64 of a-z, 0-9, _ and -', value));
  },
  ...SIGNING_CHECKS,
  serializer: aFunction,
  deserializer: aFunction,
  maxBytes: wholeNumber,
};

export function readFetchOptions(given: unknown): {
  options: CachedFetchOptions;
  settings: Settings;
} {
  const options = checkOptions<CachedFetchOptions>('createCachedFetch()', given, {
    ...CHECKS,
    ...STORE_CHECKS,
  });
  if (options.salt !== undefined && options.secretKey === undefined) {
    throw new TypeError('The option salt does nothing without secretKey. Give both.');
  }
  const warnOf = (name: string, effect: string) =>
    warnOfUnset('createCachedFetch()', given, name, effect);
  warnOf('store', 'the cache is gone at exit');
  warnOf('namespace', 'its responses are those of any other cache that has none');
  warnOf('secretKey', 'entries are not signed, and a forged one would be served');
  const { fetch } = globalThis;
  const defaults = (): Settings => ({
    fetch,
    cacheControl: false,
    allowableMethods: ['GET', 'HEAD'],
    ignoredParameters: [],
    matchHeaders: false,
    staleIfError: false,
    staleWhileRevalidate: false,
    onlyIfCached: false,
    alwaysRevalidate: false,
    reusePostResponses: false,
    disabled: false,
    maxBodyBytes: 32 * 1024 * 1024,
    onError: (error) => console.warn('sqlite-collections/cache carried on after a failure:', error),
  });
  const own = Object.entries(options).filter(([name]) => name in CHECKS);
  const settings = new Proxy({ ...defaults(), ...Object.fromEntries(own) } as Settings, {
    set(target, name, value: unknown) {
      if (Object.hasOwn(STORE_CHECKS, name)) {
        throw new TypeError(
          `${String(name)} cannot be changed later. Create another caching fetch.`,
        );
      }
      checkOptions('settings', { [name]: value }, CHECKS);
      return Reflect.set(target, name, value ?? Reflect.get(defaults(), name));
    },
    deleteProperty: (target, name) => Reflect.set(target, name, Reflect.get(defaults(), name)),
  });
  return { options, settings };
}

export function report({ onError }: Settings, error: unknown): void {
  try {
    onError(error);
  } catch (thrown) {
    console.error(thrown);
  }
}
