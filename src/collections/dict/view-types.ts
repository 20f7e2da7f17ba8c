import type { PSet } from '../set/p-set.js';

/** An iterator of a dict's values, keys or entries. Its other members are about the whole dict as it is now, and do not advance it. */
export interface DictView<T> extends MapIterator<T> {
  readonly size: number;
  /** Whether an equal one is in the dict. For values, that takes a scan. */
  has(item: T): boolean;
  /** A new iterator of the same things. It makes the view a set-like. */
  keys(): MapIterator<T>;
  /** A new iterator, from the last to the first. */
  reversed(): MapIterator<T>;
}

/** A view of keys or entries. They are distinct, so it has the methods of a set that only read. */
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
