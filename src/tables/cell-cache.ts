import { cellSize, type Cell, type KeyCell } from '../cell.js';

const MAX_ENTRIES = 4096;
const MAX_BYTES = 2 * 1024 * 1024;

/**
 * The values of the keys read last. When the newer of two Maps is full it replaces the older, which
 * keeps what is in use at less cost than an exact LRU order.
 */
export class CellCache {
  #newer = new Map<KeyCell, Cell>();
  #older = new Map<KeyCell, Cell>();
  #bytes = 0;

  get(key: KeyCell): Cell | undefined {
    const newer = this.#newer.get(key);
    if (newer !== undefined) return newer;
    const older = this.#older.get(key);
    if (older !== undefined) this.set(key, older);
    return older;
  }

  set(key: KeyCell, value: Cell): void {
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

  delete(key: KeyCell): void {
    this.#newer.delete(key);
    this.#older.delete(key);
  }
}
