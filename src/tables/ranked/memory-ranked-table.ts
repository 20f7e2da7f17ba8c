import { byRank, type RankedRow, type RankRequest } from '../../model/rank-request.js';
import { compareWeights } from '../../model/weight-cell.js';
import { MemoryKeyedTable } from '../keyed/memory-keyed-table.js';
import { SortedRows } from '../sorted-rows.js';
import type { RankedTable } from './ranked-table.js';

/** A small sorted set that needs no database. */
export class MemoryRankedTable extends MemoryKeyedTable implements RankedTable {
  readonly #sorted = new SortedRows(this, byRank, () =>
    this.rows.map(([, key, weight]) => [key, weight] as RankedRow),
  );

  countBefore(row: RankedRow, backwards: boolean): number {
    const sign = backwards ? -1 : 1;
    return this.rows.filter(([, key, weight]) => sign * byRank([key, weight] as RankedRow, row) < 0)
      .length;
  }

  ranked({ group, min, max, backwards, after, skip, limit }: RankRequest): RankedRow[] {
    const isWanted = ([key, weight]: RankedRow) =>
      compareWeights(weight, min) >= 0 &&
      compareWeights(weight, max) <= 0 &&
      (!group || (key as string).startsWith(group));
    const offset = after ? 0 : skip;
    return this.#sorted.page(after, backwards, offset + limit, isWanted).slice(offset);
  }
}
