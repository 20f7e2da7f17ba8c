import type { VfsFile } from './volume.js';

export const CHUNK_SIZE = 64 * 1024;

/** A file in chunks on the JavaScript heap, so that it is not bound by the 2 GB of wasm memory. */
export class MemoryFile implements VfsFile {
  protected chunks: (Uint8Array | undefined)[] = [];
  protected length = 0;

  read(target: Uint8Array, offset: number, length: number, position: number): number {
    const available = Math.max(0, Math.min(length, this.length - position));
    eachChunk(position, available, (index, start, size, done) => {
      const chunk = this.chunks[index];
      if (chunk) target.set(chunk.subarray(start, start + size), offset + done);
      else target.fill(0, offset + done, offset + done + size);
    });
    return available;
  }

  write(source: Uint8Array, offset: number, length: number, position: number): void {
    eachChunk(position, length, (index, start, size, done) => {
      this.writable(index).set(source.subarray(offset + done, offset + done + size), start);
    });
    this.length = Math.max(this.length, position + length);
  }

  truncate(size: number): void {
    if (size >= this.length) return;
    this.chunks.length = Math.ceil(size / CHUNK_SIZE);
    if (size % CHUNK_SIZE > 0) this.writable(this.chunks.length - 1).fill(0, size % CHUNK_SIZE);
    this.length = size;
  }

  size(): number {
    return this.length;
  }

  sync(): void {}

  close(): void {}

  toBytes(): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(this.length);
    this.read(bytes, 0, bytes.length, 0);
    return bytes;
  }

  /** The chunk that is about to be changed. */
  protected writable(index: number): Uint8Array {
    return (this.chunks[index] ??= new Uint8Array(CHUNK_SIZE));
  }
}

function eachChunk(
  position: number,
  length: number,
  visit: (index: number, start: number, size: number, done: number) => void,
): void {
  for (let done = 0; done < length;) {
    const start = (position + done) % CHUNK_SIZE;
    const size = Math.min(length - done, CHUNK_SIZE - start);
    visit(Math.floor((position + done) / CHUNK_SIZE), start, size, done);
    done += size;
  }
}
