import { tmpdir } from 'node:os';
import { dirname, isAbsolute } from 'node:path';
import { StorageError } from '../../../support/errors.js';
import { fs } from '../../../support/node/fs.js';
import { createFolders } from '../../../support/node/paths.js';
import { systemError } from '../../../support/system-error.js';
import type { Backups } from '../../draft.js';
import { checkMagic, checkWholePages, isWalMode, readHeader } from '../../header.js';
import * as rc from '../../result-codes.js';
import { sqliteError } from '../../sqlite-error.js';
import { exists } from '../attempt.js';
import { DiskFile, syncFolder } from '../disk-file.js';
import { checkIsFile, isSameFile } from '../file-location.js';
import { openStorage } from '../file-storage.js';
import { timeOf } from './change-notes.js';
import { DraftFile } from './draft-file.js';
import { changedMeanwhile } from './live-copy.js';

export const readBackup: Backups['read'] = (location, backup, timeout, use) => {
  if (isSameFile(location, backup)) {
    throw new TypeError(`${backup} is the database itself. Give the path of a backup.`);
  }
  let draft: DraftFile | undefined;
  try {
    checkBackup(backup);
    const folder = isAbsolute(location) ? dirname(location) : tmpdir();
    createFolders(folder, (made) => syncFolder(dirname(made)));
    draft = new DraftFile(folder, `The backup ${backup}`);
    if (!copyPlainFile(backup, draft)) copyDatabase(backup, timeout, draft);
    // For a database that is missing, and so has no permissions of its own.
    const { uid, gid, mode } = fs.statSync(backup);
    const owner = fs.statSync(folder).uid === uid ? uid : -1;
    draft.seal(
      exists(location) || !isAbsolute(location)
        ? undefined
        : { uid: owner, gid, mode: mode | 0o600 },
    );
    use(draft);
  } catch (error) {
    throw error instanceof TypeError ? error : systemError(location, error);
  } finally {
    draft?.discard();
  }
};

function checkBackup(backup: string): void {
  if (!exists(backup))
    throw new StorageError('IO', `The backup ${backup} does not exist. Check the path.`);
  if (checkIsFile(backup).size === 0n) throw sqliteError(backup, rc.NOTADB, 'it is empty');
}

/** Needs no lock, so the backup may have hard links or be on a network. Returns false if it is more than one file. */
function copyPlainFile(backup: string, draft: DraftFile): boolean {
  if (['-wal', '-journal', '-shm'].some((part) => exists(backup + part))) return false;
  const file = new DiskFile(fs.openSync(backup, 'r'));
  try {
    const [before, header] = [timeOf(file), readHeader(file)];
    checkMagic(backup, header);
    checkWholePages(`The backup ${backup}`, header, file.size());
    // Opening it warns if it is a copy that lacks its WAL.
    if (isWalMode(header)) return false;
    draft.copy(file, 0, file.size());
    if (timeOf(file) !== before) throw changedMeanwhile(backup);
    return true;
  } finally {
    file.close();
  }
}

function copyDatabase(backup: string, timeout: number, draft: DraftFile): void {
  const storage = openStorage(backup, true);
  try {
    const source = storage.enter(timeout, (sqlite) => sqlite.value('PRAGMA page_count'), 'read');
    try {
      draft.use((copy) => copy.copyFrom(source));
    } finally {
      storage.leave();
    }
  } finally {
    storage.close(timeout);
  }
}
