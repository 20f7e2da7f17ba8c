import type { DictOptions } from '../core.js';
import type { Duration } from './duration.js';

/** The options of a {@link PCache}. The limits belong to this object, and are not stored. */
export interface CacheOptions<K, V> extends Omit<DictOptions<K, V>, 'onError'> {
  /** What a read gives, as for every collection, but not `'tracked'`. The default is `'copy'`. */
  reads?: 'copy' | 'frozen' | 'live';
  /** How long an entry lasts, unless `set` is given another time. The default is for ever. */
  ttl?: Duration;
  /**
   * The most entries to keep. Expired ones go first, and then the least recently used. By default
   * there is no limit.
   */
  maxEntries?: number;
  /**
   * The most bytes of stored values to keep. A single value that is larger is not kept. By default
   * there is no limit.
   */
  maxBytes?: number;
}

/** Whether expired entries count too. */
export interface ExpiredOption {
  /**
   * Whether to include expired entries. The default is `false` for a `PCache`, and `true` for the
   * responses of a caching `fetch`.
   */
  expired?: boolean;
}

/** Which entries to list, and in what order. */
export interface SortedOptions extends ExpiredOption {
  /** What to order by, least first. The default is `'expires'`. */
  by?: 'expires' | 'size' | 'key';
  /** Whether the greatest comes first. The default is `false`. */
  reverse?: boolean;
  /** The most entries to give. By default there is no limit. */
  limit?: number;
}
