import type { VfsFile } from './volume.js';

const CHUNK_SIZE = 64 * 1024;

/** A file in chunks on the JavaScript heap, so that it is not bound by the 2 GB of wasm memory. */
export class MemoryFile implements VfsFile {
  private chunks: (Uint8Array | undefined)[] = [];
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
    this.#put(source.subarray(offset, offset + length), position, false);
  }

  truncate(size: number): void {
    if (size >= this.length) return;
    this.chunks.length = Math.ceil(size / CHUNK_SIZE);
    if (size % CHUNK_SIZE > 0) this.chunks[this.chunks.length - 1]?.fill(0, size % CHUNK_SIZE);
    this.length = size;
  }

  size(): number {
    return this.length;
  }

  sync(): void {}

  close(): void {}

  /** A copy of part of the file, with zeros beyond its end. */
  slice(position: number, length: number): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(length);
    this.read(bytes, 0, length, position);
    return bytes;
  }

  /** Like `write`, but may keep `bytes` instead of copying them. */
  protected adopt(bytes: Uint8Array, position: number): void {
    this.#put(bytes, position, true);
  }

  #put(bytes: Uint8Array, position: number, mayKeep: boolean): void {
    eachChunk(position, bytes.length, (index, start, size, done) => {
      const part = bytes.subarray(done, done + size);
      if (mayKeep && size === CHUNK_SIZE) this.chunks[index] = part;
      else (this.chunks[index] ??= new Uint8Array(CHUNK_SIZE)).set(part, start);
    });
    this.length = Math.max(this.length, position + bytes.length);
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
