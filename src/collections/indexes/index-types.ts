/** What can be the key of an index. */
export type IndexValue = string | number | boolean | Date;

/** The paths, such as `'buyer.city'`, that lead to a string, a number, a boolean or a Date in `T`. */
export type PathOf<T, Depth extends unknown[] = []> = unknown extends T
  ? string
  : Depth['length'] extends 5
    ? never
    : T extends IndexValue | Iterable<unknown> | null | undefined
      ? never
      : {
          [Key in keyof T & string]:
            | (unknown extends T[Key]
                ? Key
                : [Extract<T[Key], IndexValue>] extends [never]
                  ? never
                  : Key)
            | `${Key}.${PathOf<T[Key], [...Depth, 0]>}`;
        }[keyof T & string];

/** The key at a path of `T`, or for several paths a tuple of keys. */
export type KeyAt<T, Path> = Path extends readonly unknown[]
  ? { -readonly [I in keyof Path]: KeyAt<T, Path[I]> }
  : unknown extends T
    ? IndexValue
    : T extends unknown
      ? Path extends keyof T
        ? unknown extends T[Path]
          ? IndexValue
          : Extract<T[Path], IndexValue>
        : Path extends `${infer Key extends keyof T & string}.${infer Rest}`
          ? KeyAt<T[Key], Rest>
          : never
      : never;

/** A key, or with several paths the first few of its parts. */
export type KeyStart<Key> = Key extends unknown[] ? Readonly<Partial<Key>> : Key;

/** Some keys in their order, and of those one page. What is left out does not restrict it. */
export interface KeyRange<Key> {
  /** The least key, inclusive. */
  min?: KeyStart<Key>;
  /** The greatest key, inclusive. */
  max?: KeyStart<Key>;
  /** What a string starts with or, with several paths, the first few parts of the key. */
  prefix?: Key extends unknown[] ? KeyStart<Key> : Key extends string ? string : never;
  /** How many to skip. */
  start?: number;
  /** The most to take. */
  count?: number;
  /** The default is `true`. */
  ascending?: boolean;
}

/** The options of `indexBy`. */
export interface IndexOptions {
  /** Refuses a write that would give two values one key. */
  unique?: boolean;
}

/**
 * Finds the values of a dict or a list by their properties. `Place` is a dict's key or a list's
 * index. Iterators read as they go.
 */
export interface Index<Key, Value, Place> {
  /** The first value with this key. */
  get(key: Key): Value | undefined;
  /** The values with this key, in the order of the collection. */
  getAll(key: KeyStart<Key>): ArrayIterator<Value>;
  /** How many values have this key, are in this range, or have a key at all. */
  count(which?: KeyStart<Key> | KeyRange<Key>): number;
  /** The values in the order of their keys. */
  range(range?: KeyRange<Key>): ArrayIterator<Value>;
  /** Where the values with this key, or in this range, are in the collection. */
  keys(which?: KeyStart<Key> | KeyRange<Key>): ArrayIterator<Place>;
  /** The same, each with its value. */
  entries(which?: KeyStart<Key> | KeyRange<Key>): ArrayIterator<[Place, Value]>;
  /** Removes the index from the database. */
  drop(): void;
}
