// A file is replaced by renaming a draft onto it, so the draft must first become like it.
import type { Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fs } from '../../support/node/fs.js';
import { systemCode } from '../../support/system-error.js';

export type Access = Pick<Stats, 'mode' | 'uid' | 'gid'>;

/** Where a path leads, even if its last link leads to no file yet. A loop of links throws. */
export function targetOf(path: string): { path: string; access: Access | undefined } {
  const own = fs.lstatSync(path, { throwIfNoEntry: false });
  if (!own?.isSymbolicLink()) return { path, access: own };
  const access = fs.statSync(path, { throwIfNoEntry: false });
  if (access) return { path: fs.realpathSync.native(path), access };
  return targetOf(resolve(fs.realpathSync.native(dirname(path)), fs.readlinkSync(path)));
}

/** Without the sync, a power loss after the rename could leave an empty file. */
export function writeDraft(path: string, data: string | Uint8Array, access?: Access): void {
  const fd = fs.openSync(path, 'wx', access ? access.mode & 0o600 : 0o666);
  try {
    if (access) grant(fd, access);
    fs.writeFileSync(fd, data);
    fs.fdatasyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** Only root can give a file away. A group that is not the old one gets no more than everyone had. */
function grant(fd: number, { mode, uid, gid }: Access): void {
  const own = fs.fstatSync(fd);
  const hasGroup =
    (own.uid !== uid && isAllowed(() => fs.fchownSync(fd, uid, gid))) ||
    own.gid === gid ||
    isAllowed(() => fs.fchownSync(fd, own.uid, gid));
  isAllowed(() => fs.fchmodSync(fd, mode & (hasGroup ? 0o777 : 0o707 | ((mode & 0o7) << 3))));
}

function isAllowed(change: () => void): boolean {
  try {
    change();
    return true;
  } catch (error) {
    if (['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'].includes(systemCode(error))) return false;
    throw error;
  }
}
