/**
 * A range selects the entries between two weights, orders them by weight and then by entry, and
 * takes one page of them.
 */
export interface WeightRange {
  /** The least weight to include. By default there is no lower bound. */
  min?: number | bigint;
  /** The greatest weight to include. By default there is no upper bound. */
  max?: number | bigint;
  /** How many entries to skip. The default is 0. */
  start?: number;
  /** The most entries to take. By default there is no limit, except in `pop`, where it is 1. */
  count?: number;
  /** Whether the least weight comes first. The default is `true`. */
  ascending?: boolean;
}

/** These are the options of a union or an intersection of sorted sets. */
export interface CombineOptions {
  /** Which weight an entry gets when it is in several of the sets. The default is `'max'`. */
  aggregate?: 'max' | 'min' | 'sum';
}
