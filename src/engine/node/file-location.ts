import type { BigIntStats } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, StorageError } from '../../support/errors.js';
import { fs, isWindows, patiently } from '../../support/node/fs.js';
import { withHome } from '../../support/node/paths.js';
import { checkMagic, emptyDatabase, readHeader } from '../header.js';
import { systemCode, systemError } from '../../support/system-error.js';
import { attempt, exists } from './attempt.js';
import { DiskFile, syncFolder } from './disk-file.js';
import { Deadline } from './lock/deadline.js';
import { FileLock } from './lock/file-lock.js';
import { setWalAside } from './wal/wal-stamp.js';

/** The `f_type` of NFS, SMB, CIFS and SMB2 in statfs(2). */
const NETWORK_FILE_SYSTEMS = [0x6969, 0x517b, 0xff534d42, 0xfe534d42];

/** The one path of a file, however it is spelt or linked and whether or not it exists yet. */
export function resolveLocation(location: string): string {
  // As a URL `file:a.db` is in the root folder, and to SQLite in the current one, so it is neither here.
  const path = /^file:\//i.test(location) ? fileURLToPath(location) : withHome(location);
  if (/^(file:|[a-z][a-z\d+.-]+:\/\/)/i.test(path) || path.includes('\0')) {
    throw new TypeError(`${JSON.stringify(location)} is not a file path or an absolute file: URL.`);
  }
  try {
    // Windows has paths such as `C:app.db`, and cancels `link/..` as `resolve` does.
    if (isWindows) return realPath(resolve(path));
    // Not `resolve`, which would cancel `link/..` before the link is followed.
    return realPath(isAbsolute(path) ? path : process.cwd() + sep + path);
  } catch (error) {
    throw cannotOpen(path, error);
  }
}

function realPath(path: string): string {
  try {
    return patiently(() => fs.realpathSync.native(path));
  } catch (error) {
    if (systemCode(error) !== 'ENOENT' || dirname(path) === path) throw error;
  }
  const candidate = join(realPath(dirname(path)), basename(path));
  const isLink = fs.lstatSync(candidate, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realPath(resolve(dirname(candidate), fs.readlinkSync(candidate))) : candidate;
}

/** Makes a database whole or not at all, by way of `draft`. Use under the lock. */
export function createDatabase(path: string, draft: string): void {
  // They belong to a database that was deleted, and must not be replayed into this one.
  setWalAside(path, 'was deleted or moved');
  fs.rmSync(`${path}-journal`, { force: true });
  const file = new DiskFile(fs.openSync(draft, 'w', 0o666));
  try {
    const page = emptyDatabase();
    file.write(page, 0, page.length, 0);
    file.sync();
    fs.renameSync(draft, path);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  } finally {
    file.close();
  }
  syncFolder(dirname(path));
}

/** Refuses what cannot be a database. */
export function checkIsFile(path: string): BigIntStats {
  let stats: BigIntStats;
  try {
    stats = fs.statSync(path, { bigint: true });
    fs.accessSync(path, fs.constants.R_OK);
  } catch (error) {
    throw cannotOpen(path, error);
  }
  if (!stats.isFile()) {
    const what = stats.isDirectory() ? 'a folder' : 'not a regular file';
    throw new StorageError(
      'NOT_A_DATABASE',
      `${path} is ${what}. Give the path of a database file.`,
    );
  }
  return stats;
}

/** Also refuses what cannot be locked. Returns what identifies the file. */
export function checkFile(path: string): string {
  const stats = checkIsFile(path);
  if (stats.nlink > 1) {
    throw new StorageError(
      'UNSUPPORTED',
      `${path} has ${stats.nlink} hard links, and each name would get a lock and a WAL of its own. ` +
        'Use a copy or a symbolic link.',
    );
  }
  return `${stats.dev}:${stats.ino}`;
}

/** Whether `path` is the database at `location`, perhaps by another name. */
export function isSameFile(location: string, path: string): boolean {
  if (location === path) return true;
  if (!isAbsolute(location) || !exists(location) || !exists(path)) return false;
  const [one, other] = [location, path].map((each) => fs.statSync(each, { bigint: true }));
  return one.ino !== 0n && one.ino === other.ino && one.dev === other.dev;
}

export function checkFileSystem(path: string): void {
  if (process.platform !== 'linux') return;
  if (!NETWORK_FILE_SYSTEMS.includes(fs.statfsSync(dirname(path)).type >>> 0)) return;
  throw new StorageError(
    'UNSUPPORTED',
    `${path} is on a network file system, where the lock is not reliable. Use a local disk.`,
  );
}

/** The WAL would be in a container that is thrown away, and the lock would be seen by no other. */
export function checkNotMounted(path: string): void {
  let mounts = '';
  try {
    if (process.platform === 'linux') mounts = fs.readFileSync('/proc/self/mountinfo', 'utf8');
  } catch {
    // There is no /proc.
  }
  const listed = path.replace(
    /[ \t\n\\]/g,
    (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  if (!mounts.split('\n').some((line) => line.split(' ')[4] === listed)) return;
  throw new StorageError(
    'UNSUPPORTED',
    `${path} is mounted without its folder, so its newest writes would be lost with the container. ` +
      'Mount the folder instead, or open it with readOnly.',
  );
}

/** Removes a database and its side files, unless another process has it open. */
export function deleteStorage(path: string, timeout: number): void {
  if (!exists(dirname(path))) return;
  if (exists(path)) checkFile(path);
  const lock = new FileLock(path);
  try {
    const deadline = new Deadline(path, timeout);
    // A full disk may have no room for the lock, and this is how to get room.
    const acquire = () => attempt(() => lock.acquire(deadline, false), 'ENOSPC', 'EDQUOT');
    acquire();
    while (lock.hasOthers('member')) {
      lock.release();
      deadline.wait('another process or thread', 20, 'Close it there first.');
      acquire();
    }
    if (exists(path)) checkIsDatabase(path);
    for (const part of ['-wal', '-journal', '', '-shm']) {
      fs.rmSync(path + part, { force: true, recursive: part === '-shm' });
    }
  } catch (error) {
    throw systemError(path, error);
  } finally {
    attempt(() => lock.close(), 'EROFS', 'EACCES', 'EPERM');
  }
}

export function checkIsDatabase(path: string): void {
  const file = new DiskFile(fs.openSync(path, 'r'));
  try {
    checkMagic(path, readHeader(file));
  } finally {
    file.close();
  }
}

function cannotOpen(path: string, cause: unknown): StorageError {
  if (!['ENOENT', 'EACCES', 'EPERM'].includes(systemCode(cause))) return systemError(path, cause);
  const remedy =
    systemCode(cause) === 'ENOENT'
      ? 'A read-only database must exist, and an open one must not be moved or deleted.'
      : 'Check the path and its permissions.';
  return new StorageError('IO', `${path} cannot be opened (${messageOf(cause)}). ${remedy}`, {
    cause,
  });
}
