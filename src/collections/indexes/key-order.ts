// The order of keys, in JavaScript and as SQL, and the ranges that users give.
import { UNSAFE_TEXT } from '../../codec/codec.js';
import { kindOf } from '../../codec/kind-of.js';
import { compareCells, sameCell, type KeyCell } from '../../model/cell.js';
import {
  aBoolean,
  anything,
  checkOptions,
  ofType,
  wholeNumber,
} from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { dateKey, keySql, UNKNOWN } from '../../tables/indexes/key-sql.js';
import type { Clause, Selection } from '../../tables/indexes/ordered-query.js';
import type { KeyRange } from './index-types.js';

/** A range, checked. `equal` is the first parts of the key, and the bounds are on those that follow. */
export interface Range {
  equal: KeyCell[];
  min: KeyCell[];
  max: KeyCell[];
  prefix?: string;
  skip: number;
  limit: number;
  backwards: boolean;
}

export const EVERYTHING: Range = {
  equal: [],
  min: [],
  max: [],
  skip: 0,
  limit: Infinity,
  backwards: false,
};

/** As an index has it, or `undefined` if it can be no key. */
export function keyCellOf(value: unknown): KeyCell | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value + 0;
  if (typeof value === 'boolean') return Uint8Array.of(Number(value));
  const isDate = typeof value === 'object' && value !== null && kindOf(value) === 'Date';
  return isDate && !Number.isNaN(+value) ? dateKey(value as Date) : undefined;
}

/** The parts of a key of `width` paths. With several, it may have fewer. */
export function readKey(key: unknown, width: number, isTuple: boolean): KeyCell[] {
  if (isTuple && (!Array.isArray(key) || key.length > width)) {
    throw new TypeError(
      `A key of this index is an array of up to ${width} parts, not ${describe(key)}.`,
    );
  }
  return (isTuple ? [...(key as unknown[])] : [key]).map((part) => {
    const cell = keyCellOf(part);
    if (cell !== undefined) return cell;
    throw new TypeError(
      `A key to look for must be a string, a number, a boolean or a Date, not ${describe(part)}.`,
    );
  });
}

const CHECKS = {
  min: anything,
  max: anything,
  prefix: anything,
  start: wholeNumber,
  count: wholeNumber,
  ascending: aBoolean,
};

export function readRange(given: unknown, width: number, isTuple: boolean): Range {
  const {
    start = 0,
    count = Infinity,
    ascending,
    ...bounds
  } = checkOptions<KeyRange<string>>('A range', given, CHECKS);
  const [min, max] = [bounds.min, bounds.max].map((key) =>
    key === undefined ? [] : readKey(key, width, isTuple),
  );
  const range = {
    ...EVERYTHING,
    min,
    max,
    skip: start,
    limit: count,
    backwards: ascending === false,
  };
  const { prefix } = bounds;
  if (prefix === undefined) return range;
  if (!isTuple) return (ofType('string')(prefix, 'prefix'), { ...range, prefix });
  if (min.length + max.length > 0)
    throw new TypeError('With several paths, give either prefix, or min and max.');
  return { ...range, equal: readKey(prefix, width, true) };
}

/** Compares as many parts as both have. */
export function compareKeys(a: KeyCell[], b: KeyCell[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = a[i] === b[i] ? 0 : compareCells(a[i], b[i]);
    if (order !== 0) return order;
  }
  return 0;
}

/** The least key of the same type, and what comes after the greatest. */
function spanOfType(cell: KeyCell): [low: string, high: string] {
  if (typeof cell === 'number') return ['-9e999', "''"];
  if (typeof cell === 'string') return ["''", "x''"];
  return cell.length === 1 ? ["x''", "x'02'"] : ["x'02'", UNKNOWN];
}

export function isInRange(key: KeyCell[], { equal, min, max, prefix }: Range): boolean {
  const bounds = [min[0], max[0], prefix].filter((bound) => bound !== undefined);
  return (
    bounds.every((bound) => spanOfType(bound)[0] === spanOfType(key[0])[0]) &&
    (prefix === undefined || (key[0] as string).startsWith(prefix)) &&
    compareKeys(key, equal) === 0 &&
    compareKeys(key, min) >= 0 &&
    compareKeys(key, max) <= 0
  );
}

/** Whether it can be bound as it is. SQLite is to read any other from JSON, as it does the keys, to the last bit. */
export function isExact(cell: KeyCell): boolean {
  if (typeof cell === 'string') return !UNSAFE_TEXT.test(cell);
  return typeof cell === 'object' || Number.isSafeInteger(cell) || !Number.isFinite(cell);
}

function parameterOf(cell: KeyCell, isFromJson: boolean): Clause {
  if (isExact(cell) || (typeof cell === 'number' && !isFromJson)) return ['?', cell];
  return [`(SELECT ${keySql('v')} FROM (SELECT ? AS value))`, JSON.stringify({ v: cell })];
}

export function selectionOf(columns: string[], range: Range): Selection {
  const { prefix, backwards } = range;
  // The parts that both bounds have in common are fixed, so that SQLite can seek by the next.
  let shared = 0;
  while (
    shared < range.min.length - 1 &&
    shared < range.max.length &&
    sameCell(range.min[shared], range.max[shared])
  )
    shared++;
  const equal = [...range.equal, ...range.min.slice(0, shared)];
  const [min, max] = [range.min.slice(shared), range.max.slice(shared)];
  const compare = (left: string[], operator: string, key: KeyCell[]): Clause => {
    const parts = key.map((cell) => parameterOf(cell, columns[0] !== 'key'));
    const right = parts.map(([sql]) => sql).join(', ');
    return [
      `(${left.slice(0, key.length).join(', ')}) ${operator} (${right})`,
      ...parts.map(([, cell]) => cell),
    ];
  };
  const selection: Selection = {
    equal: equal.map((cell, i) => compare([columns[i]], '=', [cell])),
    low: [],
    high: [],
    filters: [],
    backwards,
  };
  const [first, ...others] = columns.slice(equal.length);
  if (first === undefined) return selection;
  const { low, high, filters } = selection;
  const types = (shared > 0 ? [] : [min[0], max[0], prefix]).flatMap((bound) =>
    bound === undefined ? [] : [spanOfType(bound)],
  );
  const [from, to] = types[0] ?? ['-9e999', UNKNOWN];
  if (types.some(([each]) => each !== from)) filters.push(['0']);
  // SQLite seeks by the first part alone.
  if (min.length > 0) low.push(compare([first, ...others], '>=', min.slice(0, 1)));
  if (max.length > 0) high.push(compare([first, ...others], '<=', max.slice(0, 1)));
  if (min.length > 1) filters.push(compare([first, ...others], '>=', min));
  if (max.length > 1) filters.push(compare([first, ...others], '<=', max));
  if (prefix !== undefined) {
    const [sql, cell] = parameterOf(prefix, true);
    low.push([`${first} >= ${sql}`, cell]);
    // No UTF-8 has the byte FF, so this is just past all that starts with the prefix.
    high.push([`${first} < ${sql} || CAST(x'ff' AS TEXT)`, cell]);
  }
  if (low.length === 0) low.push([`${first} >= ${from}`]);
  if (high.length === 0) high.push([`${first} < ${to}`]);
  for (const column of others) filters.push([`+${column} IS NOT NULL`]);
  return selection;
}
