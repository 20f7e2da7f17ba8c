/** The key of an index is a value of one of these types. */
export type IndexValue = string | number | boolean | Date;

/** These are the paths, such as `'buyer.city'`, that lead to an {@link IndexValue} in `T`. */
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

/** This is the type of the key at a path of `T`. For several paths it is a tuple of keys. */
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

/** This is a whole key or, in an index with several paths, the first few parts of one. */
export type KeyStart<Key> = Key extends unknown[] ? Readonly<Partial<Key>> : Key;

/** A range selects some keys, puts them in order, and takes one page of them. */
export interface KeyRange<Key> {
  /** The least key to include. By default there is no lower bound. */
  min?: KeyStart<Key>;
  /** The greatest key to include. By default there is no upper bound. */
  max?: KeyStart<Key>;
  /**
   * What a string key must start with or, with several paths, the first few parts of the key. By
   * default a key may start with anything.
   */
  prefix?: Key extends unknown[] ? KeyStart<Key> : Key extends string ? string : never;
  /** How many results to skip. The default is 0. */
  start?: number;
  /** The most results to take. By default there is no limit. */
  count?: number;
  /** Whether the least key comes first. The default is `true`. */
  ascending?: boolean;
}

/** These are the options of `indexBy`. */
export interface IndexOptions {
  /**
   * Whether a write that would give two values the same key is refused with a `ValueError`. The
   * default is `false`, but an index that is stored as unique stays so until it is dropped.
   */
  unique?: boolean;
}

/**
 * An index finds the values of a dict or a list by their properties, and `indexBy` makes one. `Key`
 * is the type of the property, and `Place` is a dict's key or a list's index. Its iterators read
 * the values as they go.
 *
 * Besides the errors of its collection, any call can throw those below.
 *
 * @throws {StorageError} with the code `CLOSED` when this object's `drop()` has been called.
 * @throws {TypeError} when a key is not a string, a number, a boolean or a `Date`.
 * @throws {RangeError} when the `start` or `count` of a range is negative or not a whole number.
 */
export interface Index<Key, Value, Place> {
  /**
   * Returns the first value with this key, or `undefined` if there is none.
   *
   * @throws {TypeError} when the index has several paths and `key` lacks some of its parts.
   * @example
   * ```ts
   * const users = new PList([{ id: 7, name: 'Ann' }]);
   * users.indexBy('id').get(7)?.name; // => 'Ann'
   * ```
   */
  get(key: Key): Value | undefined;
  /**
   * Returns an iterator of the values with this key, in the order of the collection.
   *
   * @param key With several paths, it may be only the first few parts of a key.
   * @example
   * ```ts
   * const users = new PList([{ age: 30 }, { age: 41 }, { age: 30 }]);
   * [...users.indexBy('age').getAll(30)]; // => [ { age: 30 }, { age: 30 } ]
   * ```
   */
  getAll(key: KeyStart<Key>): ArrayIterator<Value>;
  /**
   * Returns how many values have a key, or are in a range.
   *
   * @param which A key or a range. By default, every value that is in the index is counted.
   * @example
   * ```ts
   * const users = new PList([{ age: 30 }, { age: 41 }, { age: 12 }]);
   * users.indexBy('age').count({ min: 18 }); // => 2
   * ```
   */
  count(which?: KeyStart<Key> | KeyRange<Key>): number;
  /**
   * Returns an iterator of the values in a range, in the order of their keys.
   *
   * @param range By default, every value that is in the index is given.
   * @example
   * ```ts
   * const users = new PList([{ age: 41 }, { age: 30 }, { age: 12 }]);
   * [...users.indexBy('age').range({ min: 18 })]; // => [ { age: 30 }, { age: 41 } ]
   * ```
   */
  range(range?: KeyRange<Key>): ArrayIterator<Value>;
  /**
   * Returns an iterator of the places where values are found: keys of the dict, or indexes of the
   * list.
   *
   * @param which A key or a range. By default, every value that is in the index is found.
   * @example
   * ```ts
   * const users = PDict.fromObject({ ann: { age: 41 }, bo: { age: 12 } });
   * [...users.indexBy('age').keys({ min: 18 })]; // => [ 'ann' ]
   * ```
   */
  keys(which?: KeyStart<Key> | KeyRange<Key>): ArrayIterator<Place>;
  /**
   * Returns an iterator of the values that are found, each in a pair after its key in the dict or
   * its index in the list.
   *
   * @param which A key or a range. By default, every value that is in the index is found.
   * @example
   * ```ts
   * const users = PDict.fromObject({ ann: { age: 41 }, bo: { age: 12 } });
   * [...users.indexBy('age').entries(12)]; // => [ [ 'bo', { age: 12 } ] ]
   * ```
   */
  entries(which?: KeyStart<Key> | KeyRange<Key>): ArrayIterator<[Place, Value]>;
  /**
   * Removes the index from the database, and leaves the values as they are.
   *
   * @example
   * ```ts
   * const users = new PList([{ id: 7 }]);
   * users.indexBy('id', { unique: true }).drop();
   * users.push({ id: 7 }); // => 2
   * ```
   */
  drop(): void;
}
