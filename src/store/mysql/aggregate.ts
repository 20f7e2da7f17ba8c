import type { AggregateOptions, EventQuery } from '../../core.js';
import { readQuery } from '../../model/event-queries.js';
import { fieldSql } from './event-fields.js';
import { selectEvents } from './event-filter.js';
import type { Space } from './space.js';
import { direction, sql, type Sql } from './sql.js';

/** Each function in SQL, and how many times a factor on the values shows in its result. */
const FUNCTIONS: Record<AggregateOptions['fn'], [name: Sql, degree: number]> = {
  count: [sql`COUNT`, 0],
  min: [sql`MIN`, 0],
  max: [sql`MAX`, 0],
  sum: [sql`SUM`, 1],
  avg: [sql`AVG`, 1],
  stddevPop: [sql`STDDEV_POP`, 1],
  stddevSamp: [sql`STDDEV_SAMP`, 1],
  varPop: [sql`VAR_POP`, 2],
  varSamp: [sql`VAR_SAMP`, 2],
};

/** On overflow a server gives an error or a wrong number, so a bucket with a huge value is scaled down. */
const [HUGE, SCALE] = [2 ** 480, 2 ** 540];

export async function aggregateEvents(
  space: Space,
  key: string,
  { interval, fn }: AggregateOptions,
  query: EventQuery,
): Promise<[start: number, value: number][]> {
  const request = readQuery(query, { of: 'dimensions', key });
  const [name, degree] = FUNCTIONS[fn];
  const step = sql`CAST(${interval} AS SIGNED)`;
  const columns = sql`millis - MOD(MOD(millis, ${step}) + ${step}, ${step}) AS bucket,
    ${fieldSql('dimensions', key)} AS v`;
  const results =
    degree === 0
      ? sql`${name}(v)`
      : sql`${name}(IF(ABS(v) < ${HUGE}, v, 0e0)), IF(MAX(ABS(v)) < ${HUGE}, NULL, ${name}(v * ${1 / SCALE}))`;
  // One value is no sample.
  const rows = await space.rows<[start: number, plain: number, scaled?: number | null]>(
    sql`SELECT bucket, ${results} FROM (${selectEvents(space, columns, request)}) selected
      GROUP BY bucket HAVING COUNT(*) > ${fn.endsWith('Samp') ? 1 : 0}
      ORDER BY bucket ${direction(request.backwards)}`,
  );
  return rows.map(([start, plain, scaled = null]) => [
    start,
    scaled === null ? plain : scaled * SCALE * (degree === 2 ? SCALE : 1),
  ]);
}
