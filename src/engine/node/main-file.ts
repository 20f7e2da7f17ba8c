import { changeCounterOf, isWalMode, readHeader, setChangeCounter, setWalMode } from '../header.js';
import { NoteWriter } from './backup/change-notes.js';
import { DiskFile } from './disk-file.js';
import type { LockFolder } from './lock/lock-folder.js';
import { isStamp, stampFor, UNSTAMPED } from './wal/wal-stamp.js';

/**
 * The database file itself. Its header says WAL mode only from the first write on, so that a run
 * that only reads changes no byte, and from then on it has a stamp that names its WAL.
 */
export class MainFile extends DiskFile {
  /** Whether SQLite is to see WAL mode, whatever the disk has. */
  showsWalMode = false;
  /** The salt of the WAL, while there is one. */
  salt: number | undefined;
  readonly notes: NoteWriter;
  #header: Uint8Array | undefined;
  #hasNewPages = false;
  #hasNewStamp = false;

  constructor(fd: number, beforeChange: () => void, folder: LockFolder) {
    super(fd, beforeChange);
    this.notes = new NoteWriter(this, folder);
  }

  /** The header as we found it on the disk, or left it. */
  get header(): Uint8Array {
    return (this.#header ??= this.#readHeader());
  }

  /** Whether another program has changed the header, as copying a file over this one does. */
  isOverwritten(): boolean {
    return Buffer.compare(this.header, this.#readHeader()) !== 0;
  }

  override read(target: Uint8Array, offset: number, length: number, position: number): number {
    const got = super.read(target, offset, length, position);
    if (position === 0 && this.showsWalMode) setWalMode(target.subarray(offset, offset + got));
    return got;
  }

  override write(source: Uint8Array, offset: number, length: number, position: number): void {
    this.#hasNewPages = true;
    this.#write(source.subarray(offset, offset + length), position);
  }

  override truncate(size: number): void {
    this.notes.beforeChange(size, 0);
    super.truncate(size);
  }

  override close(): void {
    this.notes.publish();
    super.close();
  }

  /** A checkpoint ends with this, so its stamp costs no sync of its own. */
  override sync(): void {
    if (this.#hasNewPages && this.salt !== undefined) this.#stamp(stampFor(this.salt));
    super.sync();
    this.#hasNewPages = this.#hasNewStamp = false;
  }

  /** The file has all that came before the WAL with this salt. */
  startWal(salt: number): void {
    this.#stamp(stampFor(salt - 1));
    this.salt = salt;
    this.#hasNewPages = false;
  }

  /** A WAL that outlasted a power loss without its stamp would be taken for another file's. */
  syncStamp(): void {
    if (this.#hasNewStamp) super.sync();
    this.#hasNewStamp = false;
  }

  /** The file is whole without a WAL. */
  removeStamp(): void {
    const header = this.header.slice();
    const counter = changeCounterOf(header);
    if (!isStamp(counter)) return;
    setChangeCounter(header, counter! & UNSTAMPED);
    this.#write(header, 0);
  }

  #stamp(stamp: number): void {
    const header = this.header.slice();
    if (changeCounterOf(header) === stamp && isWalMode(header)) return;
    setChangeCounter(header, stamp);
    setWalMode(header);
    this.#hasNewStamp = true;
    this.#write(header, 0);
  }

  #write(bytes: Uint8Array, position: number): void {
    const length = position === 0 ? this.header.length : 0;
    this.notes.beforeChange(position, bytes.length);
    try {
      super.write(bytes, 0, bytes.length, position);
      if (position === 0) this.#header = length > 0 ? bytes.slice(0, length) : undefined;
    } catch (error) {
      // Part of it may have been written.
      if (position === 0) this.#header = undefined;
      throw error;
    }
  }

  #readHeader(): Uint8Array {
    return readHeader({ read: (...args) => super.read(...args) });
  }
}
