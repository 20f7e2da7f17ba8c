// SQLite applies whatever WAL it finds beside a file. So we tie the two: the file's change counter,
// which WAL mode does not use, is a stamp that names the last WAL to have been moved into it.
import { fs } from '../../../support/node/fs.js';
import { warnOnce } from '../../../support/warn.js';
import { changeCounterOf, isWalMode } from '../../header.js';
import { attempt, exists } from '../attempt.js';
import { DiskFile } from '../disk-file.js';
import { wasCutOffInLeaving } from '../lock/guard-marks.js';
import type { LockFolder } from '../lock/lock-folder.js';
import { hasFirstPage, saltOf, WAL_HEADER_SIZE } from './wal-format.js';

/** A stamp starts with these four bits, which no file reaches by counting. */
const SIGN = 0xa;
export const UNSTAMPED = 0x0fffffff;

/** Salts are spread out, since SQLite adds one to the counter now and then. */
export const stampFor = (salt: number): number =>
  ((SIGN << 28) | (Math.imul(salt, 0x9e3779b1) & UNSTAMPED)) >>> 0;

export const isStamp = (counter = 0): boolean => counter >>> 28 === SIGN;

/** What is beside a file with this header: no log with pages in it, its own log, or another's. */
export function findWal(
  path: string,
  header: Uint8Array,
  folder: LockFolder,
): { salt: number; isForeign: boolean } | undefined {
  let wal: DiskFile | undefined;
  if (!attempt(() => (wal = new DiskFile(fs.openSync(`${path}-wal`, 'r'))), 'ENOENT')) {
    const needsWal = isWalMode(header) && isStamp(changeCounterOf(header));
    if (needsWal && !wasCutOffInLeaving(folder)) warnOfMissingWal(path);
    return undefined;
  }
  try {
    if (wal!.size() <= WAL_HEADER_SIZE) return undefined;
    const salt = saltOf(wal!);
    const isOwn =
      [salt - 1, salt].map(stampFor).includes(changeCounterOf(header)!) ||
      // Other programs stamp nothing, and a checkpoint may have been cut off before its stamp.
      !folder.isTied(salt) ||
      hasFirstPage(wal!, header);
    return { salt, isForeign: !isWalMode(header) || !isOwn };
  } finally {
    wal!.close();
  }
}

/** Keeps a WAL that must not be applied, since it may have the only copy of some commits. */
export function setWalAside(path: string, reason: string): void {
  const wal = `${path}-wal`;
  if (!exists(wal)) return;
  if (fs.statSync(wal).size <= WAL_HEADER_SIZE) return fs.unlinkSync(wal);
  let number = 1;
  while (exists(`${wal}.old-${number}`)) number++;
  fs.renameSync(wal, `${wal}.old-${number}`);
  warnOnce(
    `${wal} has writes to a database that ${reason}. They were not applied, and are kept in ` +
      `${wal}.old-${number}. Delete that, unless you need them beside the earlier file.`,
  );
}

function warnOfMissingWal(path: string): void {
  warnOnce(
    `${path} is without its -wal file: it was copied or moved while open or after a crash, or that ` +
      'was deleted. It may lack the newest writes. For a backup, use backup().',
  );
}
