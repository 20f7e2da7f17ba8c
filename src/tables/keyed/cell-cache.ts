import { cellSize, type Cell, type KeyCell } from '../../cell.js';

const MAX_ENTRIES = 4096;
const MAX_BYTES = 2 * 1024 * 1024;
/** Once the cache has filled, one miss in this many is kept: a key that is in use soon has its turn. */
const SAMPLE = 8;

/**
 * The values of the keys read last. When the newer of two Maps is full it replaces the older, which
 * keeps what is in use at less cost than an exact LRU order.
 */
export class CellCache {
  #newer = new Map<KeyCell, Cell>();
  #older = new Map<KeyCell, Cell>();
  #bytes = 0;
  #misses = 0;

  get(key: KeyCell): Cell | undefined {
    const newer = this.#newer.get(key);
    if (newer !== undefined) return newer;
    const older = this.#older.get(key);
    if (older !== undefined) this.#keep(key, older);
    return older;
  }

  /** Keeping every miss would slow the reads that never repeat. */
  offer(key: KeyCell, value: Cell): void {
    if (this.#older.size === 0 || ++this.#misses % SAMPLE === 0) this.#keep(key, value);
  }

  delete(key: KeyCell): void {
    this.#newer.delete(key);
    this.#older.delete(key);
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
