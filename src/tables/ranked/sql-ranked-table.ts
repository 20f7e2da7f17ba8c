import type { Cell, KeyCell } from '../../model/cell.js';
import type { RankedRow, RankRequest } from '../../model/rank-request.js';
import { WEIGHT_IN as W, WEIGHT_OUT } from '../../model/weight-cell.js';
import { raiseFormat, WIDE_WEIGHTS, type CatalogueEntry } from '../catalogue-entry.js';
import { SqlKeyedTable } from '../keyed/sql-keyed-table.js';
import type { TableHost } from '../sql-table.js';
import type { TableState } from '../table-state.js';
import { PAGE_BYTES } from '../table.js';
import type { RankedTable } from './ranked-table.js';

/** The prefix that the keys of one set share in a table of many. Queries must spell it as the index does. */
export const GROUP = "substr(key, 1, instr(key, '/'))";

/** A sorted set in SQL, or many of them. */
export class SqlRankedTable extends SqlKeyedTable implements RankedTable {
  constructor(host: TableHost, entry: CatalogueEntry, state: TableState) {
    super(host, entry, state, { name: 'weight', read: WEIGHT_OUT, parameter: W });
  }

  override add(key: KeyCell, weight: Cell): boolean {
    const isNew = super.add(key, weight);
    if (isNew) this.#stored(weight);
    return isNew;
  }

  override put(key: KeyCell, weight: Cell, edit?: boolean): void {
    super.put(key, weight, edit);
    this.#stored(weight);
  }

  override restore(rows: Iterable<Cell[]>): void {
    for (const row of rows) {
      super.restore([row]);
      this.#stored(row[2]);
    }
  }

  countBefore([key, weight]: RankedRow, backwards: boolean): number {
    const count = `SELECT count(*) FROM ${this.name} WHERE`;
    const before = backwards ? '>' : '<';
    const query = `SELECT (${count} weight ${before} ${W}) + (${count} weight = ${W} AND key ${before} ?)`;
    return this.sql.value(query, [weight, weight, key]) as number;
  }

  ranked({ group, min, max, backwards, after, skip, limit }: RankRequest): RankedRow[] {
    const [beyond, within, order] = backwards ? ['<', '>=', ' DESC'] : ['>', '<=', ''];
    const select = (where: string, parameters: Cell[], offset = 0) =>
      this.sql.rows(
        `SELECT key, ${WEIGHT_OUT} FROM ${this.name} WHERE ${where}${group ? ` AND ${GROUP} = ?` : ''} ` +
          `ORDER BY weight${order}, key${order} LIMIT ? + 0 OFFSET ? + 0`,
        [...parameters, ...(group ? [group] : []), limit, offset],
        PAGE_BYTES,
      ) as RankedRow[];

    if (!after) return select(`weight BETWEEN ${W} AND ${W}`, [min, max], skip);
    // The ties and the rest are asked for apart, so that each query is one seek in the index.
    const [key, weight] = after;
    const ties = select(`weight = ${W} AND key ${beyond} ?`, [weight, key]);
    if (ties.length > 0) return ties;
    return select(`weight ${beyond} ${W} AND weight ${within} ${W}`, [
      weight,
      backwards ? min : max,
    ]);
  }

  /** A release that reads only format 1 would round such a weight. */
  #stored(weight: Cell): void {
    if (typeof weight === 'string') raiseFormat(this.sql, this.entry, WIDE_WEIGHTS);
  }
}
