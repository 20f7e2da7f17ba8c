import type { Sql } from '../../drivers/driver.js';
import { BLOCKS } from '../names.js';

/** Below every position. The first block starts here. */
export const BEFORE_ALL = -Number.MAX_SAFE_INTEGER;
export const AFTER_ALL = Number.MAX_SAFE_INTEGER;

/** Blocks are cut to this many rows, and cut again at twice as many. */
const BLOCK_ROWS = 64;

export interface CountedList {
  readonly name: string;
  readonly size: number;
  readonly entry: { id: number; schema: string };
  damaged(): Error;
}

/**
 * Turns an index into a position without counting from the start of the list. The positions are
 * divided into blocks, and the number of rows in each is stored. The first and last blocks are
 * counted when loaded instead, so that work at either end of a list seldom writes here.
 */
export class ListBlocks {
  readonly #sql: Sql;
  readonly #list: CountedList;
  readonly #table: string;
  readonly #queries;
  #starts = [BEFORE_ALL];
  #counts = [0];
  /** The index of each block's first row. Only the first `#summed` are up to date. */
  readonly #offsets = [0];
  #summed = 1;

  constructor(sql: Sql, list: CountedList) {
    this.#sql = sql;
    this.#list = list;
    this.#table = `${list.entry.schema}.${BLOCKS}`;
    this.#queries = {
      count: `SELECT count(*) FROM ${list.name} WHERE position >= ? AND position < ?`,
      up: `SELECT position FROM ${list.name} WHERE position >= ? ORDER BY position LIMIT 1 OFFSET ? + 0`,
      down: `SELECT position FROM ${list.name} WHERE position < ? ORDER BY position DESC LIMIT 1 OFFSET ? + 0`,
    };
    const stored = `SELECT start, count FROM ${this.#table} WHERE list = ? ORDER BY start`;
    for (const [start, count] of sql.rows(stored, [list.entry.id]) as number[][]) {
      if (!Number.isSafeInteger(start) || !Number.isSafeInteger(count)) throw list.damaged();
      this.#starts.push(start);
      this.#counts.push(count);
    }
    for (const block of new Set([0, this.#last])) {
      this.#counts[block] = this.#countBetween(this.#starts[block], this.#end(block));
    }
    if (this.#total(0, this.#last) !== list.size) throw list.damaged();
  }

  positionAt(index: number): number {
    const block = this.#blockAt(index);
    const before = index - this.#offsetOf(block);
    const after = this.#counts[block] - 1 - before;
    return before <= after
      ? this.#seek(this.#queries.up, this.#starts[block], before)
      : this.#seek(this.#queries.down, this.#end(block), after);
  }

  indexOf(position: number): number {
    const block = this.#blockOf(position);
    return this.#offsetOf(block) + this.#countBetween(this.#starts[block], position);
  }

  /** `count` rows have been put at positions `first` to `last`, with no older row among them. */
  added(first: number, last: number, count: number): void {
    const [from, to] = [this.#blockOf(first), this.#blockOf(last)];
    if (from === to) this.#setCount(from, this.#counts[from] + count);
    else this.#recut(from, to, this.#total(from, to) + count);
  }

  /** `count` rows at positions `first` to `last` have been deleted. */
  removed(first: number, last: number, count: number): void {
    this.added(first, last, -count);
  }

  /** The rows between two positions have moved, within those bounds. */
  moved(low: number, high: number): void {
    const [from, to] = [this.#blockOf(low), this.#blockOf(high)];
    if (from !== to) this.#recut(from, to, this.#total(from, to));
  }

  /** The list has been rewritten. */
  rebuild(): void {
    this.#recut(0, this.#last, this.#list.size);
  }

  get #last(): number {
    return this.#starts.length - 1;
  }

  #end(block: number): number {
    return this.#starts[block + 1] ?? AFTER_ALL;
  }

  #setCount(block: number, count: number): void {
    const shrank = count < this.#counts[block];
    this.#counts[block] = count;
    this.#summed = Math.min(this.#summed, block + 1);
    if (count >= 2 * BLOCK_ROWS) return this.#recut(block, block, count);
    if (shrank && this.#last > 0) {
      const from = Math.min(block, this.#last - 1);
      const together = this.#total(from, from + 1);
      if (count === 0 || together <= BLOCK_ROWS) return this.#recut(from, from + 1, together);
    }
    if (block > 0 && block < this.#last) this.#store(this.#starts[block], count);
  }

  /** Replaces blocks `from` to `to`, which now hold `total` rows, with evenly filled ones. */
  #recut(from: number, to: number, total: number): void {
    if (total === 0 && from > 0) total = this.#counts[--from];
    else if (total === 0 && to < this.#last) total = this.#counts[++to];
    const starts = [this.#starts[from]];
    const counts: number[] = [];
    for (; total >= 2 * BLOCK_ROWS; total -= BLOCK_ROWS) {
      starts.push(this.#seek(this.#queries.up, starts[starts.length - 1], BLOCK_ROWS));
      counts.push(BLOCK_ROWS);
    }
    counts.push(total);

    const remove = `DELETE FROM ${this.#table} WHERE list = ? AND start >= ? AND start < ?`;
    this.#sql.run(remove, [this.#list.entry.id, starts[0], this.#end(to)]);
    starts.forEach((start, i) => start !== BEFORE_ALL && this.#store(start, counts[i]));
    this.#starts = replaceRange(this.#starts, from, to, starts);
    this.#counts = replaceRange(this.#counts, from, to, counts);
    this.#summed = Math.min(this.#summed, from + 1);
  }

  #store(start: number, count: number): void {
    const store = `INSERT OR REPLACE INTO ${this.#table} VALUES (?, ?, ?)`;
    this.#sql.run(store, [this.#list.entry.id, start, count]);
  }

  #blockOf(position: number): number {
    return lastAtMost(this.#starts, this.#starts.length, position);
  }

  #blockAt(index: number): number {
    if (index < this.#counts[0]) return 0;
    if (index >= this.#offsetOf(this.#last)) return this.#last;
    while (this.#offsets[this.#summed - 1] <= index) {
      this.#sumUpTo(Math.min(this.#summed + 63, this.#last));
    }
    return lastAtMost(this.#offsets, this.#summed, index);
  }

  #offsetOf(block: number): number {
    if (block === this.#last) return this.#list.size - this.#counts[block];
    this.#sumUpTo(block);
    return this.#offsets[block];
  }

  #sumUpTo(block: number): void {
    const offsets = this.#offsets;
    const counts = this.#counts;
    for (let i = this.#summed; i <= block; i++) offsets[i] = offsets[i - 1] + counts[i - 1];
    this.#summed = Math.max(this.#summed, block + 1);
  }

  #total(from: number, to: number): number {
    let total = 0;
    for (let block = from; block <= to; block++) total += this.#counts[block];
    return total;
  }

  #countBetween(low: number, high: number): number {
    return this.#sql.value(this.#queries.count, [low, high]) as number;
  }

  #seek(query: string, from: number, skip: number): number {
    const position = this.#sql.value(query, [from, skip]);
    if (position === undefined) throw this.#list.damaged();
    return position as number;
  }
}

function replaceRange(array: number[], from: number, to: number, items: number[]): number[] {
  // Too many arguments would overflow the stack.
  if (items.length > 1000) return array.slice(0, from).concat(items, array.slice(to + 1));
  array.splice(from, to - from + 1, ...items);
  return array;
}

/** The last of the first `length` ascending numbers that is at most `value`. */
function lastAtMost(numbers: number[], length: number, value: number): number {
  let [low, high] = [0, length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (numbers[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
