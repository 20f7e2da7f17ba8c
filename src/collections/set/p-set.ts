import { checkFunction } from '../../check-options.js';
import { describe } from '../../describe.js';
import { KeyError } from '../../errors.js';
import { collectionBase } from '../collection-base.js';
import type { Collection, Serializers } from '../collection.js';
import { attachCore, coreOf } from '../core.js';
import { deleteKeyedWhere } from '../delete-where.js';
import { exposeContents } from '../expose-contents.js';
import { DONE } from '../iterator.js';
import { construct } from '../open-core.js';
import type { SetOptions } from '../options.js';
import { unpickle } from '../pickle.js';
import type { Pickled } from '../pickled.js';
import type { Synchronous } from '../synchronous-type.js';
import { checkSynchronous } from '../synchronous.js';
import * as algebra from './algebra.js';
import { operandOf, type Operand } from './operand.js';
import { SetCore } from './set-core.js';

/** What ECMAScript's set methods accept: a Set, a Map, or anything else with these members. */
export interface SetLike<T> {
  readonly size: number;
  has(value: T): boolean;
  keys(): Iterator<T>;
}

/** The other side of a set operation. */
export type SetOperand<T> = SetLike<T> | Iterable<T>;

const Base = collectionBase('Set') as new <T>() => Collection &
  Serializers<T> & {
    /** The members, as an array. */
    toJSON(): T[];
  };
/** It also refuses a wrong receiver, for which alone some methods call it. */
const core = (set: object) => coreOf<SetCore>(set, 'members');
const TAG = 'Set Iterator';

/**
 * A `Set` that lives in SQLite, with the methods of Python's `set`. Members are equal by value.
 *
 * @example
 * ```ts
 * const seen = new PSet<string>({ connection: 'crawl.db', tableName: 'seen' });
 * if (!seen.has('https://example.com/')) seen.add('https://example.com/');
 * ```
 */
export class PSet<T = unknown> extends Base<T> implements Set<T> {
  /** Given only options, opens the stored set or makes an empty one. Members, even none, replace what was stored. */
  constructor(membersOrOptions?: SetOptions<T> | Iterable<T> | null, options?: SetOptions<T>);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(SetCore, 'set', first, second));
    exposeContents(this);
  }

  /** Turns the result of `pickle()` back into a set. Pass any custom serializer again. */
  static unpickle<T = unknown>(pickled: Pickled, options?: SetOptions<T>): PSet<T> {
    return wrap(unpickle(SetCore, 'set', pickled, options));
  }

  declare readonly [Symbol.toStringTag]: string;

  /** The number of members. */
  get size(): number {
    return core(this).size;
  }

  has(value: T): boolean {
    return core(this).has(value);
  }

  add(value: T): this {
    core(this).add(value);
    return this;
  }

  delete(value: T): boolean {
    return core(this).delete(value);
  }

  /** Removes `value` if it is there. */
  discard(value: T): void {
    core(this).delete(value);
  }

  /** Removes `value`. Throws `KeyError` if it is not there. */
  remove(value: T): void {
    if (core(this).delete(value)) return;
    throw new KeyError(`remove(): ${describe(value)} is not a member. discard() allows that.`);
  }

  /** Removes every member that `predicate` accepts, in one step, and returns how many there were. */
  deleteWhere<R>(predicate: ((value: T) => R) & Synchronous<R>): number {
    checkSynchronous('deleteWhere', predicate);
    const set = core(this);
    return deleteKeyedWhere(set, (row) => predicate(set.memberOf(row) as T));
  }

  /** Removes and returns the newest member. Throws `KeyError` if there is none. */
  pop(): T {
    const set = core(this);
    const member = set.takeNewest((row) => set.memberOf(row));
    if (member === DONE) throw new KeyError('pop(): the set is empty. Check its size first.');
    return member as T;
  }

  /** A volatile copy. */
  copy(): PSet<T> {
    return wrap(core(this).plus([]));
  }

  /** Whether `other` is a Set or a PSet with equal members, in any order. */
  equals(other: unknown): boolean {
    const { size } = core(this);
    if (Object.prototype.toString.call(other) !== '[object Set]') return false;
    return (other as Set<T>).size === size && test(this, 'equals', other, algebra.isSubset);
  }

  /** A volatile set of the members that are here or in any of the others. With none, a copy. */
  union<U = T, W = U>(other?: SetOperand<U>, ...others: SetOperand<W>[]): PSet<T | U | W> {
    return fold(this, 'union', arguments.length > 0 ? [other, ...others] : [], algebra.union);
  }

  /** A volatile set of the members that are here and in all the others. With none, a copy. */
  intersection<U = T>(other?: SetOperand<U>, ...others: SetOperand<unknown>[]): PSet<T & U> {
    return fold(
      this,
      'intersection',
      arguments.length > 0 ? [other, ...others] : [],
      algebra.intersection,
    );
  }

  /** A volatile set of the members that are here and in none of the others. With none, a copy. */
  difference<U = T>(other?: SetOperand<U>, ...others: SetOperand<unknown>[]): PSet<T> {
    return fold(
      this,
      'difference',
      arguments.length > 0 ? [other, ...others] : [],
      algebra.difference,
    );
  }

  /** A volatile set of the members that are in an odd number of this and the others. */
  symmetricDifference<U = T, W = U>(
    other: SetOperand<U>,
    ...others: SetOperand<W>[]
  ): PSet<T | U | W> {
    return fold(this, 'symmetricDifference', [other, ...others], algebra.symmetricDifference);
  }

  /** Adds the members of all the others. */
  update(...others: SetOperand<T>[]): void {
    change(this, 'update', others, algebra.update);
  }

  /** Keeps only the members that are in all the others. */
  intersectionUpdate(...others: SetOperand<unknown>[]): void {
    change(this, 'intersectionUpdate', others, algebra.intersectionUpdate);
  }

  /** Removes the members of all the others. */
  differenceUpdate(...others: SetOperand<unknown>[]): void {
    change(this, 'differenceUpdate', others, algebra.differenceUpdate);
  }

  /** Removes the members that are in `other` too, and adds the rest of `other`. Then the same for each of `others`. */
  symmetricDifferenceUpdate(other: SetOperand<T>, ...others: SetOperand<T>[]): void {
    // The index that `forEach` passes is no operand.
    const all = typeof others[0] === 'number' ? [other] : [other, ...others];
    change(this, 'symmetricDifferenceUpdate', all, algebra.symmetricDifferenceUpdate);
  }

  isSubsetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isSubsetOf', other, algebra.isSubset);
  }

  isSupersetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isSupersetOf', other, algebra.isSuperset);
  }

  /** Whether this is a subset of `other` and not equal to it. */
  isProperSubsetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isProperSubsetOf', other, algebra.isProperSubset);
  }

  /** Whether this is a superset of `other` and not equal to it. */
  isProperSupersetOf(other: SetOperand<unknown>): boolean {
    return test(this, 'isProperSupersetOf', other, algebra.isProperSuperset);
  }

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
  return set.backing.read(() => set.combine(others, run));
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
      if (left !== set) left.backing.dispose();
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
  set.backing.update(() =>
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
