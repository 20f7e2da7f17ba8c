// The dict operations that go through many entries.
import { Spool } from '../../connection/scratch/spool.js';
import { cellIdentity, sameCell, type Cell, type KeyCell } from '../../model/cell.js';
import { checkFunction } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { checkIterable, checkMany, filter } from '../../support/iterables.js';
import { NEVER } from '../../support/limits.js';
import { findCore } from '../core/core.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import type { KeyedCore } from '../core/keyed-core.js';
import { readOptions, setupOf } from '../core/setup.js';
import { DictCore } from './dict-core.js';
import { DICT } from './dict-type.js';

export function deleteKeys(dict: KeyedCore, keys: Iterable<unknown>): number {
  checkMany('The keys of deleteMany()', keys);
  function* storable(): Generator<Cell[]> {
    for (const key of keys) {
      const cell = dict.lookupCell(key);
      if (cell !== undefined) yield [cell];
    }
  }
  return Spool.with(storable(), (rows) => dict.deleteRows(rows));
}

export function deleteValues(dict: DictCore, values: Iterable<unknown>): number {
  checkMany('The values of deleteValues()', values);
  const wanted = dict.tracker ? [...values] : values;
  // An object that is here stands for itself alone, and not for those that equal it.
  const own = new Set(
    dict.tracker ? filter(wanted, (value) => dict.tracker!.rows.having(value).length > 0) : [],
  );
  const matches = dict.setup.values.matcher(filter(wanted, (value) => !own.has(value)));
  const isOwn = (key: Cell) =>
    own.size > 0 && own.has(dict.tracker!.rows.get(cellIdentity(key!))?.value);
  function* matching(): Generator<Cell[]> {
    for (const [key, value] of dict.rows()) {
      if (isOwn(key) || holds(dict, key as KeyCell, value, matches)) yield [key];
    }
  }
  dict.saveEdits();
  return dict.storage.update(() => Spool.with(matching(), (rows) => dict.deleteRows(rows)));
}

export function dictEquals(dict: DictCore, other: unknown): boolean {
  dict.saveEdits();
  const { size } = dict;
  if (Object.prototype.toString.call(other) !== '[object Map]') return false;
  const map = other as Map<unknown, unknown>;
  if (map.size !== size) return false;
  const twin = findCore(other);
  const sameCells = twin instanceof DictCore && twin.sharesCodecs(dict.setup);

  let equal = true;
  // A Map may hold two keys that are one key here, so count the distinct ones.
  function* matched(): Generator<Cell[]> {
    for (const [key, value] of sameCells ? twin.rows() : map) {
      const cell = sameCells ? (key as KeyCell) : dict.lookupCell(key);
      const stored = dict.cellAt(cell);
      equal = stored !== undefined;
      if (equal && !(sameCells && sameCell(stored!, value as Cell))) {
        const wanted = sameCells ? twin.copyOf(cell!, value as Cell) : value;
        equal = holds(dict, cell!, stored!, dict.setup.values.matcher([wanted]));
      }
      if (!equal) return;
      // The expiry is for a cache.
      if (!sameCells) yield [cell!, null, NEVER];
    }
  }
  const seen = dict.derive((result) => fillInBatches(result, matched()));
  equal &&= sameCells || seen.size === size;
  seen.storage.dispose();
  return equal;
}

export function groupsOf<K, T>(
  items: Iterable<T>,
  keyOf: (item: T, index: number) => K,
  options: unknown,
): Iterable<[K, T[]]> {
  checkIterable('The items of groupBy()', items);
  checkFunction('groupBy', keyOf);
  const { keys } = setupOf(DICT, readOptions(DICT, options));
  const groups = new Map<unknown, [K, T[]]>();
  let index = 0;
  for (const item of items) {
    const key = keyOf(item, index++);
    const identity = cellIdentity(keys.encode(key));
    if (!groups.get(identity)?.[1].push(item)) groups.set(identity, [key, [item]]);
  }
  return groups.values();
}

export function holds(dict: DictCore, key: KeyCell, cell: Cell, matches: (cell: Cell) => boolean) {
  try {
    return matches(cell);
  } catch (cause) {
    throw dict.unreadable(`the value of the key ${describe(dict.keyOf(key))}`, cause);
  }
}
