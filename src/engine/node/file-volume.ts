import { dirname } from 'node:path';
import { fs } from '../../support/node/fs.js';
import { warnOnce } from '../../support/warn.js';
import { changeCounterOf, isWalMode } from '../header.js';
import { MemoryFile } from '../memory-file.js';
import { systemCode } from '../../support/system-error.js';
import type { Part, VfsFile, Volume } from '../volume.js';
import { attempt, exists } from './attempt.js';
import { DiskFile, syncFolder } from './disk-file.js';
import { FileWatch } from './file-watch.js';
import type { FileLock } from './lock/file-lock.js';
import { MainFile } from './main-file.js';
import { shareLike } from './permissions.js';
import { ReadAhead } from './read-ahead.js';
import { WalFile } from './wal/wal-file.js';
import { findWal, setWalAside, stampFor } from './wal/wal-stamp.js';

/** More than the copying of a folder puts between two small files. */
const LATER_MS = 20;

/** The files of a database on disk, for one turn at its lock. */
export class FileVolume implements Volume {
  readonly main: MainFile;
  readonly watch: FileWatch;
  #wal: VfsFile | undefined;
  #ignoresWal = false;
  #sealed = false;

  constructor(
    private readonly path: string,
    readonly readOnly: boolean,
    private readonly lock: FileLock,
  ) {
    this.main = new MainFile(
      fs.openSync(path, readOnly ? 'r' : 'r+'),
      this.#beforeChange,
      lock.folder,
    );
    this.watch = new FileWatch(path, this.main, () => {
      this.#share(`${path}-wal`);
      lock.folder.share();
    });
  }

  /** The WAL that SQLite has open, whatever has become of its name. */
  get wal(): VfsFile | undefined {
    return this.#wal;
  }

  /** Makes sure that SQLite finds no WAL but this file's own. Call it before SQLite opens the file. */
  checkWal(): void {
    const { path, main } = this;
    const wal = findWal(path, main.header, this.lock.folder);
    if (!wal?.isForeign) {
      main.salt = wal?.salt;
    } else if (this.readOnly) {
      this.#ignoresWal = true;
      warnOnce(`${path}-wal has writes to a database that was replaced, and is ignored.`);
    } else {
      this.#share(`${path}-wal`);
      setWalAside(path, 'was replaced, as by a backup');
      syncFolder(dirname(path));
    }
    main.showsWalMode = !this.readOnly && this.exists('-wal');
  }

  /** A copy of the file itself, put back, cannot be told from it. Only its time hints at that. */
  warnIfPutBack(): void {
    const { path, main } = this;
    if (main.salt === undefined || changeCounterOf(main.header) !== stampFor(main.salt - 1)) return;
    if (fs.fstatSync(main.fd).ctimeMs < fs.statSync(`${path}-wal`).ctimeMs + LATER_MS) return;
    warnOnce(
      `${path} was touched after its program stopped, and the writes in ${path}-wal have been applied to it. ` +
        'If you meant to go back to a backup, end the program, delete any -wal file, and copy the backup again.',
    );
  }

  open(part: Part): VfsFile {
    if (part === '') return new ReadAhead(this.main);
    const path = this.path + part;
    if (this.readOnly) {
      const file = this.exists(part)
        ? new DiskFile(fs.openSync(path, 'r'), this.#beforeChange)
        : new MemoryFile();
      if (part === '-wal') this.#wal = file;
      return file;
    }
    const fd = this.#openSideFile(path);
    if (part !== '-wal') return new DiskFile(fd, this.#beforeChange);
    const file = new DiskFile(fd, () => {
      this.#beforeChange();
      this.watch.beforeCommit(fd);
      // That made system calls, in which we may have been paused and displaced.
      this.lock.check();
    });
    return (this.#wal = new WalFile(new ReadAhead(file), this.main, (salt) => {
      this.watch.beforeCommit(fd);
      if (!isWalMode(this.main.header)) syncFolder(dirname(path));
      this.main.startWal(salt);
      this.lock.folder.tie(salt);
    }));
  }

  /** As in SQLite's own VFS, an empty side file counts as none. */
  exists(part: Part): boolean {
    return this.sizeOf(part) > 0;
  }

  sizeOf(part: Part): number {
    if (part === '-wal' && this.#ignoresWal) return 0;
    return fs.statSync(this.path + part, { throwIfNoEntry: false })?.size ?? 0;
  }

  remove(part: Part): void {
    this.#beforeChange();
    const hasPages = part !== '-wal' || isWalMode(this.main.header);
    if (part === '-wal') {
      this.#wal = this.main.salt = undefined;
      this.main.showsWalMode = false;
      // On Windows, no one could make a new one until all who have this one open had closed it.
      if (this.lock.isShared()) return this.#empty(`${this.path}-wal`);
    }
    // A journal that came back after a power loss would undo or redo the wrong pages.
    try {
      if (attempt(() => fs.unlinkSync(this.path + part), 'ENOENT') && hasPages)
        syncFolder(dirname(this.path));
    } catch (error) {
      // In a folder such as /tmp, only its owner may remove it.
      if (systemCode(error) !== 'EPERM') throw error;
      this.#empty(this.path + part);
    }
  }

  /** Any SQLite that finds a WAL, however short, takes the file to be in WAL mode. Nothing is synced before a write. */
  startEmptyWal(): void {
    const file = new DiskFile(this.#openSideFile(`${this.path}-wal`, false));
    try {
      file.write(new Uint8Array(1), 0, 1, 0);
    } catch (error) {
      this.remove('-wal');
      throw error;
    } finally {
      file.close();
    }
  }

  sync(): void {
    if (this.readOnly) return;
    this.watch.checkNow();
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
    this.lock.check();
  };

  #empty(path: string): void {
    if (!exists(path)) return;
    const file = new DiskFile(fs.openSync(path, 'r+'));
    try {
      file.truncate(0);
      if (isWalMode(this.main.header)) file.sync();
    } finally {
      file.close();
    }
  }

  #openSideFile(path: string, isLasting = true): number {
    const isNew = !exists(path);
    if (isNew) this.#beforeChange();
    const fd = fs.openSync(path, fs.constants.O_RDWR | fs.constants.O_CREAT, 0o600);
    try {
      this.#share(path);
      if (isNew && isLasting) syncFolder(dirname(path));
      return fd;
    } catch (error) {
      fs.closeSync(fd);
      throw error;
    }
  }

  #share(path: string): void {
    const database = fs.fstatSync(this.main.fd);
    const found = fs.statSync(path, { throwIfNoEntry: false });
    const isAlike = (['mode', 'uid', 'gid'] as const).every(
      (key) => found?.[key] === database[key],
    );
    if (!isAlike) shareLike(path, database, database.mode & 0o777);
  }
}
