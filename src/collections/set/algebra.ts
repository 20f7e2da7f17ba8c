// Set algebra on stored keys. Where ECMAScript has the method, the same side is iterated in the
// same order, which shows in the result's order and in the calls that a set-like receives.
import { Spool } from '../../connection/scratch/spool.js';
import type { KeyCell } from '../../model/cell.js';
import { concat, filter, mapLazily } from '../../support/iterables.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import type { KeyedCore } from '../core/keyed-core.js';
import { storedOperand, type Operand } from './operand.js';
import type { SetCore } from './set-core.js';

type Cells = Iterable<KeyCell | undefined>;

/** The keys of `source` that are, or are not, in `other`. In one database that is a join in SQL. */
function select(source: KeyedCore, other: Operand, present: boolean): Iterable<KeyCell> {
  const { core } = other;
  if (core && isJoinable(source, core)) return source.cells({ core, present });
  return filter(source.cells(), (cell) => other.has(cell) === present);
}

function isJoinable(a: KeyedCore, b: KeyedCore): boolean {
  const isStored = ({ storage }: KeyedCore) =>
    !storage.isInMemory && storage.readIfPresent(() => true);
  const sameConnection = a.storage.handle.connection === b.storage.handle.connection;
  return Boolean(sameConnection && isStored(a) && isStored(b));
}

/** The keys of `other` that are, or are not, in `set`. */
function selectFrom(other: Operand, set: SetCore, present: boolean, strict?: boolean): Cells {
  if (other.core) return select(other.core, storedOperand(set), present);
  return filter(other.cells(strict), (cell) => set.hasCell(cell) === present);
}

function rowsOf(cells: Cells): Iterable<KeyCell[]> {
  const storable = filter(cells, (cell) => cell !== undefined) as Iterable<KeyCell>;
  return mapLazily(storable, (cell) => [cell]);
}

function isEmpty(items: Iterable<unknown>): boolean {
  // Leaving the loop closes the other side's iterator, as ECMAScript does.
  for (const _ of items) return false;
  return true;
}

/** Whether to walk `set` and ask `other`, instead of the other way round. */
function walksOwn(set: SetCore, other: Operand): boolean {
  return !other.streams && set.size <= other.size();
}

function common(set: SetCore, other: Operand): Cells {
  return walksOwn(set, other) ? select(set, other, true) : selectFrom(other, set, true);
}

function deriveFrom(set: SetCore, cells: Cells): SetCore {
  return set.derive((result) => fillInBatches(result, rowsOf(cells)));
}

export function union(set: SetCore, other: Operand): SetCore {
  const added = other.core ? selectFrom(other, set, false) : other.cells(true);
  return deriveFrom(set, concat([set.cells(), added]));
}

export function intersection(set: SetCore, other: Operand): SetCore {
  // An iterable counts as the Set made from it, so that it gives the same order.
  const cells = set.size <= other.size() ? select(set, other, true) : selectFrom(other, set, true);
  return deriveFrom(set, cells);
}

export function difference(set: SetCore, other: Operand): SetCore {
  if (other.core) return deriveFrom(set, select(set, other, false));
  return set.derive((result) => {
    const ownFirst = walksOwn(set, other);
    fillInBatches(result, set.rows());
    const gone = ownFirst ? select(result, other, true) : other.cells();
    Spool.with(rowsOf(gone), (rows) => result.deleteRows(rows));
  });
}

export function symmetricDifference(set: SetCore, other: Operand): SetCore {
  if (other.core) {
    return deriveFrom(set, concat([select(set, other, false), selectFrom(other, set, false)]));
  }
  const cells = other.cells(true);
  return set.derive((result) => {
    fillInBatches(result, set.rows());
    toggle(result, set, cells);
  });
}

/** Removes from `target` the cells that are in `set`, and adds the others, in one write. */
function toggle(target: SetCore, set: SetCore, cells: Cells): void {
  const rows = mapLazily(cells, (cell) => [cell!, set.hasCell(cell) ? 1 : 0]);
  Spool.with(rows, (spool) =>
    target.storage.write((table) => {
      for (const [key, present] of spool as Iterable<KeyCell[]>) {
        if (present) table.remove(key);
        else table.add(key, null);
      }
    }, spool.bytes),
  );
}

export function update(set: SetCore, others: Operand[]): void {
  const added = (other: Operand) =>
    other.core ? selectFrom(other, set, false) : other.cells(true);
  Spool.with(rowsOf(concat(mapLazily(others, added))), (rows) => set.fill(rows));
}

export function intersectionUpdate(set: SetCore, others: Operand[]): void {
  removeAll(
    set,
    mapLazily(others, (other) => select(set, other, false)),
  );
}

export function differenceUpdate(set: SetCore, others: Operand[]): void {
  removeAll(
    set,
    mapLazily(others, (other) => common(set, other)),
  );
}

function removeAll(set: SetCore, parts: Iterable<Cells>): void {
  Spool.with(rowsOf(concat(parts)), (rows) => set.deleteRows(rows));
}

export function symmetricDifferenceUpdate(set: SetCore, others: Operand[]): void {
  if (others.length === 1) return toggle(set, set, others[0].cells(true));
  // All of them are read before the one write, since any may be the set itself.
  const odd = set.derive((result) => {
    for (const other of others) toggle(result, result, other.cells(true));
  });
  try {
    toggle(set, set, odd.cells());
  } finally {
    odd.storage.dispose();
  }
}

export function isSubset(set: SetCore, other: Operand): boolean {
  return set.size <= other.size() && isEmpty(select(set, other, false));
}

export function isSuperset(set: SetCore, other: Operand): boolean {
  if (other.trustSize && set.size < other.size()) return false;
  return isEmpty(selectFrom(other, set, false));
}

export function isProperSubset(set: SetCore, other: Operand): boolean {
  if (!(set.size < other.size() && isSubset(set, other))) return false;
  return other.trustSize || !isSuperset(set, other);
}

export function isProperSuperset(set: SetCore, other: Operand): boolean {
  const larger = set.size > other.size();
  if (other.trustSize) return larger && isSuperset(set, other);
  return isSuperset(set, other) && (larger || !isSubset(set, other));
}

export function isDisjoint(set: SetCore, other: Operand): boolean {
  return isEmpty(common(set, other));
}
