import { compareCells, type KeyCell } from './cell.js';
import { compareWeights, type WeightCell } from './weight-cell.js';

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

/** The order of a sorted set: by weight, and ties by key. */
export const byRank = (a: RankedRow, b: RankedRow): number =>
  compareWeights(a[1], b[1]) || compareCells(a[0], b[0]);
