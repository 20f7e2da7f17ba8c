import type { Sql } from '../../drivers/driver.js';

/** Stepping over this many rows costs about as much as finding one. */
const STRIDE = 64;

/**
 * Turns a position into an id where ids have gaps. It notes every 64th row as it is passed, so that
 * only the first search of a stretch counts its rows. New rows come last, and change nothing here.
 */
export class SparseIndex {
  /** The first row from `ids[i]` on has the position `positions[i]`. */
  readonly #ids = [0];
  readonly #positions = [0];
  /** The ids of rows that were removed and are still counted. */
  #removed: number[] = [];

  constructor(
    private readonly sql: Sql,
    private readonly table: string,
  ) {}

  get isEmpty(): boolean {
    return this.#ids.length === 1;
  }

  removed(id: number): void {
    if (this.#removed.push(id) > this.#ids.length) this.#recount();
  }

  idAt(position: number, size: number): number | undefined {
    const fromEnd = size - 1 - position;
    if (fromEnd < STRIDE) return this.#step('<', Number.MAX_SAFE_INTEGER, fromEnd);
    if (this.#removed.length > 0) this.#recount();
    const [ids, positions] = [this.#ids, this.#positions];
    for (let last = ids.length - 1; positions[last] + STRIDE <= position; last++) {
      const id = this.#step('>=', ids[last], STRIDE);
      if (id === undefined) return undefined;
      ids.push(id);
      positions.push(positions[last] + STRIDE);
    }
    let [low, high] = [0, ids.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (positions[middle] <= position) low = middle;
      else high = middle - 1;
    }
    return this.#step('>=', ids[low], position - positions[low]);
  }

  #step(side: '<' | '>=', from: number, count: number): number | undefined {
    const query = `SELECT id FROM ${this.table} WHERE id ${side} ? ORDER BY id ${side === '<' ? 'DESC' : ''} LIMIT 1 OFFSET ? + 0`;
    return this.sql.value(query, [from, count]) as number | undefined;
  }

  #recount(): void {
    const removed = this.#removed.sort((a, b) => a - b);
    let count = 0;
    this.#ids.forEach((id, i) => {
      while (count < removed.length && removed[count] < id) count++;
      this.#positions[i] -= count;
    });
    this.#removed = [];
  }
}
