import type { Cell } from '../../cell.js';
import type { Entry } from '../catalogue-table.js';
import { SqlKeyedTable } from '../keyed/sql-keyed-table.js';
import { GROUP } from '../schema.js';
import type { TableHost } from '../sql-table.js';
import type { TableState } from '../table-state.js';
import { PAGE_BYTES } from '../table.js';
import type { RankedRow, RankedTable, RankRequest } from './ranked-table.js';

/** A sorted set in SQL, or many of them. */
export class SqlRankedTable extends SqlKeyedTable implements RankedTable {
  constructor(host: TableHost, entry: Entry, state: TableState) {
    super(host, entry, state, 'weight');
  }

  countBefore([key, weight]: RankedRow, backwards: boolean): number {
    const count = `SELECT count(*) FROM ${this.name} WHERE`;
    const before = backwards ? '>' : '<';
    const query = `SELECT (${count} weight ${before} ?) + (${count} weight = ? AND key ${before} ?)`;
    return this.sql.value(query, [weight, weight, key]) as number;
  }

  ranked({ group, min, max, backwards, after, skip, limit }: RankRequest): RankedRow[] {
    const [beyond, within, order] = backwards ? ['<', '>=', ' DESC'] : ['>', '<=', ''];
    const select = (where: string, parameters: Cell[], offset = 0) =>
      this.sql.rows(
        `SELECT key, weight FROM ${this.name} WHERE ${where}${group ? ` AND ${GROUP} = ?` : ''} ` +
          `ORDER BY weight${order}, key${order} LIMIT ? + 0 OFFSET ? + 0`,
        [...parameters, ...(group ? [group] : []), limit, offset],
        PAGE_BYTES,
      ) as RankedRow[];

    if (!after) return select('weight BETWEEN ? AND ?', [min, max], skip);
    // The ties and the rest are asked for apart, so that each query is one seek in the index.
    const [key, weight] = after;
    const ties = select(`weight = ? AND key ${beyond} ?`, [weight, key]);
    if (ties.length > 0) return ties;
    return select(`weight ${beyond} ? AND weight ${within} ?`, [weight, backwards ? min : max]);
  }
}
