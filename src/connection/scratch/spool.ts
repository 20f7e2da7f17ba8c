import { cellSize, type Cell } from '../../model/cell.js';
import { fromBase64, toBase64 } from '../../support/base64.js';
import { hasScratch, SpillArea } from './scratch.js';

const DEFAULT_BUDGET = 8 * 1024 * 1024;
const ROW_OVERHEAD = 32;
/** Reading a spool takes about this much memory. */
const CHUNK_BYTES = 32 * 1024;

/** In a chunk: a plain cell, bytes in base64, or the number of a large cell in the spill area. */
type Packed = Exclude<Cell, Uint8Array> | [string] | [number];

/**
 * A sequence of encoded rows that moves to scratch storage when it outgrows its budget. Bulk
 * writes fill one first, so that all user code has run, or failed, before anything is changed.
 */
export class Spool implements Iterable<Cell[]> {
  count = 0;
  bytes = 0;
  readonly #spillArea = new SpillArea();
  readonly #chunks: number[] = [];
  #rows: Cell[][] = [];
  #spilledBytes = 0;

  constructor(private budget = DEFAULT_BUDGET) {}

  /** Collects `rows`, passes them to `use`, and frees them. */
  static with<R>(rows: Iterable<Cell[]>, use: (spool: Spool) => R): R {
    const spool = new Spool();
    try {
      for (const row of rows) spool.push(row);
      return use(spool);
    } finally {
      spool.dispose();
    }
  }

  push(row: Cell[]): void {
    this.#rows.push(row);
    this.count++;
    this.bytes += rowSize(row);
    if (this.bytes - this.#spilledBytes > Math.max(this.budget, CHUNK_BYTES)) this.spill();
  }

  *[Symbol.iterator](): Generator<Cell[]> {
    for (const id of this.#chunks) {
      for (const row of JSON.parse(this.#spillArea.get(id) as string) as Packed[][]) {
        yield row.some(Array.isArray) ? row.map((cell) => this.#unpack(cell)) : (row as Cell[]);
      }
    }
    yield* this.#rows;
  }

  /** A copy that needs no disposing. */
  inMemory(): Spool {
    const copy = new Spool(Infinity);
    for (const row of this) copy.push(row);
    return copy;
  }

  dispose(): void {
    this.#rows = [];
    this.#spillArea.clear();
  }

  /** Moves what is still in memory to scratch storage. */
  spill(): void {
    if (!hasScratch()) return;
    let chunk: Packed[][] = [];
    let bytes = 0;
    this.#rows.forEach((row, i, rows) => {
      chunk.push(row.map((cell) => this.#pack(cell)));
      bytes += rowSize(row);
      if (bytes <= CHUNK_BYTES && i < rows.length - 1) return;
      this.#chunks.push(this.#spillArea.put(JSON.stringify(chunk)));
      chunk = [];
      bytes = 0;
    });
    this.#rows = [];
    this.#spilledBytes = this.bytes;
    this.budget = 0;
  }

  #pack(cell: Cell): Packed {
    if (cellSize(cell) > CHUNK_BYTES / 4) return [this.#spillArea.put(cell)];
    return typeof cell === 'object' && cell !== null ? [toBase64(cell)] : cell;
  }

  #unpack(cell: Packed): Cell {
    if (!Array.isArray(cell)) return cell;
    return typeof cell[0] === 'string' ? fromBase64(cell[0]) : this.#spillArea.get(cell[0]);
  }
}

function rowSize(row: Cell[]): number {
  let size = ROW_OVERHEAD;
  for (const cell of row) size += cellSize(cell);
  return size;
}
