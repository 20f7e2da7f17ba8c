// A cache tracks no objects, so it has no failed edits to report.
import { DICT, type CacheTable, type CollectionType } from '../library.js';
import { anything, oneOf } from '../support/check-options.js';
import { CacheCore } from './cache-core.js';

const { onError: _, ...likeADict } = DICT.options;

export const CACHE: CollectionType<CacheTable, CacheCore> = {
  kind: 'cache',
  className: 'PCache',
  holds: 'entries',
  options: {
    ...likeADict,
    reads: oneOf('copy', 'frozen', 'live'),
    // `CacheCore.refine` checks these three.
    ttl: anything,
    maxEntries: anything,
    maxBytes: anything,
  },
  Core: CacheCore,
};
