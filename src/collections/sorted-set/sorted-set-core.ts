import type { Cell, KeyCell } from '../../model/cell.js';
import type { RankedRow, RankRequest } from '../../model/rank-request.js';
import { cellOfWeight, weightOfCell, type Weight } from '../../model/weight-cell.js';
import { addWeights, readRange, toWeight } from '../../model/weights.js';
import { describe } from '../../support/describe.js';
import { checkIterable, mapLazily } from '../../support/iterables.js';
import { PAGE_ROWS } from '../../support/limits.js';
import type { RankedTable } from '../../tables/ranked/ranked-table.js';
import { findCore } from '../core/core.js';
import type { Rows } from '../core/fill-in-batches.js';
import { KeyedCore } from '../core/keyed-core.js';
import { scanPages } from '../core/scan-pages.js';
import type { Setup } from '../core/setup.js';

/** The rows of a range. Rows that it has given may be removed meanwhile. */
export function* rankedRows(table: RankedTable, request: RankRequest): Generator<RankedRow> {
  // Pages start small, since a merge may want only a few rows of each of many.
  for (let { after, limit: left } = request, size = 32; left > 0; size = PAGE_ROWS) {
    const page = table.ranked({ ...request, after, limit: Math.min(left, size) });
    if (page.length === 0) return;
    yield* page;
    after = page[page.length - 1];
    left -= page.length;
  }
}

/** Returns how many there were. */
export function removeRange(table: RankedTable, request: RankRequest): number {
  const before = table.size;
  for (const [key] of rankedRows(table, request)) table.remove(key);
  return before - table.size;
}

/** Returns the new weight. */
export function incrementKey(table: RankedTable, key: KeyCell, by: Weight): Weight {
  const weight = addWeights(weightOfCell(table.get(key) ?? 0), by);
  table.put(key, cellOfWeight(weight));
  return weight;
}

/** Checks one `[entry, weight]` of the user's. */
export function readPair(pair: unknown): [entry: unknown, weight: Weight] {
  if (Array.isArray(pair) && !findCore(pair)) return [pair[0], toWeight(pair[1])];
  throw new TypeError(`A sorted set takes [entry, weight] pairs, not ${describe(pair)}.`);
}

export class SortedSetCore extends KeyedCore<RankedTable> {
  static rowsOf(setup: Setup, source: unknown): Iterable<Cell[]> {
    const other = findCore(source);
    if (other instanceof SortedSetCore && other.setup.keys.identity === setup.keys.identity) {
      return other.rows();
    }
    checkIterable('The entries of a sorted set', source);
    return mapLazily(source, (pair) => {
      const [entry, weight] = readPair(pair);
      return [setup.keys.encode(entry), cellOfWeight(weight)];
    });
  }

  static fill(table: RankedTable, rows: Rows): void {
    for (const [key, weight] of rows) table.put(key as KeyCell, weight);
  }

  rows(): Iterable<RankedRow> {
    return this.scan('', { values: true }, ([, key, weight]) => [key, weight] as RankedRow);
  }

  contents(): ArrayIterator<[unknown, Weight]> {
    return this.inOrder((row) => this.pairOf(row));
  }

  inOrder<R>(map: (row: RankedRow) => R): ArrayIterator<R> {
    const all = readRange({});
    let after: RankedRow | undefined;
    return scanPages(
      this.storage,
      'Sorted Set Iterator',
      (table, limit) => table.ranked({ ...all, after, limit }),
      (row) => map((after = row)),
    );
  }

  weightOf(key: KeyCell | undefined): Weight | undefined {
    const cell = this.storage.read((table) => (key === undefined ? key : table.get(key)));
    return cell === undefined ? cell : weightOfCell(cell);
  }

  range(request: RankRequest): [unknown, Weight][] {
    return this.storage.read((table) =>
      Array.from(rankedRows(table, request), (row) => this.pairOf(row)),
    );
  }

  pairOf([key, weight]: RankedRow): [unknown, Weight] {
    return [this.keyOf(key), weightOfCell(weight)];
  }
}
