import type { BigIntStats } from 'node:fs';
import { StorageError } from '../../support/errors.js';
import { fs } from '../../support/node/fs.js';
import type { MainFile } from './main-file.js';

/** In a run of commits the files are looked at this often, in seconds. */
const PERIOD = 0.001;
/** And after a gap this much longer than the last, in which the program itself may have moved them. */
const PAUSE = 0.000_08;

/** Notices what other programs do to open files, where a commit would return and be lost. */
export class FileWatch {
  /** The files must be opened afresh. */
  isDisturbed = false;
  /** The database file has gone from its path, and only its last checkpoint is still to come. */
  isLeaving = false;
  #known: BigIntStats | undefined;
  #committedAt = -1;
  #gap = 0;
  #walInode: bigint | undefined;
  #checkedAt = -1;
  #walCheckedAt = -1;

  constructor(
    private readonly path: string,
    private readonly main: MainFile,
    private readonly onNewPermissions: () => void,
  ) {}

  beforeCommit(walFd: number): void {
    const now = process.uptime();
    const gap = now - this.#committedAt;
    if (gap > Math.min(this.#gap, PERIOD) + PAUSE || now - this.#checkedAt > PERIOD) {
      this.checkNow();
      this.#checkedAt = now;
    }
    // Less often: a stat between two writes makes Linux store a new timestamp for each.
    if (now - this.#walCheckedAt > PERIOD) {
      this.#checkWal(walFd);
      this.#walCheckedAt = now;
    }
    this.#committedAt = now;
    this.#gap = gap;
  }

  checkNow(): void {
    if (this.isLeaving) return;
    const known = this.#known ?? fs.fstatSync(this.main.fd, { bigint: true });
    const found = fs.statSync(this.path, { bigint: true, throwIfNoEntry: false });
    if (found?.ino !== known.ino || found.dev !== known.dev) throw goneFrom(this.path, !!found);
    if (found.ctimeNs === this.#known?.ctimeNs && found.size === known.size) return;
    this.checkContents();
    const isAlike = found.mode === known.mode && found.uid === known.uid && found.gid === known.gid;
    if (!isAlike || !this.#known) this.onNewPermissions();
    this.#known = found;
  }

  checkContents(): void {
    if (!this.main.isOverwritten()) return;
    this.#disturbed(
      `${this.path} was overwritten while it was open, as by a backup. This call changed nothing, ` +
        'and the next one sees the new contents.',
    );
  }

  #checkWal(fd: number): void {
    const own = (this.#walInode ??= fs.fstatSync(fd, { bigint: true }).ino);
    if (fs.statSync(`${this.path}-wal`, { bigint: true, throwIfNoEntry: false })?.ino === own)
      return;
    if (this.isLeaving) return;
    this.#disturbed(
      `${this.path}-wal was deleted or moved while in use, as by a native SQLite in exclusive locking mode. ` +
        'This call changed nothing. Keep that program away from the file, and try again.',
    );
  }

  #disturbed(message: string): never {
    this.isDisturbed = true;
    throw new StorageError('IO', message);
  }
}

export function goneFrom(path: string, isReplaced: boolean): StorageError {
  return new StorageError(
    'IO',
    `${path} was ${isReplaced ? 'replaced' : 'deleted or renamed'} while it was open, so a write ` +
      'would be lost. This call changed nothing. Close it, and open it again.',
    { cause: Object.assign(new Error('the file is gone from its path'), { code: 'ENOENT' }) },
  );
}
