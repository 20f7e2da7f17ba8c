import type { Sql } from '../../drivers/driver.js';
import type { Figures } from '../../model/aggregate-functions.js';
import { exactConditionSql, pathOf } from './condition-sql.js';
import { startOfInterval, type FiguresRequest } from './event-table.js';

/** One interval at a time, so that each is a stretch of the index and nothing is sorted. */
export function sqlFigures(
  sql: Sql,
  table: string,
  { key, interval, conditions, withSquares, backwards, start, end }: FiguresRequest,
): [number, Figures][] | undefined {
  const filter = exactConditionSql(conditions);
  if (!filter) return undefined;
  const span = `FROM ${table} WHERE timestamp BETWEEN ? AND ?`;
  // SQLite's text functions stop at a NUL, and garble half of a surrogate pair.
  const hasEscapes = `SELECT 1 ${span} AND (instr(metadata, '\\u') OR instr(dimensions, '\\u'))`;
  if (sql.value(hasEscapes, [start, end])) return undefined;
  // The limit keeps SQLite from working the value out again for each use.
  const values = `(SELECT (dimensions ->> ?) + 0.0 AS v ${span}${filter.where} LIMIT -1)`;
  const results: [number, Figures][] = [];
  for (let from = start; ;) {
    const first = sql.value(`SELECT min(timestamp) ${span}`, [from, end]) as number | null;
    if (first === null) return backwards ? results.reverse() : results;
    const own = startOfInterval(first, interval);
    if (!Number.isSafeInteger(own) || !Number.isSafeInteger((from = own + interval)))
      return undefined;
    const parameters = [pathOf(key), first, Math.min(from - 1, end), ...filter.parameters];
    const query = `SELECT count(v), total(v), min(v), max(v) FROM ${values}`;
    const [[count, sum, min, max]] = sql.rows(query, parameters) as number[][];
    if (count === 0) continue;
    const mean = min === max ? min : sum / count;
    const squares =
      withSquares && min !== max
        ? (sql.value(`SELECT total((v - ?) * (v - ?)) FROM ${values}`, [
            mean,
            mean,
            ...parameters,
          ]) as number)
        : 0;
    if (!Number.isFinite(sum) || !Number.isFinite(squares)) return undefined;
    results.push([own, { count, sum, mean, squares, min, max }]);
  }
}
