import { cellSize, type Cell } from '../../model/cell.js';

const BATCH_BYTES = 256 * 1024;

/** Encoded rows whose number and size are known. */
export interface Rows extends Iterable<Cell[]> {
  readonly count: number;
  readonly bytes: number;
}

/** Fills a collection with many writes, so use it in a transaction, or on one that no one else can see yet. */
export function fillInBatches(target: { fill(rows: Rows): void }, rows: Iterable<Cell[]>): void {
  let batch: Cell[][] = [];
  let bytes = 0;
  const write = () => {
    target.fill(Object.assign(batch, { count: batch.length, bytes }));
    batch = [];
    bytes = 0;
  };
  for (const row of rows) {
    batch.push(row);
    for (const cell of row) bytes += cellSize(cell);
    if (bytes > BATCH_BYTES) write();
  }
  write();
}
