import { cellSize, type Cell, type KeyCell } from '../../model/cell.js';

const MAX_ENTRIES = 4096;
const MAX_BYTES = 2 * 1024 * 1024;
/** Once the cache has filled, one miss in this many is kept: a key that is in use soon has its turn. */
const SAMPLE = 8;
/** A value of several times this size is kept that much less often, since the collector must copy what is kept. */
const SMALL = 1024;
/** After this many misses in a row, only those that might be kept are looked for at all. */
const COLD = 2 * MAX_ENTRIES;

/**
 * The values of the keys read last. When the newer of two Maps is full it replaces the older, which
 * keeps what is in use at less cost than an exact LRU order.
 */
export class CellCache {
  #newer = new Map<KeyCell, Cell>();
  #older = new Map<KeyCell, Cell>();
  #bytes = 0;
  #misses = 0;
  #missesInARow = 0;

  get(key: KeyCell): Cell | undefined {
    if (++this.#missesInARow > COLD && !this.#keepsNext(1)) return undefined;
    let value = this.#newer.get(key);
    if (value === undefined && (value = this.#older.get(key)) !== undefined) this.#keep(key, value);
    if (value !== undefined) this.#missesInARow = 0;
    return value;
  }

  /** Keeping every miss would slow the reads that never repeat. */
  offer(key: KeyCell, value: Cell): void {
    if (this.#keepsNext(Math.ceil(cellSize(value) / SMALL))) this.#keep(key, value);
    this.#misses++;
  }

  delete(key: KeyCell): void {
    this.#newer.delete(key);
    this.#older.delete(key);
  }

  #keepsNext(weight: number): boolean {
    const sample = this.#missesInARow > COLD ? 4 * SAMPLE : SAMPLE;
    return this.#older.size === 0 || this.#misses % (sample * weight) === 0;
  }

  #keep(key: KeyCell, value: Cell): void {
    const size = cellSize(key) + cellSize(value);
    // A Map would compare bytes by identity.
    if (typeof key === 'object' || size > MAX_BYTES / 64) return;
    if ((this.#bytes += size) > MAX_BYTES || this.#newer.size >= MAX_ENTRIES) {
      this.#older = this.#newer;
      this.#newer = new Map();
      this.#bytes = size;
    }
    this.#newer.set(key, value);
  }
}
