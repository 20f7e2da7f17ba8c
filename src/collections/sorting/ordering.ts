import { kindOf } from '../../codec/kind-of.js';
import { aBoolean, aFunction, checkOptions } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { MAX_DEPTH } from '../../support/limits.js';

/** How a sort orders items. */
export interface Ordering {
  keyOf(item: unknown): unknown;
  compare(a: unknown, b: unknown): number;
  /** Python's rules: each key is computed once, so it must be kept with its item. */
  readonly natural: boolean;
}

/** The ordering that the argument of `sort` asks for. */
export function orderingOf(argument: unknown): Ordering {
  if (argument === undefined) {
    const keyOf = (item: unknown) => (item === undefined ? item : `${item as string}`);
    return { natural: false, keyOf, compare: undefinedLast(comparePrimitives) };
  }
  if (typeof argument === 'function') {
    const compare = undefinedLast((a, b) => +argument(a, b) || 0);
    return { natural: false, keyOf: (item) => item, compare };
  }
  if (typeof argument !== 'object' || !argument || !('key' in argument || 'reverse' in argument)) {
    throw new TypeError(
      `sort() takes a compare function or { key, reverse }, not ${describe(argument)}.`,
    );
  }
  const { key, reverse } = checkOptions<{ key?: (item: unknown) => unknown; reverse?: boolean }>(
    'sort()',
    argument,
    { key: aFunction, reverse: aBoolean },
  );
  return {
    natural: true,
    keyOf: (item) => normalize(key ? key(item) : item, 0),
    compare: reverse ? (a, b) => compareNatural(b, a) : compareNatural,
  };
}

function undefinedLast(compare: Ordering['compare']): Ordering['compare'] {
  return (a, b) =>
    a === undefined || b === undefined ? +(a === undefined) - +(b === undefined) : compare(a, b);
}

/** Array's default order, for items other than `undefined`. */
export const compareAsText = (a: unknown, b: unknown): number =>
  comparePrimitives(`${a as string}`, `${b as string}`);

function comparePrimitives(a: unknown, b: unknown): number {
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

/** What has no order is kept as its description: as in Python, it fails only once compared. */
interface Unordered {
  unordered: string;
}

/** A key as a private, storable copy. */
function normalize(key: unknown, depth: number): unknown {
  if (typeof key === 'string' || typeof key === 'bigint') return key;
  if (typeof key === 'boolean') return +key;
  if (typeof key === 'number' && !Number.isNaN(key)) return key;
  if (Array.isArray(key) && depth < MAX_DEPTH - 1) {
    return Array.from(key, (part) => normalize(part, depth + 1));
  }
  const time = Object(key) === key ? timeOf(key as object) : NaN;
  return Number.isNaN(time) ? ({ unordered: describe(key) } satisfies Unordered) : new Date(time);
}

function timeOf(key: object): number {
  return kindOf(key) === 'Date' ? (key as Date).getTime() : NaN;
}

function compareNatural(a: unknown, b: unknown): number {
  if (typeof a !== 'object' && typeof b !== 'object') {
    if ((typeof a === 'string') === (typeof b === 'string')) return comparePrimitives(a, b);
  } else if (a instanceof Date && b instanceof Date) {
    return a.getTime() - b.getTime();
  } else if (Array.isArray(a) && Array.isArray(b)) {
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = isSameBlank(a[i], b[i]) ? 0 : compareNatural(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  }
  const [left, right] = [a, b].map((key) => (key as Partial<Unordered>).unordered ?? describe(key));
  throw new TypeError(
    `sort(): cannot compare ${left} with ${right}. Keys must all be numbers, strings, Dates ` +
      'or arrays of those; for any other order, pass a compare function.',
  );
}

/** Python passes over equal items of two tuples, even None. */
function isSameBlank(a: Partial<Unordered>, b: Partial<Unordered>): boolean {
  return (a.unordered === 'null' || a.unordered === 'undefined') && a.unordered === b.unordered;
}
