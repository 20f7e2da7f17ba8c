import { fs } from '../../../support/node/fs.js';
import { emptyDatabase, isWalMode } from '../../header.js';
import * as rc from '../../result-codes.js';
import { sqliteError } from '../../sqlite-error.js';
import type { Sqlite } from '../../sqlite.js';
import type { FileVolume } from '../file-volume.js';
import type { Deadline } from './deadline.js';
import { GUARDED, WAS_ROLLBACK } from './guard-marks.js';
import type { LockFolder } from './lock-folder.js';
import { findNativeUser } from './native-locks.js';

/**
 * Keeps native SQLite programs, whose locks we cannot take part in, from harming the file. While
 * it is in WAL mode, or has a WAL, and `-shm` is a folder, they can read it but not write it. Use under the lock.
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
  waitForNatives(deadline: Deadline): boolean {
    if (this.folder.has(GUARDED)) return false;
    for (let waited = false; ; waited = true) {
      const journal = `${this.path}-journal`;
      const user = findNativeUser(this.path, journal);
      if (user) {
        deadline.wait(user, 1, 'Close it there, or end its transaction.');
      } else if (user === undefined && fs.statSync(journal, { throwIfNoEntry: false })?.size) {
        const remedy = `If none is running, open the file once with sqlite3 to settle ${journal}.`;
        deadline.wait('another SQLite program', 5, remedy);
      } else {
        return waited;
      }
    }
  }

  /** Returns false if the file must be opened again: it has a WAL now, or a native program got in first. */
  raise(volume: FileVolume, deadline: Deadline): boolean {
    const { main } = volume;
    if (!main.showsWalMode && !isWalMode(main.header)) {
      this.folder.unmark(GUARDED);
      this.folder.mark(WAS_ROLLBACK);
      if (main.header.length > 0) {
        volume.startEmptyWal();
      } else {
        const page = emptyDatabase();
        main.write(page, 0, page.length, 0);
        main.sync();
      }
      return false;
    }
    if (this.folder.has(GUARDED)) return true;
    if (this.waitForNatives(deadline)) return false;
    // Under an exclusive lock, SQLite blanks a journal that it has rolled back, and leaves it.
    volume.remove('-journal');
    this.folder.mark(GUARDED);
    return true;
  }

  /** Moves the WAL into the file and gives that its old mode back. */
  lower(sqlite: Sqlite, { main }: FileVolume): void {
    const restores = this.folder.has(WAS_ROLLBACK) && isWalMode(main.header);
    sqlite.run(`PRAGMA wal_checkpoint${restores ? '' : '(TRUNCATE)'}`);
    this.folder.unmark(GUARDED);
    if (restores) this.#setMode(sqlite, 'off');
    main.removeStamp();
    this.forget();
  }

  /** There is no WAL any more. */
  forget(): void {
    this.folder.unmark(GUARDED);
    this.folder.unmark(WAS_ROLLBACK);
    this.folder.tie(undefined);
  }

  #setMode(sqlite: Sqlite, mode: string): void {
    const [[got]] = sqlite.rows(`PRAGMA journal_mode = ${mode}`);
    if (got !== mode) throw sqliteError(this.path, rc.IOERR, `journal mode ${mode} was refused`);
  }
}
