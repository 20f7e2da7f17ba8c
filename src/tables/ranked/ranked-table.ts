import type { RankedRow, RankRequest } from '../../model/rank-request.js';
import type { KeyedTable } from '../table.js';

/** A keyed table whose values are weights, and that can be read in their order, ties by key. */
export interface RankedTable extends KeyedTable {
  /** A page may be short. Only an empty one is the end. */
  ranked(request: RankRequest): RankedRow[];
  /** How many rows come before this one. */
  countBefore(row: RankedRow, backwards: boolean): number;
}
