// A range of the union or the intersection of some sets of a namespace.
import type { CombineOptions } from '../../core.js';
import {
  combineApart,
  type SortedSetCore,
  type RankedTable,
  type Weighted,
} from '../../library.js';
import { byRank, type RankedRow, type RankRequest } from '../../model/rank-request.js';
import { compareWeights, weightOfCell } from '../../model/weight-cell.js';
import { readCombine, readRange } from '../../model/weights.js';
import { merge } from '../../support/merge.js';
import { groupOf, rowsOf } from './groups.js';

export interface Combination extends CombineOptions {
  method: 'union' | 'intersection';
  sets: string[];
  boundsPerSet: boolean;
}

const EVERYTHING = readRange({});

/** Gives `take` the rows, until it returns false. Use it inside a read of `entries`. */
export function combineSets(
  entries: SortedSetCore,
  sizeOf: (set: string) => number,
  { method, sets, aggregate, boundsPerSet }: Combination,
  request: RankRequest,
  take: (row: RankedRow) => boolean,
): void {
  const give = (rows: Iterable<RankedRow>) => {
    for (const row of rows) if (!take(row)) return;
  };
  const table = entries.storage.read((each) => each);
  const { min, max } = boundsPerSet ? request : EVERYTHING;
  const combine = readCombine(method, { aggregate });
  const sides = sets.map((set): Weighted => {
    const group = groupOf(set);
    return {
      size: sizeOf(set),
      *rows() {
        // All keys start with one group, so that they are stored as they are.
        for (const [entry, weight] of rowsOf(table, group, { ...EVERYTHING, min, max }))
          yield [`/${entry as string}`, weight];
      },
      weightOf(key) {
        const cell = table.get(group + (key as string).slice(1)) as RankedRow[1] | undefined;
        const isIn =
          cell !== undefined && compareWeights(cell, min) >= 0 && compareWeights(cell, max) <= 0;
        return isIn ? weightOfCell(cell) : undefined;
      },
    };
  });

  const total = sides.reduce((sum, { size }) => sum + size, 0);
  const lookups = (request.skip + request.limit) * sets.length;
  const isBounded = request.min !== EVERYTHING.min || request.max !== EVERYTHING.max;
  if (
    method === 'union' &&
    aggregate !== 'sum' &&
    (lookups < total || (isBounded && sets.length <= 16))
  ) {
    const isCombined = ([entry, cell]: RankedRow) =>
      sides.every((side) => {
        const [own, other] = [weightOfCell(cell), side.weightOf(`/${entry as string}`)];
        return other === undefined || combine(own, other) === own;
      });
    return give(inOrder(table, sets, request, isCombined));
  }

  const { storage } = combineApart(entries, method, sides, combine);
  try {
    const bounds = boundsPerSet ? EVERYTHING : request;
    const range = { ...request, min: bounds.min, max: bounds.max };
    storage.read((all) => give(rowsOf(all, '/', range)));
  } finally {
    storage.dispose();
  }
}

/** The least or greatest of an entry's weights is one of them, so merging the sets meets it in its place. */
function* inOrder(
  table: RankedTable,
  sets: string[],
  request: RankRequest,
  isCombined: (row: RankedRow) => boolean,
): Generator<RankedRow> {
  const compare = (a: RankedRow, b: RankedRow) => (request.backwards ? -1 : 1) * byRank(a, b);
  const each = { ...request, skip: 0, limit: EVERYTHING.limit };
  let [skip, left] = [request.after ? 0 : request.skip, request.limit];
  let last: RankedRow | undefined;
  for (const row of merge(
    sets.map((set) => rowsOf(table, groupOf(set), each)),
    compare,
  )) {
    if (left === 0) return;
    if ((last && compare(last, row) === 0) || !isCombined(row)) continue;
    last = row;
    if (skip > 0) skip--;
    else if (left-- > 0) yield row;
  }
}
