// The order of a dict is that of its ids. So a row that is put between two others needs an id between theirs.
import type { Sql } from '../../drivers/driver.js';
import { PAGE_ROWS } from '../../support/limits.js';

/** Rows are spread no further than this, which keeps ids within exact numbers. */
const WIDEST_GAP = 4096;

/**
 * An unused id just below that of the row `next`. If there is none, the rows from there on are spread
 * out: the more of them, the wider, so that on average few are touched. `moved` is told of each.
 */
export function freeIdBefore(
  sql: Sql,
  table: string,
  next: number,
  moved: (from: number, to: number) => void,
): number {
  const previous = Number(sql.value(`SELECT max(id) FROM ${table} WHERE id < ?`, [next]));
  if (next - previous > 1) return previous + Math.floor((next - previous) / 2);

  const endOf = `SELECT id FROM ${table} WHERE id >= ? ORDER BY id LIMIT 1 OFFSET ? + 0`;
  let [count, gap] = [1, 0];
  let end: number | undefined;
  while (gap < Math.min(count, WIDEST_GAP)) {
    end = sql.value(endOf, [next, (count *= 2)]) as number | undefined;
    gap = end === undefined ? WIDEST_GAP : Math.floor((end - previous) / (count + 2));
  }
  // By way of negative ids, since old and new ones overlap.
  const range = [next, end ?? Number.MAX_SAFE_INTEGER];
  sql.run(`UPDATE ${table} SET id = -id WHERE id >= ? AND id < ?`, range);
  const waiting = `SELECT id FROM ${table} WHERE id < 0 ORDER BY id DESC LIMIT ${PAGE_ROWS}`;
  let id = previous + gap;
  for (let page; (page = sql.rows(waiting) as number[][]).length > 0;) {
    for (const [old] of page) {
      sql.run(`UPDATE ${table} SET id = ? WHERE id = ?`, [(id += gap), old]);
      moved(-old, id);
    }
  }
  return previous + gap;
}
