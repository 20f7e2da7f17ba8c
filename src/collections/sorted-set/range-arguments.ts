/**
 * A part of a sorted set: the entries between two weights, in order of weight and then of entry,
 * and of those one page. What is left out does not restrict it.
 */
export interface WeightRange {
  /** The least weight, inclusive. */
  min?: number | bigint;
  /** The greatest weight, inclusive. */
  max?: number | bigint;
  /** How many entries to skip. */
  start?: number;
  /** The most entries to take. */
  count?: number;
  /** The default is `true`. */
  ascending?: boolean;
}

/** The options of a union or an intersection of sorted sets. */
export interface CombineOptions {
  /** The weight of an entry that is in several sets. The default is `'max'`. */
  aggregate?: 'max' | 'min' | 'sum';
}
