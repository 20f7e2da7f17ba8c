import type { PSet } from '../set/p-set.js';

/**
 * A view is an iterator of a dict's values, keys or entries. Its other members are about the whole
 * dict as it is now, and do not advance it.
 */
export interface DictView<T> extends MapIterator<T> {
  /**
   * The number of entries that the dict has now.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.values().size; // => 2
   * ```
   */
  readonly size: number;
  /**
   * Returns whether the dict has a value, key or entry that equals `item`. For values, this may
   * read the whole dict.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * stock.values().has(2); // => true
   * ```
   */
  has(item: T): boolean;
  /**
   * Returns a new iterator of the same things, from the start. With it, the methods of a built-in
   * `Set` accept the view.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * [...stock.values().keys()]; // => [ 2, 1 ]
   * ```
   */
  keys(): MapIterator<T>;
  /**
   * Returns a new iterator of the same things, from the last to the first.
   *
   * @example
   * ```ts
   * const stock = PDict.fromObject({ tea: 2, jam: 1 });
   * [...stock.values().reversed()]; // => [ 1, 2 ]
   * ```
   */
  reversed(): MapIterator<T>;
}

/**
 * A view of keys or of entries has no duplicates, so it also has the methods of a set that only
 * read.
 *
 * @example
 * ```ts
 * const stock = PDict.fromObject({ tea: 2, jam: 1 });
 * stock.keys().difference(['tea']); // => PSet(1) { 'jam' }
 * ```
 */
export interface SetView<T>
  extends
    DictView<T>,
    Pick<
      PSet<T>,
      | 'union'
      | 'intersection'
      | 'difference'
      | 'symmetricDifference'
      | 'isSubsetOf'
      | 'isSupersetOf'
      | 'isProperSubsetOf'
      | 'isProperSupersetOf'
      | 'isDisjointFrom'
    > {}
