import fs from 'node:fs';
import { dirname } from 'node:path';
import { StorageError } from '../../errors.js';
import { MemoryFile } from '../memory-file.js';
import type { Part, VfsFile, Volume } from '../volume.js';
import { attempt, exists } from './attempt.js';
import { DiskFile, syncFolder } from './disk-file.js';
import { clock } from './lock-state.js';
import { WalFile } from './wal-file.js';

/** The files of a database on disk, for one turn at its lock. */
export class FileVolume implements Volume {
  readonly main: DiskFile;
  #wal: VfsFile | undefined;
  #walCheckedAt: number | undefined;
  #sealed = false;
  /** Another program has changed the files, so they must be opened afresh. */
  isDisturbed = false;

  /** `checkLock` throws if the lock has been lost. */
  constructor(
    private readonly path: string,
    readonly readOnly: boolean,
    private readonly checkLock: () => void,
  ) {
    this.main = new DiskFile(fs.openSync(path, readOnly ? 'r' : 'r+'), this.#beforeChange);
  }

  open(part: Part): VfsFile {
    if (part === '') return this.main;
    const path = this.path + part;
    if (this.readOnly) {
      return this.exists(part)
        ? new DiskFile(fs.openSync(path, 'r'), this.#beforeChange)
        : new MemoryFile();
    }
    const fd = this.#openSideFile(path);
    if (part !== '-wal') return new DiskFile(fd, this.#beforeChange);
    return (this.#wal = new WalFile(new DiskFile(fd, () => this.#beforeWalChange(fd))));
  }

  /** As in SQLite's own VFS, an empty side file counts as none. */
  exists(part: Part): boolean {
    return this.sizeOf(part) > 0;
  }

  sizeOf(part: Part): number {
    return fs.statSync(this.path + part, { throwIfNoEntry: false })?.size ?? 0;
  }

  remove(part: Part): void {
    this.#beforeChange();
    if (part === '-wal') this.#wal = undefined;
    // A journal that came back after a power loss would undo or redo the wrong pages.
    if (attempt(() => fs.unlinkSync(this.path + part), 'ENOENT')) syncFolder(dirname(this.path));
  }

  sync(): void {
    if (this.readOnly) return;
    this.#wal?.sync();
    this.main.sync();
  }

  /** Refuses every change from now on, so that closing SQLite's handle does not checkpoint. */
  seal(): void {
    this.#sealed = true;
  }

  readonly #beforeChange = (): void => {
    if (this.readOnly || this.#sealed) {
      throw Object.assign(new Error('it is not open for writing'), { code: 'EROFS' });
    }
    this.checkLock();
  };

  /** A commit to a deleted WAL would return, and be lost. */
  #beforeWalChange(fd: number): void {
    this.#beforeChange();
    // Once a millisecond: a stat between two writes makes Linux store a new timestamp for each.
    const now = clock();
    if (now === this.#walCheckedAt) return;
    if (fs.fstatSync(fd).nlink > 0) return void (this.#walCheckedAt = now);
    this.isDisturbed = true;
    throw new StorageError(
      'IO',
      `${this.path}-wal was deleted while in use, as a native SQLite in exclusive locking mode does. ` +
        'This call changed nothing. Keep that program away from the file, and try again.',
    );
  }

  /** A new side file holds the same data as the database, so it gets the same mode and owner. */
  #openSideFile(path: string): number {
    if (exists(path)) return fs.openSync(path, 'r+');
    this.#beforeChange();
    const { mode, uid, gid } = fs.fstatSync(this.main.fd);
    const fd = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_CREAT, mode & 0o777);
    try {
      attempt(() => fs.fchmodSync(fd, mode & 0o777), 'EPERM', 'ENOTSUP');
      if (process.getuid?.() === 0) attempt(() => fs.fchownSync(fd, uid, gid), 'EPERM', 'EINVAL');
      syncFolder(dirname(path));
      return fd;
    } catch (error) {
      fs.closeSync(fd);
      throw error;
    }
  }
}
