import type { KeyCell } from '../../cell.js';
import type { KeyedTable } from '../table.js';
import type { WeightCell } from './weight-cell.js';

export type RankedRow = [key: KeyCell, weight: WeightCell];

export interface RankRequest {
  /** In a table of many sets: the prefix of one set's keys, up to and with the first `/`. */
  group?: string;
  min: WeightCell;
  max: WeightCell;
  backwards: boolean;
  /** The page starts next to this row, and `skip` does not apply. */
  after?: RankedRow;
  skip: number;
  limit: number;
}

/** A keyed table whose values are weights, and that can be read in their order, ties by key. */
export interface RankedTable extends KeyedTable {
  /** A page may be short. Only an empty one is the end. */
  ranked(request: RankRequest): RankedRow[];
  /** How many rows come before this one. */
  countBefore(row: RankedRow, backwards: boolean): number;
}
