import { join } from 'node:path';
import { fs } from '../../../support/node/fs.js';
import type { Draft, Hold } from '../../draft.js';
import { changeCounterOf, readHeader, setChangeCounter } from '../../header.js';
import { Sqlite } from '../../sqlite.js';
import type { VfsFile } from '../../volume.js';
import { attempt } from '../attempt.js';
import { DiskFile } from '../disk-file.js';
import { isRunning, newIdentity } from '../lock/thread-identity.js';
import { shareLike, type Access } from '../permissions.js';
import { createTemporaryFile } from '../temporary-file.js';
import { isStamp, UNSTAMPED } from '../wal/wal-stamp.js';
import { TimeSlicer } from './time-slicer.js';

const NAME = /^sqlite-collections-([\w-]+)\.partial$/;
export const CHUNK = 1024 * 1024;
const PAGES_IN_STEP = 256;

/** A draft on disk. Only its owner can read it until it is sealed. */
export class DraftFile implements Draft {
  readonly path: string;
  readonly file: DiskFile;
  readonly #buffer = new Uint8Array(CHUNK);
  #wal: VfsFile | undefined;

  /** Errors call it `name`. */
  constructor(
    folder: string,
    private readonly name: string,
  ) {
    removeAbandoned(folder);
    this.path = join(folder, `sqlite-collections-${newIdentity()}.partial`);
    this.file = new DiskFile(fs.openSync(this.path, 'wx+', 0o600));
  }

  use<R>(body: (sqlite: Sqlite) => R): R {
    const sqlite = this.#open();
    try {
      return body(sqlite);
    } finally {
      sqlite.close();
    }
  }

  write(bytes: Uint8Array): void {
    this.file.write(bytes, 0, bytes.length, 0);
  }

  /** Copies bytes of `source` to the same place here, as far as it has them. */
  copy(source: VfsFile, start: number, length: number, target: VfsFile = this.file): void {
    for (let at = start, end = start + length; at < end; at += CHUNK) {
      const got = source.read(this.#buffer, 0, Math.min(CHUNK, end - at), at);
      target.write(this.#buffer, 0, got, at);
    }
  }

  /** The next use moves the commits of this WAL into the file. */
  takeWal(wal: VfsFile): void {
    this.copy(wal, 0, wal.size(), (this.#wal = createTemporaryFile()));
  }

  clear(): void {
    this.#wal?.close();
    this.#wal = undefined;
    this.file.truncate(0);
  }

  async copyInSteps(source: Sqlite, hold: Hold): Promise<void> {
    const slicer = new TimeSlicer();
    const sqlite = this.#open();
    try {
      const pages = hold(() => Number(source.value('PRAGMA page_count')));
      const copying = hold(() => sqlite.startCopy(source));
      try {
        // A write to the temporary database starts the copy over, so in the end it is done at once.
        let steps = (2 * pages) / PAGES_IN_STEP;
        while (hold(() => copying.step(steps-- > 0 ? PAGES_IN_STEP : -1))) {
          if (slicer.isDue) await slicer.pause();
        }
      } finally {
        copying.finish();
      }
    } finally {
      sqlite.close();
    }
  }

  /** Makes it a file like any other, with these permissions. */
  seal(access: Access | undefined): void {
    const header = readHeader(this.file);
    const counter = changeCounterOf(header);
    if (isStamp(counter)) setChangeCounter(header, counter! & UNSTAMPED);
    this.write(header);
    if (access) shareLike(this.path, access, access.mode & 0o666);
  }

  syncInBackground(): Promise<void> {
    return new Promise((resolve, reject) =>
      fs.fsync(this.file.fd, (error) => (error ? reject(error) : resolve())),
    );
  }

  /** Removes it, unless it has been renamed. */
  discard(): void {
    this.#wal?.close();
    this.file.close();
    fs.rmSync(this.path, { force: true });
  }

  #open(): Sqlite {
    let wal = this.#wal;
    this.#wal = undefined;
    const sqlite = new Sqlite(this.name, {
      readOnly: false,
      open: (part) =>
        part === ''
          ? new DiskFile(fs.openSync(this.path, 'r+'))
          : (part === '-wal' && wal) || createTemporaryFile(),
      exists: (part) => part === '' || (part === '-wal' && wal !== undefined),
      remove: () => (wal = undefined),
    });
    try {
      sqlite.run('PRAGMA locking_mode = EXCLUSIVE');
      sqlite.run('PRAGMA synchronous = off');
      // This also leaves WAL mode. A draft that fails is thrown away, so it needs no journal.
      sqlite.run('PRAGMA journal_mode = off');
      return sqlite;
    } catch (error) {
      sqlite.close();
      throw error;
    }
  }
}

/** A process that was killed could not remove its draft. */
function removeAbandoned(folder: string): void {
  const remove = (name: string) => {
    const owner = NAME.exec(name)?.[1];
    if (owner && isRunning(owner) === false)
      attempt(() => fs.unlinkSync(join(folder, name)), 'ENOENT', 'EPERM', 'EACCES');
  };
  attempt(() => fs.readdirSync(folder).forEach(remove), 'EACCES');
}
