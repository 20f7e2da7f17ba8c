import fs from 'node:fs';
import { isWalMode, readHeader } from '../header.js';
import type { Sqlite } from '../sqlite.js';
import { sqliteError } from '../storage-error.js';
import * as rc from '../result-codes.js';
import type { FileVolume } from './file-volume.js';
import type { LockFolder } from './lock-folder.js';
import { findNativeUser } from './native-locks.js';
import type { Patience } from './patience.js';

/** In the lock folder: no native SQLite has been able to write since we last looked. */
const GUARDED = 'guarded';
/** In the lock folder: the file was in rollback-journal mode before we came. */
const WAS_ROLLBACK = 'was-rollback';

/**
 * Keeps native SQLite programs, whose locks we cannot take part in, from harming the file. While
 * it is in WAL mode and `-shm` is a folder, they can read it but not write it. Use under the lock.
 */
export class NativeGuard {
  constructor(
    private readonly path: string,
    private readonly folder: LockFolder,
  ) {}

  /** A file that we make is guarded from its first moment, and is to end in rollback mode. */
  noteNewFile(): void {
    this.folder.mark(WAS_ROLLBACK);
    this.folder.mark(GUARDED);
  }

  /** Waits until no native program is using the file. Returns whether one was. */
  waitForNatives(patience: Patience): boolean {
    if (this.folder.has(GUARDED)) return false;
    for (let waited = false; ; waited = true) {
      const user = findNativeUser(this.path);
      const journal = `${this.path}-journal`;
      if (user) {
        patience.wait(user, 1, 'Close it there, or end its transaction.');
      } else if (user === undefined && fs.statSync(journal, { throwIfNoEntry: false })?.size) {
        const remedy = `If none is running, open the file once with sqlite3 to settle ${journal}.`;
        patience.wait('another SQLite program', 5, remedy);
      } else {
        return waited;
      }
    }
  }

  /** Returns false if a native program got in first, which leaves `sqlite` out of date. */
  raise(sqlite: Sqlite, volume: FileVolume, patience: Patience): boolean {
    if (!isWalMode(readHeader(volume.main))) {
      this.folder.unmark(GUARDED);
      this.folder.mark(WAS_ROLLBACK);
      // Only a few header bytes change, and a native reader would roll a journal of ours back.
      sqlite.run('PRAGMA journal_mode = OFF');
      this.#setMode(sqlite, 'wal');
    }
    if (this.folder.has(GUARDED)) return true;
    if (this.waitForNatives(patience)) return false;
    // Under an exclusive lock, SQLite blanks a journal that it has rolled back, and leaves it.
    volume.remove('-journal');
    this.folder.mark(GUARDED);
    return true;
  }

  /** Moves the WAL into the file and gives that its old mode back. */
  lower(sqlite: Sqlite): void {
    if (this.folder.has(WAS_ROLLBACK)) {
      sqlite.run('PRAGMA wal_checkpoint');
      this.folder.unmark(GUARDED);
      this.#setMode(sqlite, 'off');
      this.folder.unmark(WAS_ROLLBACK);
    } else {
      sqlite.run('PRAGMA wal_checkpoint(TRUNCATE)');
      this.folder.unmark(GUARDED);
    }
  }

  #setMode(sqlite: Sqlite, mode: string): void {
    const [[got]] = sqlite.rows(`PRAGMA journal_mode = ${mode}`);
    if (got !== mode) throw sqliteError(this.path, rc.IOERR, `journal mode ${mode} was refused`);
  }
}
