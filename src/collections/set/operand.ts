import { kindOf } from '../../codec/kind-of.js';
import { cellIdentity, type KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { isIterable, mapLazily } from '../../support/iterables.js';
import { findCore } from '../core/core.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import { AS_OPERAND, CollectionIterator } from '../core/iterator.js';
import { KeyedCore } from '../core/keyed-core.js';
import { toInteger } from '../numbers.js';
import type { SetCore } from './set-core.js';

/** The other side of a set operation, in terms of our set's stored keys. */
export interface Operand {
  size(): number;
  /** False if members that are equal here may count twice in `size`, or if asking is costly. */
  readonly trustSize: boolean;
  /** Whether `has` and `size` must first read all of it, once. */
  readonly streams?: boolean;
  has(cell: KeyCell): boolean;
  /** Starts iterating now. A member that cannot be stored is `undefined`, or with `strict` throws. */
  cells(strict?: boolean): Iterable<KeyCell | undefined>;
  /** Set if its keys are stored as ours are. */
  readonly core?: KeyedCore;
  dispose?(): void;
}

export function operandOf(set: SetCore, other: unknown, method: string): Operand {
  const found = findCore(other);
  // A cache's table has rows that its reads do not show.
  const core = found?.setup.kind === 'cache' ? undefined : found;
  if (core instanceof KeyedCore && core.setup.keys.identity === set.setup.keys.identity) {
    return storedOperand(core);
  }
  // Another codec has another idea of equality, and ours is the one that counts.
  if (core instanceof KeyedCore) {
    return iterableOperand(set, (other as Set<unknown>).keys());
  }
  if (other instanceof CollectionIterator) return iterableOperand(set, unviewed(other));
  if (Object(other) === other) {
    const { size } = other as { size?: unknown };
    if (size !== undefined) return setLikeOperand(set, other as object, size, method);
  }
  if (isIterable(other)) return iterableOperand(set, other);
  throw new TypeError(
    `${method}() needs a set-like object or an iterable, not ${describe(other)}.`,
  );
}

/** What to read of an iterator of ours, which may be a view of a dict. */
export function unviewed(iterator: object): Iterable<unknown> {
  const view = iterator as Iterable<unknown> & { [AS_OPERAND]?(): Iterable<unknown> };
  return view[AS_OPERAND]?.() ?? view;
}

export function storedOperand(core: KeyedCore): Operand {
  return {
    core,
    trustSize: true,
    size: () => core.size,
    has: (cell) => core.hasCell(cell),
    cells: () => core.cells(),
  };
}

function cellsOf(set: SetCore, members: Iterable<unknown>, strict?: boolean) {
  return mapLazily(members, (each) =>
    strict ? set.setup.keys.encode(each) : set.lookupCell(each),
  );
}

/** ECMAScript's GetSetRecord, with its checks in its order. */
function setLikeOperand(set: SetCore, other: object, rawSize: unknown, method: string): Operand {
  const number = +(rawSize as number);
  if (Number.isNaN(number)) throw new TypeError(`${method}(): the other set's size is no number.`);
  const size = toInteger(number);
  if (size < 0) throw new RangeError(`${method}(): the other set's size is negative.`);
  const methodOf = (name: string) => {
    const found: unknown = Reflect.get(other, name);
    if (typeof found === 'function') return found as (...args: unknown[]) => unknown;
    throw new TypeError(`${method}(): the other set has a size but no ${name}() method.`);
  };
  const [has, keys] = [methodOf('has'), methodOf('keys')];

  const cells = (strict?: boolean) => {
    const iterator = keys.call(other) as Iterator<unknown>;
    if (Object(iterator) !== iterator) {
      throw new TypeError(`${method}(): the other set's keys() did not return an iterator.`);
    }
    return cellsOf(set, { [Symbol.iterator]: () => iterator }, strict);
  };

  // A built-in compares objects by identity, so it would never find the copies that we decode.
  const byIdentity = ['Set', 'Map'].includes(kindOf(other));
  let stored: Set<unknown> | undefined;
  const hasByValue = (cell: KeyCell) => {
    stored ??= new Set(mapLazily(cells(), (each) => each !== undefined && cellIdentity(each)));
    return stored.has(cellIdentity(cell));
  };

  return {
    size: () => size,
    trustSize: !byIdentity,
    cells,
    has(cell) {
      if (byIdentity && set.setup.codec !== 'default') return hasByValue(cell);
      const member = set.keyOf(cell);
      if (byIdentity && Object(member) === member) return hasByValue(cell);
      return Boolean(has.call(other, member));
    },
  };
}

/** An iterable is read once: straight through if that will do, and otherwise into a derived set. */
function iterableOperand(set: SetCore, members: Iterable<unknown>): Operand {
  let copy: SetCore | undefined;
  let unstorable = 0;
  function* rows(): Generator<KeyCell[]> {
    for (const cell of cellsOf(set, members)) {
      if (cell === undefined) unstorable++;
      else yield [cell];
    }
  }
  const collect = () => (copy ??= set.derive((result) => fillInBatches(result, rows())));
  function* collected(): Generator<KeyCell | undefined> {
    yield* collect().cells();
    if (unstorable > 0) yield undefined;
  }
  return {
    streams: true,
    trustSize: false,
    size: () => collect().size + unstorable,
    has: (cell) => collect().hasCell(cell),
    cells: (strict) => (copy ? collected() : cellsOf(set, members, strict)),
    dispose: () => copy?.storage.dispose(),
  };
}
