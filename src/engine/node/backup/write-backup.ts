import { dirname, isAbsolute, sep } from 'node:path';
import { StorageError } from '../../../support/errors.js';
import { fs, isWindows } from '../../../support/node/fs.js';
import { createFolders } from '../../../support/node/paths.js';
import type { Backups } from '../../draft.js';
import { systemError } from '../../../support/system-error.js';
import { exists } from '../attempt.js';
import { syncFolder } from '../disk-file.js';
import { checkIsDatabase, checkIsFile, isSameFile } from '../file-location.js';
import { Deadline } from '../lock/deadline.js';
import { FileLock } from '../lock/file-lock.js';
import { NativeGuard } from '../lock/native-guard.js';
import type { Access } from '../permissions.js';
import { setWalAside } from '../wal/wal-stamp.js';
import { DraftFile } from './draft-file.js';
import { whenAlone } from './replace-file.js';

export const writeBackup: Backups['write'] = async (location, target, timeout, fill) => {
  checkIsApart(location, target);
  let draft: DraftFile | undefined;
  try {
    createFolders(dirname(target), (made) => syncFolder(dirname(made)));
    // Once now, so that a refusal does not come after a long copy.
    withTarget(target, timeout, () => {});
    const { path } = (draft = new DraftFile(dirname(target), `The copy of ${location}`));
    await fill(draft);
    draft.seal(accessFor(location, target));
    await draft.syncInBackground();
    withTarget(target, timeout, (lock) => {
      // First, since any other SQLite would apply them to the new file.
      setWalAside(target, 'was replaced by a backup');
      fs.rmSync(`${target}-journal`, { force: true });
      if (lock) new NativeGuard(target, lock.folder).forget();
      syncFolder(dirname(target));
      renameOver(path, target);
      syncFolder(dirname(target));
    });
  } catch (error) {
    throw systemError(target, error);
  } finally {
    draft?.discard();
  }
};

function checkIsApart(location: string, target: string): void {
  const isSideFile =
    ['-wal', '-journal', '-shm'].some((part) => target === location + part) ||
    target.startsWith(`${location}-shm${sep}`);
  if (!isSideFile && !isSameFile(location, target)) return;
  throw new TypeError(
    `${target} is ${isSideFile ? 'a file of ' : ''}the database itself. Give the backup another path.`,
  );
}

/** Runs `body` if the target may be replaced, and keeps others from opening it meanwhile. */
function withTarget(target: string, timeout: number, body: (lock?: FileLock) => void): void {
  if (exists(target)) checkIsFile(target);
  else if (!exists(`${target}-shm`)) return body();
  const lock = new FileLock(target);
  try {
    whenAlone(target, lock, new Deadline(target, timeout), () => {
      if (exists(target)) checkMayReplace(target);
      body(lock);
    });
  } finally {
    lock.close();
  }
}

/** Freeing a large file takes long, and falls to its last close, which can be left to another thread. */
function renameOver(draft: string, target: string): void {
  const old = !isWindows && exists(target) ? fs.openSync(target, 'r') : undefined;
  try {
    fs.renameSync(draft, target);
  } finally {
    if (old !== undefined) fs.close(old, () => {});
  }
}

function checkMayReplace(target: string): void {
  try {
    checkIsDatabase(target);
  } catch (cause) {
    if (!(cause instanceof StorageError)) throw cause;
    throw new StorageError(
      'NOT_A_DATABASE',
      `${target} exists and is not an SQLite database, so a backup does not replace it. Give another path, or delete it first.`,
      { cause },
    );
  }
}

/** No one may read a backup who could not read the database, or the backup that it replaces. */
function accessFor(location: string, target: string): Access | undefined {
  const source = isAbsolute(location) && fs.statSync(location, { throwIfNoEntry: false });
  if (!source) return undefined;
  const old = fs.statSync(target, { throwIfNoEntry: false });
  const allowed = !old ? 0o666 : 0o600 | (old.mode & (old.gid === source.gid ? 0o066 : 0o006));
  return { uid: source.uid, gid: source.gid, mode: source.mode & allowed };
}
