import type { PDict } from '../../core.js';
import { incrementKey, type RankedTable, type SortedSetCore } from '../../library.js';
import type { RankedRow, RankRequest } from '../../model/rank-request.js';
import { cellOfWeight, weightOfCell, type Weight } from '../../model/weight-cell.js';
import { combineSets, type Combination } from './combine-sets.js';
import { groupOf, rowsOf } from './groups.js';

type Pair = [entry: string, weight: Weight];

const pairOf = ([entry, weight]: RankedRow): Pair => [entry as string, weightOfCell(weight)];

/** Any number of sorted sets in one table, with the size of each and the time of each entry in dicts. */
export class GroupedSets {
  constructor(
    private readonly entries: SortedSetCore,
    readonly sizes: PDict<string, number>,
    private readonly times: PDict<string, number>,
  ) {}

  drop(): void {
    this.entries.storage.drop();
    this.sizes.drop();
    this.times.drop();
  }

  add(set: string, pairs: Pair[]): void {
    this.#change(set, (table, group) => {
      for (const [entry, weight] of pairs) {
        table.put(group + entry, cellOfWeight(weight));
        this.times.set(group + entry, Date.now());
      }
    });
  }

  weight(set: string, entry: string): Weight | undefined {
    return this.entries.weightOf(groupOf(set) + entry);
  }

  timestamp(set: string, entry: string): number | undefined {
    const key = groupOf(set) + entry;
    return this.entries.storage.read((table) =>
      table.has(key) ? this.times.get(key, 0) : undefined,
    );
  }

  delete(set: string, entry: string): boolean {
    return this.deleteMany(set, [entry]) > 0;
  }

  deleteMany(set: string, entries: string[]): number {
    return this.#change(
      set,
      (table, group) => entries.filter((entry) => this.#remove(table, group + entry)).length,
    );
  }

  deleteRange(set: string, request: RankRequest): number {
    return this.#change(set, (table, group) => {
      const before = table.size;
      for (const [entry] of rowsOf(table, group, request))
        this.#remove(table, group + (entry as string));
      return before - table.size;
    });
  }

  increment(set: string, entry: string, by: Weight): Weight {
    return this.#change(set, (table, group) => {
      const weight = incrementKey(table, group + entry, by);
      this.times.set(group + entry, Date.now());
      return weight;
    });
  }

  pop(set: string, request: RankRequest): Pair[] {
    return this.#change(set, (table, group) => {
      const pairs = Array.from(rowsOf(table, group, request), pairOf);
      for (const [entry] of pairs) this.#remove(table, group + entry);
      return pairs;
    });
  }

  /** Any `after` is an entry and its weight. */
  range(set: string, request: RankRequest): Pair[] {
    return this.entries.storage.read((table) =>
      Array.from(rowsOf(table, groupOf(set), request), pairOf),
    );
  }

  /** Gives `take` the pairs of a range of the result, until it returns false. */
  combine(combination: Combination, request: RankRequest, take: (pair: Pair) => boolean): void {
    if (combination.sets.length === 0) return;
    const sizeOf = (set: string) => this.sizes.get(set, 0);
    this.entries.storage.read(() =>
      combineSets(this.entries, sizeOf, combination, request, (row) => take(pairOf(row))),
    );
  }

  #remove(table: RankedTable, key: string): boolean {
    this.times.delete(key);
    return table.remove(key);
  }

  #change<R>(set: string, change: (table: RankedTable, group: string) => R): R {
    return this.entries.storage.write((table) => {
      const before = table.size;
      const result = change(table, groupOf(set));
      if (table.size === before) return result;
      const size = this.sizes.get(set, 0) + table.size - before;
      if (size > 0) this.sizes.set(set, size);
      else this.sizes.delete(set);
      return result;
    });
  }
}
