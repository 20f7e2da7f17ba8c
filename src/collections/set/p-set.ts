import { checkFunction } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { KeyError } from '../../support/errors.js';
import { collectionBase } from '../base/collection-base.js';
import { deleteKeyedWhere } from '../base/delete-where.js';
import { exposeContents } from '../base/expose-contents.js';
import { unpickle } from '../base/pickle.js';
import type { Synchronous } from '../callbacks/synchronous-type.js';
import { checkSynchronous } from '../callbacks/synchronous.js';
import type { Collection, Serializers } from '../collection.js';
import { attachCore, coreOf } from '../core/core.js';
import { DONE } from '../core/iterator.js';
import { construct } from '../core/open-core.js';
import type { SetOptions } from '../options.js';
import type { Pickled } from '../pickled.js';
import * as algebra from './algebra.js';
import { operandOf, type Operand } from './operand.js';
import { SetCore } from './set-core.js';
import { SET } from './set-type.js';

/**
 * A set-like is what the set methods of JavaScript accept: a `Set`, a `Map`, or anything else with
 * these members.
 */
export interface SetLike<T> {
  readonly size: number;
  has(value: T): boolean;
  keys(): Iterator<T>;
}

/** The other side of a set operation is a set-like or any iterable. */
export type SetOperand<T> = SetLike<T> | Iterable<T>;

const Base = collectionBase('Set') as new <T>() => Collection &
  Serializers<T> & {
    /**
     * Returns the members as a plain array, which is what `JSON.stringify` writes.
     *
     * @example
     * ```ts
     * const tags = new PSet(['a', 'b']);
     * tags.toJSON(); // => [ 'a', 'b' ]
     * ```
     */
    toJSON(): T[];
  };
/** It also refuses a wrong receiver, for which alone some methods call it. */
const core = (set: object) => coreOf<SetCore>(set, 'members');
const TAG = 'Set Iterator';

/**
 * A `PSet` is a `Set` that is stored in SQLite, and that also has the methods of Python's `set`.
 * Each call that changes it is stored, whole or not at all, by the time it returns.
 *
 * Unlike those of a `Set`, its members are equal by value, and by default a read returns a copy of
 * the member. Methods that make a new set, such as `union`, make a volatile one, which is not kept
 * after this run unless you set its `persist`.
 *
 * Any call can throw the errors below, so the methods do not repeat them.
 *
 * @throws {StorageError} when the database is closed, locked, read-only, full or damaged.
 * @throws {CodecError} when a member cannot be stored, or a stored one cannot be read back.
 * @throws {TypeError} when an argument is of the wrong type, or an option is unknown.
 * @example
 * ```ts
 * const seen = new PSet<string>({ connection: 'crawl.db', tableName: 'seen' });
 * seen.add('/about');
 * seen.has('/about'); // => true
 * ```
 */
export class PSet<T = unknown> extends Base<T> implements Set<T> {
  /**
   * Opens a stored set, or makes it. With neither `connection` nor `tableName`, it is temporary.
   *
   * @param membersOrOptions Options alone keep what is stored. Members replace it, even if there
   *   are none.
   * @param options The options, when members come first.
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection, or was made with another kind of serializer.
   * @throws {TypeError} when the first argument is a string or an async iterable.
   * @example
   * ```ts
   * const where = { connection: 'app.db', tableName: 'tags' };
   * new PSet(['a', 'b'], where); // replaces what was stored
   * new PSet(where); // => PSet(2) { 'a', 'b' }
   * ```
   */
  constructor(membersOrOptions?: SetOptions<T> | Iterable<T> | null, options?: SetOptions<T>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(SET, first, second));
    exposeContents(this);
  }

  /**
   * Turns the result of `pickle()` back into a set.
   *
   * @param options Give any custom serializer, `classes` or `superjson` again.
   * @throws {TypeError} when `pickled` did not come from a set.
   * @throws {StorageError} with the code `MISMATCH` when a custom serializer is missing, or the
   *   table that `pickled` points to is gone.
   * @example
   * ```ts
   * const pickled = new PSet([1, 2]).pickle();
   * PSet.unpickle<number>(pickled); // => PSet(2) { 1, 2 }
   * ```
   */
  static unpickle<T = unknown>(pickled: Pickled, options?: SetOptions<T>): PSet<T> {
    return wrap(unpickle(SET, pickled, options));
  }

  declare readonly [Symbol.toStringTag]: string;

  /** The number of members. */
  get size(): number {
    return core(this).size;
  }

  /**
   * Returns whether a member equals `value`. Unlike a `Set`, it compares objects by value.
   *
   * @example
   * ```ts
   * const points = new PSet([{ x: 1 }]);
   * points.has({ x: 1 }); // => true
   * ```
   */
  has(value: T): boolean {
    return core(this).has(value);
  }

  /**
   * Adds `value` unless a member equals it, and returns the set. Unlike a `Set`, it compares
   * objects by value.
   *
   * @example
   * ```ts
   * const points = new PSet([{ x: 1 }]);
   * points.add({ x: 1 }).size; // => 1
   * ```
   */
  add(value: T): this {
    core(this).add(value);
    return this;
  }

  /**
   * Removes the member that equals `value`, and returns whether there was one. Unlike a `Set`, it
   * compares objects by value.
   *
   * @example
   * ```ts
   * const points = new PSet([{ x: 1 }]);
   * points.delete({ x: 1 }); // => true
   * ```
   */
  delete(value: T): boolean {
    return core(this).delete(value);
  }

  /**
   * Removes `value` if it is a member, and otherwise does nothing.
   *
   * @example
   * ```ts
   * const tags = new PSet(['a', 'b']);
   * tags.discard('a');
   * tags; // => PSet(1) { 'b' }
   * ```
   */
  discard(value: T): void {
    core(this).delete(value);
  }

  /**
   * Removes `value`, which must be a member.
   *
   * @throws {KeyError} when `value` is not a member.
   * @example
   * ```ts
   * const tags = new PSet(['a', 'b']);
   * tags.remove('a');
   * tags; // => PSet(1) { 'b' }
   * ```
   */
  remove(value: T): void {
    if (core(this).delete(value)) return;
    throw new KeyError(`remove(): ${describe(value)} is not a member. discard() allows that.`);
  }

  /**
   * Removes every member that `predicate` accepts, in one transaction, and returns how many it
   * removed.
   *
   * @throws {TypeError} when `predicate` is async.
   * @example
   * ```ts
   * const numbers = new PSet([1, 2, 3]);
   * numbers.deleteWhere((n) => n > 1); // => 2
   * ```
   */
  deleteWhere<R>(predicate: ((value: T) => R) & Synchronous<R>): number {
    checkSynchronous('deleteWhere', predicate);
    const set = core(this);
    return deleteKeyedWhere(set, (row) => predicate(set.memberOf(row) as T));
  }

  /**
   * Removes and returns the member that was added last.
   *
   * @throws {KeyError} when the set is empty.
   * @example
   * ```ts
   * const tags = new PSet(['a', 'b']);
   * tags.pop(); // => 'b'
   * ```
   */
  pop(): T {
    const set = core(this);
    const member = set.takeNewest((row) => set.memberOf(row));
    if (member === DONE) throw new KeyError('pop(): the set is empty. Check its size first.');
    return member as T;
  }

  /**
   * Returns a new volatile set with the same members.
   *
   * @example
   * ```ts
   * const tags = new PSet(['a']);
   * tags.copy().add('b'); // => PSet(2) { 'a', 'b' }
   * tags.size; // => 1
   * ```
   */
  copy(): PSet<T> {
    return wrap(core(this).plus([]));
  }

  /**
   * Returns whether `other` is a `Set` or a `PSet` with equal members, in any order.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.equals(new Set([2, 1])); // => true
   * ```
   */
  equals(other: unknown): boolean {
    const { size } = core(this);
    if (Object.prototype.toString.call(other) !== '[object Set]') return false;
    return (other as Set<T>).size === size && test(this, 'equals', other, algebra.isSubset);
  }

  /**
   * Returns a new volatile set of the members that are in this set or in any of the others. Unlike
   * the method of a `Set`, it takes any number of sets or iterables. With none, it makes a copy.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.union([2, 3], [4]); // => PSet(4) { 1, 2, 3, 4 }
   * ```
   */
  union<U = T, W = U>(other?: SetOperand<U>, ...others: SetOperand<W>[]): PSet<T | U | W> {
    return fold(this, 'union', arguments.length > 0 ? [other, ...others] : [], algebra.union);
  }

  /**
   * Returns a new volatile set of the members that are in this set and in all the others. Unlike
   * the method of a `Set`, it takes any number of sets or iterables. With none, it makes a copy.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2, 3]);
   * numbers.intersection([2, 3], [3, 4]); // => PSet(1) { 3 }
   * ```
   */
  intersection<U = T>(other?: SetOperand<U>, ...others: SetOperand<unknown>[]): PSet<T & U> {
    return fold(
      this,
      'intersection',
      arguments.length > 0 ? [other, ...others] : [],
      algebra.intersection,
    );
  }

  /**
   * Returns a new volatile set of the members that are in this set and in none of the others.
   * Unlike the method of a `Set`, it takes any number of sets or iterables. With none, it makes a
   * copy.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2, 3]);
   * numbers.difference([1], [3]); // => PSet(1) { 2 }
   * ```
   */
  difference<U = T>(other?: SetOperand<U>, ...others: SetOperand<unknown>[]): PSet<T> {
    return fold(
      this,
      'difference',
      arguments.length > 0 ? [other, ...others] : [],
      algebra.difference,
    );
  }

  /**
   * Returns a new volatile set of the members that are in this set or in `other`, but not in both.
   * Unlike the method of a `Set`, it takes any iterable, and several of them: the result then has
   * the members that are in an odd number of the sets.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.symmetricDifference([2, 3]); // => PSet(2) { 1, 3 }
   * ```
   */
  symmetricDifference<U = T, W = U>(
    other: SetOperand<U>,
    ...others: SetOperand<W>[]
  ): PSet<T | U | W> {
    return fold(this, 'symmetricDifference', [other, ...others], algebra.symmetricDifference);
  }

  /**
   * Adds the members of all the others to this set.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1]);
   * numbers.update([2], new Set([3]));
   * numbers; // => PSet(3) { 1, 2, 3 }
   * ```
   */
  update(...others: SetOperand<T>[]): void {
    change(this, 'update', others, algebra.update);
  }

  /**
   * Keeps only the members that are also in all the others.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2, 3]);
   * numbers.intersectionUpdate([2, 3, 4]);
   * numbers; // => PSet(2) { 2, 3 }
   * ```
   */
  intersectionUpdate(...others: SetOperand<unknown>[]): void {
    change(this, 'intersectionUpdate', others, algebra.intersectionUpdate);
  }

  /**
   * Removes the members that are in any of the others.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2, 3]);
   * numbers.differenceUpdate([2, 3, 4]);
   * numbers; // => PSet(1) { 1 }
   * ```
   */
  differenceUpdate(...others: SetOperand<unknown>[]): void {
    change(this, 'differenceUpdate', others, algebra.differenceUpdate);
  }

  /**
   * Removes the members that are also in `other`, and adds the rest of `other`. It then does the
   * same with each of `others`.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.symmetricDifferenceUpdate([2, 3]);
   * numbers; // => PSet(2) { 1, 3 }
   * ```
   */
  symmetricDifferenceUpdate(other: SetOperand<T>, ...others: SetOperand<T>[]): void {
    // The index that `forEach` passes is no operand.
    const all = typeof others[0] === 'number' ? [other] : [other, ...others];
    change(this, 'symmetricDifferenceUpdate', all, algebra.symmetricDifferenceUpdate);
  }

  /**
   * Returns whether every member is also in `other`. Unlike the method of a `Set`, it takes any
   * iterable.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.isSubsetOf([1, 2, 3]); // => true
   * ```
   */
  isSubsetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isSubsetOf', other, algebra.isSubset);
  }

  /**
   * Returns whether this set has every member of `other`. Unlike the method of a `Set`, it takes
   * any iterable.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.isSupersetOf([1]); // => true
   * ```
   */
  isSupersetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isSupersetOf', other, algebra.isSuperset);
  }

  /**
   * Returns whether `other` has every member of this set, and at least one more.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.isProperSubsetOf([1, 2, 3]); // => true
   * numbers.isProperSubsetOf([1, 2]); // => false
   * ```
   */
  isProperSubsetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isProperSubsetOf', other, algebra.isProperSubset);
  }

  /**
   * Returns whether this set has every member of `other`, and at least one more.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.isProperSupersetOf([1]); // => true
   * numbers.isProperSupersetOf([1, 2]); // => false
   * ```
   */
  isProperSupersetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isProperSupersetOf', other, algebra.isProperSuperset);
  }

  /**
   * Returns whether no member is also in `other`. Unlike the method of a `Set`, it takes any
   * iterable.
   *
   * @example
   * ```ts
   * const numbers = new PSet([1, 2]);
   * numbers.isDisjointFrom([3, 4]); // => true
   * ```
   */
  isDisjointFrom(other: SetOperand<unknown>): boolean {
    return test(this, 'isDisjointFrom', other, algebra.isDisjoint);
  }

  values(): SetIterator<T> {
    const set = core(this);
    return set.scan(TAG, {}, (row) => set.memberOf(row) as T);
  }

  keys(): SetIterator<T> {
    core(this);
    return this.values();
  }

  entries(): SetIterator<[T, T]> {
    const set = core(this);
    return set.scan(TAG, {}, (row) => {
      const member = set.memberOf(row) as T;
      return [member, member];
    });
  }

  [Symbol.iterator](): SetIterator<T> {
    core(this);
    return this.values();
  }

  forEach(visit: (value: T, sameValue: T, set: PSet<T>) => void, thisArg?: unknown): void {
    core(this);
    checkFunction('forEach', visit);
    for (const value of this.values()) visit.call(thisArg, value, value, this);
  }
}

function wrap<T>(set: SetCore): PSet<T> {
  return new PSet<T>(set as never);
}

/** Runs `use` with the others as operands, on one unchanging state of the set. */
function withOperands<R extends SetCore | boolean>(
  set: SetCore,
  method: string,
  others: unknown[],
  use: (operands: Operand[]) => R,
): R {
  const run = (sources: unknown[]) => {
    const operands = sources.map((other) => operandOf(set, other, method));
    try {
      return use(operands);
    } finally {
      for (const operand of operands) operand.dispose?.();
    }
  };
  return set.storage.read(() => set.combine(others, run));
}

function fold<T>(
  self: object,
  method: string,
  others: unknown[],
  combine: (set: SetCore, other: Operand) => SetCore,
): PSet<T> {
  const set = core(self);
  if (others.length === 0) return wrap(set.plus([]));
  const step = (left: SetCore, operand: Operand) => {
    try {
      return combine(left, operand);
    } finally {
      if (left !== set) left.storage.dispose();
    }
  };
  return wrap(withOperands(set, method, others, (operands) => operands.reduce(step, set)));
}

function change(
  self: object,
  method: string,
  others: unknown[],
  apply: (set: SetCore, others: Operand[]) => void,
): void {
  const set = core(self);
  set.storage.update(() =>
    withOperands(set, method, others, (operands) => (apply(set, operands), set)),
  );
}

function test(
  self: object,
  method: string,
  other: unknown,
  holds: (set: SetCore, other: Operand) => boolean,
): boolean {
  const set = core(self);
  return withOperands(set, method, [other], ([operand]) => holds(set, operand));
}
