// Side files hold the same data as the database, so they follow its mode and owner.
import { fs, isWindows } from '../../support/node/fs.js';
import { attempt } from './attempt.js';

export interface Access {
  mode: number;
  uid: number;
  gid: number;
}

/** Another user's file, or a file system without modes. */
const NOT_OURS_TO_SET = ['ENOENT', 'EPERM', 'ENOTSUP', 'EINVAL', 'EROFS'];

/** Gives `path` the database's group and, as root, its owner, and then `mode`. */
export function shareLike(path: string, database: Access, mode: number): void {
  if (isWindows) return;
  const uid = process.getuid?.() === 0 ? database.uid : -1;
  const hasGroup = attempt(() => fs.chownSync(path, uid, database.gid), ...NOT_OURS_TO_SET);
  // A group that is not the database's gets what everyone does.
  const safe = hasGroup ? mode : (mode & 0o707) | (mode & ((mode & 0o7) << 3));
  attempt(() => fs.chmodSync(path, safe), ...NOT_OURS_TO_SET);
}

/** Whether what we leave in the lock folder could be cleared away by those who write the file. */
export function mayLock(path: string): boolean {
  if (isWindows || fs.statSync(path).uid === process.geteuid?.()) return true;
  return attempt(() => fs.accessSync(path, fs.constants.W_OK), 'EACCES', 'EPERM', 'EROFS');
}
