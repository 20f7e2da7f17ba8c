// A cache tracks no objects, so it has no failed edits to report.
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
