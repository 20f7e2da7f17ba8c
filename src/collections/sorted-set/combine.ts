// Union and intersection of weighted keys, into a derived sorted set.
import { CollectionStorage } from '../../connection/storage/collection-storage.js';
import type { KeyCell } from '../../model/cell.js';
import type { RankedRow } from '../../model/rank-request.js';
import {
  cellOfWeight,
  weightOfCell,
  type Weight,
  type WeightCell,
} from '../../model/weight-cell.js';
import type { Combine } from '../../model/weights.js';
import type { RankedTable } from '../../tables/ranked/ranked-table.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import { SortedSetCore } from './sorted-set-core.js';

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
  for (const set of sets) fillInBatches(result, merged(set));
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
  fillInBatches(result, common());
}

/** Either operation, into a new derived set of the database of `like`, which the caller disposes. */
export function combineApart(
  like: SortedSetCore,
  method: 'union' | 'intersection',
  sets: Weighted[],
  combine: Combine,
): SortedSetCore {
  const setup = { ...like.setup, kind: 'sortedSet' as const };
  const storage = new CollectionStorage<RankedTable>(like.storage.handle, setup);
  const result = new SortedSetCore(storage, setup, like.database);
  try {
    (method === 'union' ? union : intersection)(result, sets, combine);
    return result;
  } catch (error) {
    storage.dispose();
    throw error;
  }
}
