import fs from 'node:fs';
import { Spool } from '../../library.js';
import { counted, type Progress } from '../progress.js';

const CHUNK_SIZE = 64 * 1024;

/** Bytes that can be read more than once, so that a reader can look ahead in flat memory. */
export type Input = () => Generator<Buffer>;

function* chunksOf(path: string): Generator<Buffer> {
  const file = fs.openSync(path, 'r');
  try {
    for (let position = 0; ;) {
      const chunk = Buffer.allocUnsafe(CHUNK_SIZE);
      const size = fs.readSync(file, chunk, 0, CHUNK_SIZE, position);
      if (size === 0) return;
      position += size;
      yield chunk.subarray(0, size);
    }
  } finally {
    fs.closeSync(file);
  }
}

export function isFile(source: string): boolean {
  if (source === '-') return false;
  const stats = fs.statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new Error('it does not exist');
  if (stats.isDirectory()) throw new Error('it is a folder');
  return stats.isFile();
}

export async function openInput(source: string, progress: Progress): Promise<Input> {
  if (isFile(source)) return () => chunksOf(source);
  const kept = new Spool();
  for await (const chunk of source === '-' ? process.stdin : fs.createReadStream(source)) {
    kept.push([chunk as Buffer]);
    progress.show(() => `Received ${counted(Math.round(kept.bytes / 1e6), 'megabyte')}`);
  }
  return function* () {
    for (const [chunk] of kept) yield Buffer.from(chunk as Uint8Array);
  };
}

/** The first `size` bytes, or all if there are fewer. */
export function headOf(input: Input, size: number): Buffer {
  const chunks: Buffer[] = [];
  let length = 0;
  for (const chunk of input()) {
    chunks.push(chunk);
    if ((length += chunk.length) >= size) break;
  }
  return Buffer.concat(chunks).subarray(0, size);
}
