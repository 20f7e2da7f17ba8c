// Putting a finished draft in the place of a database file.
import { dirname } from 'node:path';
import { fs } from '../../../support/node/fs.js';
import { warnOnce } from '../../../support/warn.js';
import { exists } from '../attempt.js';
import { DiskFile, syncFolder } from '../disk-file.js';
import type { Deadline } from '../lock/deadline.js';
import type { FileLock } from '../lock/file-lock.js';
import { NativeGuard } from '../lock/native-guard.js';
import { shareLike } from '../permissions.js';
import { WAL_HEADER_SIZE } from '../wal/wal-format.js';
import type { DraftFile } from './draft-file.js';

/** Runs `body` under the lock, once no one else has the file open. */
export function whenAlone(path: string, lock: FileLock, deadline: Deadline, body: () => void) {
  try {
    for (lock.acquire(deadline, false); lock.hasOthers('member'); lock.acquire(deadline, false)) {
      // Two who both want to be alone must not wait for each other.
      lock.release();
      if (!lock.folder.has(`writer.${lock.folder.id}`)) lock.folder.forget(lock.folder.id);
      deadline.wait('another process or thread', 5 + 15 * Math.random(), 'Close it there first.');
    }
    new NativeGuard(path, lock.folder).waitForNatives(deadline);
    body();
  } finally {
    lock.abandon();
  }
}

/** Replaces a file that is damaged or missing. Use under the lock. */
export function replaceDamaged(path: string, lock: FileLock, draft: DraftFile): void {
  const found = fs.statSync(path, { throwIfNoEntry: false });
  if (found) draft.seal(found);
  draft.file.sync();
  fs.rmSync(`${path}-journal`, { force: true });
  fs.renameSync(draft.path, path);
  syncFolder(dirname(path));
  // Last, so that a crash leaves the old file whole. A file that is not in WAL mode disowns any WAL.
  fs.rmSync(`${path}-wal`, { force: true });
  syncFolder(dirname(path));
  new NativeGuard(path, lock.folder).forget();
}

/** By copying, since a crash after a rename would leave no file, which opens as an empty database. */
export function keepAside(path: string): void {
  const parts = ['', '-wal', '-journal'];
  const sizeOf = (part: string) => fs.statSync(path + part, { throwIfNoEntry: false })?.size ?? 0;
  const found = parts.filter((part) => sizeOf(part) > (part === '-wal' ? WAL_HEADER_SIZE : 0));
  if (found.length === 0) return;
  let number = 1;
  while (parts.some((part) => exists(`${path}.damaged-${number}${part}`))) number++;
  const aside = `${path}.damaged-${number}`;
  try {
    for (const part of found) copyFile(path + part, aside + part);
  } catch (error) {
    for (const part of found) fs.rmSync(aside + part, { force: true });
    throw error;
  }
  syncFolder(dirname(path));
  warnOnce(
    `What was left of ${path} is kept in ${aside + found[0]}. Delete that, unless you want to salvage it.`,
  );
}

function copyFile(from: string, to: string): void {
  const access = fs.statSync(from);
  fs.copyFileSync(from, to, fs.constants.COPYFILE_FICLONE);
  shareLike(to, access, 0o600 | (access.mode & 0o066));
  const copy = new DiskFile(fs.openSync(to, 'r+'));
  try {
    copy.sync();
  } finally {
    copy.close();
  }
}
