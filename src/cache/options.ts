import type { DictOptions } from '../core.js';
import type { Duration } from './duration.js';

/** The options of a {@link PCache}. The limits belong to this object, and are not stored. */
export interface CacheOptions<K, V> extends Omit<DictOptions<K, V>, 'onError'> {
  /** As for every collection, but not `'tracked'`. */
  reads?: 'copy' | 'frozen' | 'live';
  /** How long an entry lasts, unless `set` is given another time. The default is for ever. */
  ttl?: Duration;
  /** The most entries to keep. Expired ones go first, and then the least recently used. */
  maxEntries?: number;
  /** The most bytes of stored values to keep. A single value that is larger is not kept. */
  maxBytes?: number;
}

/** Whether expired entries count too. */
export interface ExpiredOption {
  /** `true` includes them, and `false` leaves them out. */
  expired?: boolean;
}

/** Which entries to list, and in what order. */
export interface SortedOptions extends ExpiredOption {
  /** The default is `'expires'`, soonest first. */
  by?: 'expires' | 'size' | 'key';
  reverse?: boolean;
  /** The most entries to give. */
  limit?: number;
}
