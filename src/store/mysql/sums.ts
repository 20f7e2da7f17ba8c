// Sums of weights in SQL that agree with `addWeights`: integers exactly, and fractions in the order of the sets.
import type { Weight } from '../../model/weight-cell.js';
import { addWeights } from '../../model/weights.js';
import { describe } from '../../support/describe.js';
import type { Session } from './session.js';
import { listOf, sql, type Sql } from './sql.js';
import { pairOf, type PairRow } from './weights.js';

export interface Operands {
  ids: number[];
  /** What follows FROM, to give the entries of the sets, each with the `place` of its set. */
  rows: Sql;
  /** In how many of the sets an entry must be. */
  needed: number;
}

const BY_ENTRY = sql`WINDOW w AS (PARTITION BY entry ORDER BY place
  ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)`;

const [TWO_53, TWO_63] = [sql`9007199254740992e0`, sql`9223372036854775808e0`];

/** NULL for a fraction, and past the 64-bit integers. */
const AS_INTEGER = sql`CASE WHEN exact <> 0 THEN exact
  WHEN ABS(weight) < ${TWO_53} AND weight = FLOOR(weight) THEN CAST(weight AS SIGNED) END`;

const INTEGER_SUMS = sql`COUNT(*) OVER w AS found,
  COUNT(${AS_INTEGER}) OVER w AS integers, SUM(${AS_INTEGER}) OVER w AS whole`;

const IS_WHOLE = sql`(integers = found AND whole BETWEEN -9223372036854775808 AND 9223372036854775807)`;

/** Gives a statement with a row for each entry. Use both in one snapshot. */
export async function sumsOf(session: Session, operands: Operands): Promise<Sql> {
  const { ids, rows, needed } = operands;
  // Weights below this cannot add up to an integer that a double rounds.
  const large = 2 ** 52 / ids.length;
  const [anyLarge] = await session.rows(
    sql`SELECT 1 FROM collections_entries FORCE INDEX (by_weight)
      WHERE set_id IN (${listOf(ids)}) AND (weight >= ${large} OR weight <= ${-large}) LIMIT 1`,
  );
  const sums = (columns: Sql) =>
    sql`(SELECT entry, ROW_NUMBER() OVER (PARTITION BY entry ORDER BY place) AS nth,
        SUM(weight) OVER w AS total, ${columns} FROM ${rows} ${BY_ENTRY}) sums
      WHERE nth = 1 AND found >= ${needed}`;
  if (!anyLarge)
    return sql`SELECT entry, total AS weight, 0 AS exact FROM ${sums(sql`COUNT(*) OVER w AS found`)}`;
  await checkInexact(session, operands, large);
  return sql`SELECT entry, CASE WHEN ${IS_WHOLE} THEN whole + 0e0 ELSE total END AS weight,
    CASE WHEN ${IS_WHOLE} THEN IF(ABS(whole) < 9007199254740992, 0, whole)
      WHEN ABS(total) < ${TWO_53} OR ABS(total) > ${TWO_63} THEN 0
      WHEN total = ${TWO_63} THEN 9223372036854775808
      ELSE CAST(total AS SIGNED) END AS exact
    FROM ${sums(INTEGER_SUMS)}`;
}

/** SQL adds as doubles what is no sum of 64-bit integers. This refuses where that would round a large weight. */
async function checkInexact(session: Session, { rows, needed }: Operands, large: number) {
  const doubtful = await session.rows<PairRow>(
    sql`SELECT entry, weight, exact FROM (
        SELECT entry, weight, exact, place, MAX(ABS(weight)) OVER w AS greatest_weight, ${INTEGER_SUMS}
        FROM ${rows} ${BY_ENTRY}
      ) sums WHERE found >= ${Math.max(needed, 2)} AND greatest_weight >= ${large} AND NOT ${IS_WHOLE}
      ORDER BY place`,
  );
  const sums = new Map<string, [right: Weight, asDoubles: number]>();
  for (const [entry, weight] of doubtful.map(pairOf)) {
    const [right, asDoubles] = sums.get(entry) ?? [0, 0];
    sums.set(entry, [addWeights(right, weight), asDoubles + Number(weight)]);
  }
  for (const [entry, [right, asDoubles]] of sums) {
    if (right !== asDoubles)
      throw new RangeError(`MySQL cannot add the weights of ${describe(entry)} exactly.`);
  }
}
