// Union and intersection of weighted keys, into a derived sorted set.
import type { KeyCell } from '../../cell.js';
import type { RankedRow } from '../../tables/ranked/ranked-table.js';
import { cellOfWeight, weightOfCell } from '../../tables/ranked/weight-cell.js';
import type { Weight, WeightCell } from '../../tables/ranked/weight-cell.js';
import { pour } from '../pour.js';
import type { SortedSetCore } from './sorted-set-core.js';
import type { Combine } from './weights.js';

/** One side of the operation. Its keys are distinct. */
export interface Weighted {
  readonly size: number;
  rows(): Iterable<RankedRow>;
  weightOf(key: KeyCell): Weight | undefined;
}

/** Combines in the order of `sets`, since the order shows in a sum of fractions. */
function combined(weights: (Weight | undefined)[], combine: Combine): WeightCell {
  return cellOfWeight(
    weights.filter((weight) => weight !== undefined).reduce((a, b) => combine(a, b)),
  );
}

export function union(result: SortedSetCore, sets: Weighted[], combine: Combine): void {
  function* merged(set: Weighted): Generator<RankedRow> {
    for (const [key, weight] of set.rows())
      yield [key, combined([result.weightOf(key), weightOfCell(weight)], combine)];
  }
  for (const set of sets) pour(result, merged(set));
}

export function intersection(result: SortedSetCore, sets: Weighted[], combine: Combine): void {
  const smallest = sets.reduce((a, b) => (b.size < a.size ? b : a));
  function* common(): Generator<RankedRow> {
    for (const [key, weight] of smallest.rows()) {
      const weights = sets.map((set) =>
        set === smallest ? weightOfCell(weight) : set.weightOf(key),
      );
      if (!weights.includes(undefined)) yield [key, combined(weights, combine)];
    }
  }
  pour(result, common());
}
