import type { VfsFile } from '../volume.js';

const MOST_BYTES = 128 * 1024;
/** The pages of a table that was filled in order are this near to each other, but not in sequence. */
const NEAR = 16 * 1024;

/** Joins the reads of pages that lie together, as in a scan, a checkpoint or the recovery of a WAL. A system call costs more than their bytes. */
export class ReadAhead implements VfsFile {
  #buffer: Uint8Array | undefined;
  /** The part of the file that the buffer has. */
  #start = 0;
  #end = 0;
  /** Where the present run of nearby reads began, and how far it has got. */
  #runStart = 0;
  #runEnd = 0;

  constructor(private readonly file: VfsFile) {}

  read(target: Uint8Array, offset: number, length: number, position: number): number {
    const end = position + length;
    if (Math.abs(position - this.#runEnd) > NEAR) this.#runStart = this.#runEnd = position;
    const soFar = this.#runEnd - this.#runStart;
    this.#runEnd = Math.max(this.#runEnd, end);

    if (position < this.#start || end > this.#end) {
      // A short run may be chance, and the header, which others change too, is never in a long one.
      if (
        soFar <= NEAR ||
        end < this.#runEnd ||
        length > Math.min(soFar, MOST_BYTES) ||
        position <= NEAR
      )
        return this.file.read(target, offset, length, position);
      this.#buffer ??= new Uint8Array(MOST_BYTES);
      this.#start = this.#end = position;
      this.#end += this.file.read(this.#buffer, 0, Math.min(soFar, MOST_BYTES), position);
    }
    const from = position - this.#start;
    const bytes = this.#buffer!.subarray(from, from + Math.min(length, this.#end - position));
    target.set(bytes, offset);
    return bytes.length;
  }

  write(source: Uint8Array, offset: number, length: number, position: number): void {
    this.#forget();
    this.file.write(source, offset, length, position);
  }

  truncate(size: number): void {
    this.#forget();
    this.file.truncate(size);
  }

  sync(): void {
    this.file.sync();
  }

  size(): number {
    return this.file.size();
  }

  close(): void {
    this.file.close();
  }

  /** The run ends too, since reads between writes would fill the buffer for nothing. */
  #forget(): void {
    this.#start = this.#end = 0;
    this.#runStart = this.#runEnd;
  }
}
