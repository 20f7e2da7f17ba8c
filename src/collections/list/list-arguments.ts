/**
 * A slice picks items of a list, as Python's `start:stop:step` does. A negative bound counts from
 * the end, and a bound that is past an end is taken as that end.
 */
export interface Slice {
  /** The index of the first item. By default it is the first, or the last if `step` is negative. */
  start?: number | null | undefined;
  /** The index to stop at, whose item is left out. By default the slice goes on to the end. */
  stop?: number | null | undefined;
  /**
   * The distance from one item to the next, which is negative to go backwards. The default is 1.
   */
  step?: number | null | undefined;
}

/** A sort key is a value that has a natural order. Arrays are compared item by item. */
export type SortKey = number | bigint | boolean | string | Date | readonly SortKey[];

/**
 * These are the options of `sort`, as in Python. At least one of the two must be given.
 *
 * `key` returns what an item is sorted by, which by default is the item itself. `reverse` puts the
 * greatest first, and is `false` by default.
 */
export type SortOptions<T> =
  | { key: (item: T) => SortKey; reverse?: boolean }
  | { key?: (item: T) => SortKey; reverse: boolean };
