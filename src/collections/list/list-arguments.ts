/** Python's `start:stop:step`. Negative bounds count from the end, and all are clamped. */
export interface Slice {
  start?: number | null | undefined;
  stop?: number | null | undefined;
  step?: number | null | undefined;
}

/** What has a natural order. Arrays compare item by item, as Python's tuples do. */
export type SortKey = number | bigint | boolean | string | Date | readonly SortKey[];

/** Python's arguments of `sort`. At least one of the two must be there. */
export type SortOptions<T> =
  | { key: (item: T) => SortKey; reverse?: boolean }
  | { key?: (item: T) => SortKey; reverse: boolean };
