import { dirname, join } from 'node:path';
import { StorageError } from '../../support/errors.js';
import { fs } from '../../support/node/fs.js';
import { createFolders } from '../../support/node/paths.js';
import { systemError } from '../../support/system-error.js';
import type { Hold } from '../draft.js';
import { checkMagic, checkWholePages, isWalMode, readHeader } from '../header.js';
import * as rc from '../result-codes.js';
import { sqliteError } from '../sqlite-error.js';
import { Sqlite } from '../sqlite.js';
import type { DatabaseStorage, Intent } from '../storage.js';
import { exists } from './attempt.js';
import type { DraftFile } from './backup/draft-file.js';
import { copyLive } from './backup/live-copy.js';
import { restoreFile } from './backup/restore-file.js';
import { finalCheckpoint, removeEmptyWal } from './close-file.js';
import { syncFolder } from './disk-file.js';
import { checkFile, checkFileSystem, checkNotMounted, createDatabase } from './file-location.js';
import { FileVolume } from './file-volume.js';
import { goneFrom } from './file-watch.js';
import { Deadline } from './lock/deadline.js';
import { FileLock } from './lock/file-lock.js';
import { hasGone } from './lock/liveness.js';
import { clock, since } from './lock/lock-state.js';
import { NativeGuard } from './lock/native-guard.js';
import { isRunning } from './lock/thread-identity.js';
import type { OpenFile, Turn } from './open-file.js';
import { mayLock } from './permissions.js';
import { emptyWal, LONG_WAL } from './wal/checkpoint.js';

/** The WAL is cut back to this size after a large transaction. */
const WAL_SIZE_LIMIT = 16 * 1024 * 1024;

export function openStorage(path: string, readOnly: boolean): DatabaseStorage {
  try {
    if (!readOnly) createFolders(dirname(path), (made) => syncFolder(dirname(made)));
    return new FileStorage(path, readOnly);
  } catch (error) {
    throw systemError(path, error);
  }
}

/** A database file that is shared with other processes by taking turns. */
class FileStorage implements OpenFile {
  readonly lock: FileLock;
  readonly guard: NativeGuard;
  identity: string | undefined;
  #readOnly: boolean;
  #checkedAt = 0;
  turn: Turn | undefined;
  #hasOpened = false;
  #hasWritten = false;
  #closed = false;

  constructor(
    readonly location: string,
    readOnly: boolean,
  ) {
    if (readOnly || exists(location)) this.identity = checkFile(location);
    checkFileSystem(location);
    if (!readOnly && this.identity !== undefined) this.#checkWritable();
    this.#readOnly = readOnly;
    this.lock = new FileLock(location);
    this.guard = new NativeGuard(location, this.lock.folder);
  }

  get owner(): string {
    return this.lock.folder.id;
  }

  isAlive(owner: string): boolean {
    const { folder } = this.lock;
    if (owner === folder.id) return true;
    // One who came through a connection of the app's own has no entry in the lock folder.
    if (owner.endsWith('-borrowed')) return isRunning(owner) ?? true;
    try {
      return !hasGone(folder, owner);
    } catch (error) {
      throw systemError(this.location, error);
    }
  }

  isReplaced(): boolean {
    const stats = fs.statSync(this.location, { bigint: true, throwIfNoEntry: false });
    return !stats || `${stats.dev}:${stats.ino}` !== this.identity;
  }

  enter(busyTimeout: number, inspect: (sqlite: Sqlite) => void, intent: Intent): Sqlite {
    const now = clock();
    const held = this.lock.resume(now);
    const turn = this.turn && this.#serves(this.turn, intent) ? this.turn : undefined;
    const isGuarded = held && turn && turn.fingerprint === undefined;
    if (isGuarded && now === this.#checkedAt) return turn.sqlite;
    try {
      if (isGuarded) {
        turn.volume.watch.checkContents();
        this.#checkedAt = now;
        return turn.sqlite;
      }
      if (turn && (held || !turn.isLocked) && turn.fingerprint === this.#fingerprint(turn.volume)) {
        return turn.sqlite;
      }
      return this.#startTurn(new Deadline(this.location, busyTimeout), held, inspect, intent);
    } catch (error) {
      this.endTurn();
      this.lock.abandon();
      throw systemError(this.location, error);
    }
  }

  isUnchanged(): boolean {
    const now = clock();
    if (now !== this.#checkedAt || !this.turn) return false;
    return this.turn.fingerprint === undefined && this.lock.isKept(now);
  }

  leave(): void {
    this.turn?.volume.main.notes.publish();
    this.lock.pause();
    // We close at exit, and the app's own exit listeners may still make calls after that.
    if (this.#closed) this.close(0);
  }

  allowWrites(): void {
    if (!this.#readOnly) return;
    this.#checkWritable();
    this.endTurn();
    if (this.lock.resume()) this.lock.release();
    this.#readOnly = false;
  }

  copyTo(draft: DraftFile, hold: Hold, busyTimeout: number): Promise<void> {
    return copyLive(this.location, this.lock.folder, draft, (body) =>
      hold(() => {
        const { sqlite, volume, isLocked } = this.turn!;
        this.guard.waitForNatives(new Deadline(this.location, busyTimeout));
        const isReplaced = this.isReplaced();
        if (!volume.readOnly && !isReplaced && volume.sizeOf('-wal') > LONG_WAL) emptyWal(sqlite);
        volume.main.notes.publish();
        return body({ sqlite, volume, isLocked, isReplaced });
      }),
    );
  }

  restore(draft: DraftFile, hold: Hold, busyTimeout: number, copy: () => void): void {
    restoreFile(this, draft, hold, busyTimeout, copy);
  }

  flush(): void {
    try {
      this.turn!.volume.sync();
    } catch (error) {
      throw systemError(this.location, error);
    }
  }

  close(busyTimeout: number): void {
    this.#closed = false;
    try {
      try {
        if (this.#hasWritten) finalCheckpoint(this, busyTimeout);
      } finally {
        this.#closed = true;
        this.endTurn();
        removeEmptyWal(this);
        this.lock.close();
      }
    } catch (error) {
      // Whoever keeps us from tidying up will find all our commits in the WAL.
      if (error instanceof StorageError && error.code === 'LOCKED') return;
      throw systemError(this.location, error);
    }
  }

  endTurn(): void {
    this.turn?.volume.seal();
    this.turn?.sqlite.close();
    this.turn = undefined;
  }

  /** A turn that only reads, for want of room, is for no other call. */
  #serves({ volume }: Turn, intent: Intent): boolean {
    return !volume.watch.isDisturbed && (intent === 'read' || volume.readOnly === this.#readOnly);
  }

  #checkWritable(): void {
    try {
      for (const path of [this.location, dirname(this.location)])
        fs.accessSync(path, fs.constants.W_OK);
    } catch (error) {
      throw systemError(this.location, error);
    }
    checkNotMounted(this.location);
  }

  #startTurn(
    deadline: Deadline,
    held: boolean,
    inspect: (sqlite: Sqlite) => void,
    intent: Intent,
  ): Sqlite {
    this.endTurn();
    if (this.identity !== undefined) this.#checkSameFile();
    // Reading must go on where the disk has no room for a lock or a WAL.
    const isExcused = (error: unknown) => {
      const { code } = systemError(this.location, error);
      if (this.#readOnly) return code === 'READ_ONLY' || code === 'FULL';
      return code === 'FULL' && intent !== 'write' && this.identity !== undefined;
    };
    const isLocked = held || this.#acquire(deadline, isExcused);
    const started = clock();
    this.identity ??= this.#create();
    for (let readOnly = this.#readOnly || !isLocked; ; this.endTurn()) {
      try {
        // Before opening the file: closing it would drop the locks of a native SQLite in this process.
        this.guard.waitForNatives(deadline);
        const turn = this.#open(readOnly, isLocked);
        inspect(turn.sqlite);
        if (readOnly) {
          const guarded = isLocked && isWalMode(turn.volume.main.header);
          if (!guarded) turn.fingerprint = this.#fingerprint(turn.volume);
        } else {
          this.#hasWritten = true;
          if (!this.guard.raise(turn.volume, deadline)) continue;
          // What a crash left goes into the file now, or a copy from before this run would fit its log.
          const isRecovery =
            !this.#hasOpened && turn.volume.main.salt !== undefined && !this.lock.isShared();
          if (isRecovery) turn.volume.warnIfPutBack();
          if (isRecovery || turn.volume.sizeOf('-wal') > LONG_WAL) emptyWal(turn.sqlite);
          this.#hasOpened = true;
        }
        if (isLocked) this.lock.startTurn(since(started));
        return turn.sqlite;
      } catch (error) {
        if (readOnly || !isExcused(error)) throw error;
        readOnly = true;
      }
    }
  }

  #create(): string {
    if (!exists(this.location)) {
      this.guard.noteNewFile();
      createDatabase(this.location, join(this.lock.folder.path, 'draft'));
    }
    return checkFile(this.location);
  }

  #checkSameFile(): void {
    const isThere = exists(this.location);
    if (!isThere || checkFile(this.location) !== this.identity)
      throw goneFrom(this.location, isThere);
  }

  /** Returns false if we are to read without the lock, which is safe while there is no writer. */
  #acquire(deadline: Deadline, isExcused: (error: unknown) => boolean): boolean {
    try {
      if (!this.#readOnly || mayLock(this.location)) {
        this.lock.acquire(deadline, !this.#readOnly);
        return true;
      }
    } catch (error) {
      if (!isExcused(error)) throw error;
    }
    const remedy =
      'To read beside a writer, this process must be able to write the file and its folder.';
    while (this.lock.hasOthers('writer')) deadline.wait('a writer', 5, remedy);
    return false;
  }

  #open(readOnly: boolean, isLocked: boolean): Turn {
    const { location } = this;
    const volume = new FileVolume(location, readOnly, this.lock);
    try {
      const { header } = volume.main;
      checkMagic(location, header);
      if (header.length === 0 && volume.exists('-wal')) {
        throw sqliteError(location, rc.CORRUPT, 'it is empty, yet has a -wal file');
      }
      volume.checkWal();
      // Recovery from either journal mends a last page that a crash cut short.
      if (volume.main.salt === undefined && !volume.exists('-journal')) {
        checkWholePages(location, header, volume.main.size());
      }
    } catch (error) {
      volume.main.close();
      throw error;
    }
    const sqlite = new Sqlite(location, volume);
    this.turn = { sqlite, volume, isLocked };
    // This makes SQLite keep the WAL index in its heap, so that it needs no `-shm` file.
    sqlite.run('PRAGMA locking_mode = EXCLUSIVE');
    sqlite.run(`PRAGMA journal_size_limit = ${WAL_SIZE_LIMIT}`);
    return this.turn;
  }

  /** Changes when anyone writes: a rollback-mode commit alters the header, a WAL one the WAL. */
  #fingerprint(volume: FileVolume): string {
    const header = readHeader(volume.main);
    const stamps = (isWalMode(header) ? ['', '-wal', '-shm'] : []).map((part) => {
      const stats = fs.statSync(this.location + part, { throwIfNoEntry: false });
      return `${stats?.mtimeMs}/${stats?.size}`;
    });
    return header.subarray(16, 32).join() + stamps.join();
  }
}
