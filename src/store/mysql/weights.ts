// A weight is two columns: the nearest double, and for an integer from 2^53 to 2^63, which shares that
// with its neighbours, the integer itself (otherwise 0). Rounding keeps order, so the two sort exactly.
import type { RankRequest } from '../../model/rank-request.js';
import { weightOfCell, type Weight } from '../../model/weight-cell.js';
import { allOf, beyond, digits, direction, sql, type Sql } from './sql.js';

export type Pair = [entry: string, weight: Weight];
export type WeightColumns = [weight: number, exact: string];
export type PairRow = [entry: Buffer, ...WeightColumns];

/**
 * What to select from `by_weight` in a join. Nobody needs `written`, but if the index had every column,
 * MySQL might scan it from one end, through other sets, and not go straight to the range.
 */
export const RANGE_COLUMNS = sql`entry, weight, exact, written`;

export function columnsOf(weight: Weight): [weight: Sql, exact: Sql] {
  const near = Number(weight);
  const isLarge = Math.abs(near) >= 2 ** 53 && Math.abs(near) <= 2 ** 63;
  return [sql`${near}`, sql`CAST(${digits(isLarge ? BigInt(weight) : 0)} AS DECIMAL(19, 0))`];
}

export const weightOf = ([near, exact]: WeightColumns): Weight =>
  Number(exact) === 0 ? near : weightOfCell(String(exact));

export const pairOf = ([entry, near, exact]: PairRow): Pair => [
  entry.toString(),
  weightOf([near, exact]),
];

export type Bounds = Pick<RankRequest, 'min' | 'max'>;

// The conditions name no table, so they are about the innermost one that has entries.

function within(bound: Weight, isUpper: boolean): Sql[] {
  // SQL has no infinity.
  if (bound === Infinity || bound === -Infinity) return bound > 0 === isUpper ? [] : [sql`FALSE`];
  const [[near, exact], inside] = [columnsOf(bound), beyond(isUpper)];
  return [sql`(weight ${inside} ${near} OR (weight = ${near} AND exact ${inside}= ${exact}))`];
}

export const inBounds = ({ min, max }: Bounds): Sql =>
  allOf([...within(weightOfCell(min), false), ...within(weightOfCell(max), true)]);

/** Spelt out, since a comparison of rows does not narrow the scan of an index. */
function comesAfter(pair: Pair | undefined, backwards: boolean): Sql {
  if (!pair) return sql`TRUE`;
  const [[near, exact], past] = [columnsOf(pair[1]), beyond(backwards)];
  return sql`(weight ${past} ${near} OR (weight = ${near} AND exact ${past} ${exact})
    OR (weight = ${near} AND exact = ${exact} AND entry ${past} ${pair[0]}))`;
}

function inOrder(backwards: boolean): Sql {
  const way = direction(backwards);
  return sql`ORDER BY weight ${way}, exact ${way}, entry ${way}`;
}

/** One page of a range. After a pair, nothing more is skipped. */
export interface PageRequest extends Omit<RankRequest, 'after'> {
  after?: Pair;
}

export const skipOf = ({ after, skip }: PageRequest): number => (after ? 0 : skip);

/** The end of a statement, from its conditions on. */
export const pageSql = (request: PageRequest): Sql =>
  sql`${inBounds(request)} AND ${comesAfter(request.after, request.backwards)}
    ${inOrder(request.backwards)} LIMIT ${digits(request.limit)} OFFSET ${digits(skipOf(request))}`;
