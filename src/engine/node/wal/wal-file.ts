import type { VfsFile } from '../../volume.js';
import type { MainFile } from '../main-file.js';
import { COMMIT_FIELD_AT, FRAME_HEADER_SIZE, saltIn } from './wal-format.js';

const BUFFER_SIZE = 128 * 1024;

/**
 * Joins the frames of a commit into one write; SQLite would make two for each page. The last
 * frame of a commit always goes out before its write returns, so SQLite learns of any failure.
 */
export class WalFile implements VfsFile {
  readonly #file: VfsFile;
  readonly #buffer = new Uint8Array(BUFFER_SIZE);
  #start = 0;
  #pending = 0;
  #endsCommit = false;
  #lastReadAt = -1;

  /** `onStart` is told the salt before the WAL starts, or starts over. */
  constructor(
    file: VfsFile,
    private readonly main: MainFile,
    private readonly onStart: (salt: number) => void,
  ) {
    this.#file = file;
  }

  write(source: Uint8Array, offset: number, length: number, position: number): void {
    if (position === 0) this.onStart(saltIn(source.subarray(offset)));
    if (position !== this.#start + this.#pending || this.#pending + length > BUFFER_SIZE) {
      this.#flush();
      this.#start = position;
    }
    this.#buffer.set(source.subarray(offset, offset + length), this.#pending);
    this.#pending += length;

    const isHeader = length === FRAME_HEADER_SIZE;
    // To mend checksums at a commit, SQLite reads each frame and rewrites its header alone.
    const isRewrite = isHeader && position === this.#lastReadAt;
    const isLastPage = !isHeader && this.#endsCommit;
    const field = offset + COMMIT_FIELD_AT;
    this.#endsCommit =
      isHeader && (source[field] | source[field + 1] | source[field + 2] | source[field + 3]) !== 0;
    this.#lastReadAt = -1;
    if (isRewrite || isLastPage) this.#flush();
  }

  read(target: Uint8Array, offset: number, length: number, position: number): number {
    this.#flush();
    this.#lastReadAt = position;
    return this.#file.read(target, offset, length, position);
  }

  truncate(size: number): void {
    this.#flush();
    this.#file.truncate(size);
  }

  sync(): void {
    this.#flush();
    this.main.syncStamp();
    this.#file.sync();
  }

  size(): number {
    this.#flush();
    return this.#file.size();
  }

  /** Whatever is pending belongs to no commit. */
  close(): void {
    this.#file.close();
  }

  #flush(): void {
    const length = this.#pending;
    this.#pending = 0;
    if (length > 0) this.#file.write(this.#buffer, 0, length, this.#start);
  }
}
