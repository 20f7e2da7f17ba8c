import fs from 'node:fs';
import { join } from 'node:path';
import { StorageError } from '../../errors.js';
import { checkMagic, checkWholePages, isWalMode, readHeader } from '../header.js';
import * as rc from '../result-codes.js';
import { Sqlite } from '../sqlite.js';
import { sqliteError, systemError } from '../storage-error.js';
import type { Storage } from '../storage.js';
import { exists } from './attempt.js';
import { checkFile, checkFileSystem, createDatabase, createFolders } from './file-location.js';
import { FileLock } from './file-lock.js';
import { FileVolume } from './file-volume.js';
import { clock, since } from './lock-state.js';
import { NativeGuard } from './native-guard.js';
import { Patience } from './patience.js';
import { isRunning } from './thread-identity.js';

/** The WAL is cut back to this size after a large transaction. */
const WAL_SIZE_LIMIT = 16 * 1024 * 1024;

/** About where SQLite checkpoints by itself. */
const LONG_WAL = 4 * 1000 * 1000;

/** What one unbroken stretch of access has open. */
interface Turn {
  sqlite: Sqlite;
  volume: FileVolume;
  /** Without the guard others can write at any time, so each call first compares this. */
  fingerprint?: string;
}

export function openStorage(path: string, readOnly: boolean): Storage {
  try {
    if (!readOnly) createFolders(path);
    return new FileStorage(path, readOnly);
  } catch (error) {
    throw systemError(path, error);
  }
}

/** A database file that is shared with other processes by taking turns. */
class FileStorage implements Storage {
  readonly #lock: FileLock;
  readonly #guard: NativeGuard;
  /** Unknown until the file exists. */
  #identity: string | undefined;
  #readOnly: boolean;
  /** False for a reader in a folder that it may not write. */
  #locking = true;
  #turn: Turn | undefined;
  #hasWritten = false;
  #closed = false;

  constructor(
    readonly location: string,
    readOnly: boolean,
  ) {
    if (readOnly || exists(location)) this.#identity = checkFile(location);
    checkFileSystem(location);
    this.#readOnly = readOnly;
    this.#lock = new FileLock(location);
    this.#guard = new NativeGuard(location, this.#lock.folder);
  }

  get owner(): string {
    return this.#lock.folder.id;
  }

  isAlive(owner: string): boolean {
    const { folder } = this.#lock;
    if (owner === folder.id) return true;
    // One who came through a connection of the app's own has no entry in the lock folder.
    if (owner.endsWith('-borrowed')) return isRunning(owner) ?? true;
    try {
      return folder.has(`member.${owner}`) && this.#lock.isAlive(owner);
    } catch (error) {
      throw systemError(this.location, error);
    }
  }

  isReplaced(): boolean {
    const stats = fs.statSync(this.location, { bigint: true, throwIfNoEntry: false });
    return !stats || `${stats.dev}:${stats.ino}` !== this.#identity;
  }

  enter(busyTimeout: number, inspect: (sqlite: Sqlite) => void): Sqlite {
    const held = this.#lock.resume();
    const turn = this.#turn?.volume.isDisturbed ? undefined : this.#turn;
    if (held && turn && turn.fingerprint === undefined) return turn.sqlite;
    try {
      if (turn && (held || !this.#locking) && turn.fingerprint === this.#fingerprint(turn.volume)) {
        return turn.sqlite;
      }
      return this.#startTurn(new Patience(this.location, busyTimeout), held, inspect);
    } catch (error) {
      this.#endTurn();
      this.#lock.abandon();
      throw systemError(this.location, error);
    }
  }

  isUnchanged(): boolean {
    return this.#turn !== undefined && this.#turn.fingerprint === undefined && this.#lock.isKept();
  }

  leave(): void {
    this.#lock.pause();
    // We close at exit, and the app's own exit listeners may still make calls after that.
    if (this.#closed) this.close(0);
  }

  allowWrites(): void {
    if (!this.#readOnly) return;
    try {
      fs.accessSync(this.location, fs.constants.W_OK);
    } catch (error) {
      throw systemError(this.location, error);
    }
    this.#endTurn();
    if (this.#lock.resume()) this.#lock.release();
    this.#readOnly = false;
    this.#locking = true;
  }

  flush(): void {
    try {
      this.#turn!.volume.sync();
    } catch (error) {
      throw systemError(this.location, error);
    }
  }

  close(busyTimeout: number): void {
    this.#closed = false;
    try {
      try {
        if (this.#hasWritten && !this.isReplaced()) this.#tidy(busyTimeout);
      } finally {
        this.#closed = true;
        this.#endTurn();
        this.#lock.close();
      }
    } catch (error) {
      // Whoever keeps us from tidying up will find all our commits in the WAL.
      if (error instanceof StorageError && error.code === 'LOCKED') return;
      throw systemError(this.location, error);
    }
  }

  /** The last writer to leave makes the database one self-contained file. */
  #tidy(busyTimeout: number): void {
    // Resigning before looking means that of two who close at once, one sees no other.
    this.#lock.folder.unmark(`writer.${this.owner}`);
    if (this.#lock.hasOtherWriters()) return;
    const sqlite = this.enter(busyTimeout, () => {});
    sqlite.keepReading(false);
    this.#guard.lower(sqlite);
    this.#turn = undefined;
    sqlite.close();
  }

  #startTurn(patience: Patience, held: boolean, inspect: (sqlite: Sqlite) => void): Sqlite {
    this.#endTurn();
    if (this.#identity !== undefined) this.#checkSameFile();
    if (!held) this.#acquire(patience);
    const started = clock();
    this.#identity ??= this.#create();
    for (;;) {
      // Before opening the file: closing it would drop the locks of a native SQLite in this process.
      this.#guard.waitForNatives(patience);
      const turn = this.#open();
      inspect(turn.sqlite);
      if (this.#readOnly) {
        const guarded = this.#locking && isWalMode(readHeader(turn.volume.main));
        if (!guarded) turn.fingerprint = this.#fingerprint(turn.volume);
      } else {
        this.#hasWritten = true;
        if (!this.#guard.raise(turn.sqlite, turn.volume, patience)) {
          this.#endTurn();
          continue;
        }
        emptyLongWal(turn);
      }
      if (this.#locking) this.#lock.startTurn(since(started));
      return turn.sqlite;
    }
  }

  #create(): string {
    if (!exists(this.location)) {
      this.#guard.noteNewFile();
      createDatabase(this.location, join(this.#lock.folder.path, 'draft'));
    }
    return checkFile(this.location);
  }

  #checkSameFile(): void {
    if (checkFile(this.location) === this.#identity) return;
    throw new StorageError('IO', `${this.location} was replaced while it was open. Open it again.`);
  }

  #acquire(patience: Patience): void {
    try {
      if (this.#locking) return this.#lock.acquire(patience, !this.#readOnly);
    } catch (error) {
      if (!this.#readOnly || systemError(this.location, error).code !== 'READ_ONLY') throw error;
      this.#locking = false;
    }
    const remedy = 'To read beside a writer, this process needs write access to the folder.';
    while (this.#lock.hasOtherWriters()) patience.wait('a writer', 5, remedy);
  }

  #open(): Turn {
    const { location } = this;
    const volume = new FileVolume(location, this.#readOnly, this.#lock.check);
    try {
      const header = readHeader(volume.main);
      checkMagic(location, header);
      if (header.length === 0 && volume.exists('-wal')) {
        throw sqliteError(location, rc.CORRUPT, 'it is empty, yet has a -wal file');
      }
      // Recovery from either journal mends a last page that a crash cut short.
      if (!volume.exists('-wal') && !volume.exists('-journal')) {
        checkWholePages(location, header, volume.main.size());
      }
    } catch (error) {
      volume.main.close();
      throw error;
    }
    const sqlite = new Sqlite(location, volume);
    this.#turn = { sqlite, volume };
    // This makes SQLite keep the WAL index in its heap, so that it needs no `-shm` file.
    sqlite.run('PRAGMA locking_mode = EXCLUSIVE');
    sqlite.run(`PRAGMA journal_size_limit = ${WAL_SIZE_LIMIT}`);
    return this.#turn;
  }

  /** Closes SQLite's handle without writing, since the file may be someone else's by now. */
  #endTurn(): void {
    this.#turn?.volume.seal();
    this.#turn?.sqlite.close();
    this.#turn = undefined;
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

/**
 * SQLite starts the WAL over at the write after a checkpoint, but a new handle does not know that
 * there was one. With one write in each turn, the WAL would grow for ever.
 */
function emptyLongWal({ sqlite, volume }: Turn): void {
  try {
    if (volume.sizeOf('-wal') > LONG_WAL) sqlite.run('PRAGMA wal_checkpoint(TRUNCATE)');
  } catch {
    // A full disk must not keep anyone from reading, and the WAL is still good.
  }
}
