import type { PDict } from '../../core.js';
import {
  Backing,
  incrementKey,
  intersection,
  rankedRows,
  readRange,
  removeRange,
  SortedSetCore,
  union,
} from '../../library.js';
import type { Combine, RankedRow, RankedTable, RankRequest, Weighted } from '../../library.js';

type Pair = [entry: string, weight: number];

/** How the keys of a set start. The name is escaped so that it has no slash, and so that the key is stored as it is. */
const groupOf = (set: string) =>
  `${set.replace(/[%/]|^[~\uFEFF]/g, (char) => (char === '~' ? '%7E' : encodeURIComponent(char)))}/`;

/** Any number of sorted sets in one table, with the size of each in a dict. */
export class GroupedSets {
  constructor(
    private readonly entries: SortedSetCore,
    readonly sizes: PDict<string, number>,
  ) {}

  drop(): void {
    this.entries.backing.drop();
    this.sizes.drop();
  }

  add(set: string, pairs: Pair[]): void {
    this.#change(set, (table, group) => {
      for (const [entry, weight] of pairs) table.put(group + entry, weight);
    });
  }

  weight(set: string, entry: string): number | undefined {
    return this.entries.weightOf(groupOf(set) + entry);
  }

  delete(set: string, entry: string): boolean {
    return this.#change(set, (table, group) => table.remove(group + entry));
  }

  deleteRange(set: string, request: RankRequest): number {
    return this.#change(set, (table, group) => removeRange(table, { ...request, group }));
  }

  increment(set: string, entry: string, by: number): number {
    return this.#change(set, (table, group) => incrementKey(table, group + entry, by));
  }

  pop(set: string, request: RankRequest): Pair[] {
    return this.#change(set, (table, group) => {
      const pairs = [...pairsOf(table, group, request)];
      for (const [entry] of pairs) table.remove(group + entry);
      return pairs;
    });
  }

  /** Any `after` is an entry and its weight. */
  range(set: string, request: RankRequest): Pair[] {
    return this.entries.backing.read((table) => [...pairsOf(table, groupOf(set), request)]);
  }

  /** Gives `take` the pairs of a range of the result, until it returns false. */
  combine(
    method: 'union' | 'intersection',
    sets: string[],
    aggregate: Combine,
    request: RankRequest,
    take: (pair: Pair) => boolean,
  ): void {
    if (sets.length === 0) return;
    const { backing, database } = this.entries;
    // One set, whose keys all start with the same group, so that they are stored as they are.
    const setup = { ...this.entries.setup, kind: 'sortedSet' as const };
    const result = new SortedSetCore(
      new Backing<RankedTable>(backing.handle, setup),
      setup,
      database,
    );
    try {
      backing.read((table) => {
        const sides = sets.map((set) => this.#sideOf(table, set));
        (method === 'union' ? union : intersection)(result, sides, aggregate);
      });
      const after =
        request.after && ([`/${request.after[0] as string}`, request.after[1]] as RankedRow);
      result.backing.read((table) => {
        for (const [key, weight] of rankedRows(table, { ...request, after }))
          if (!take([(key as string).slice(1), weight])) return;
      });
    } finally {
      result.backing.dispose();
    }
  }

  #sideOf(table: RankedTable, set: string): Weighted {
    const group = groupOf(set);
    return {
      size: this.sizes.get(set, 0),
      *rows() {
        for (const [entry, weight] of pairsOf(table, group, readRange({})))
          yield [`/${entry}`, weight];
      },
      weightOf: (key) => table.get(group + (key as string).slice(1)) as number | undefined,
    };
  }

  #change<R>(set: string, change: (table: RankedTable, group: string) => R): R {
    return this.entries.backing.write((table) => {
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

function* pairsOf(table: RankedTable, group: string, request: RankRequest): Generator<Pair> {
  const after =
    request.after && ([group + (request.after[0] as string), request.after[1]] as RankedRow);
  for (const [key, weight] of rankedRows(table, { ...request, group, after }))
    yield [(key as string).slice(group.length), weight];
}
