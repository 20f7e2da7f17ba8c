import { SORTED_SET } from '../../library.js';

/** All the sorted sets of a namespace, in one table. */
export const SORTED_SETS: typeof SORTED_SET = {
  ...SORTED_SET,
  kind: 'sortedSets',
  className: 'Store',
};
