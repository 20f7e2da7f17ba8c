import fs from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, StorageError } from '../../errors.js';
import { systemCode, systemError } from '../storage-error.js';
import { attempt } from './attempt.js';
import { syncFolder } from './disk-file.js';
import { FileLock } from './file-lock.js';
import { Patience } from './patience.js';

/** The `f_type` of NFS, SMB, CIFS and SMB2 in statfs(2). */
const NETWORK_FILE_SYSTEMS = [0x6969, 0x517b, 0xff534d42, 0xfe534d42];
const DELETE_TIMEOUT_MS = 5000;

/** The one path of a file, however it is spelt or linked and whether or not it exists yet. */
export function resolveLocation(location: string): string {
  const path = /^file:/i.test(location) ? fileURLToPath(location) : location;
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path) || path.includes('\0')) {
    throw new TypeError(`${JSON.stringify(location)} is not a file path or a file: URL.`);
  }
  try {
    // Not `resolve`, which would cancel `link/..` before the link is followed.
    return realPath(isAbsolute(path) ? path : process.cwd() + sep + path);
  } catch (error) {
    throw cannotOpen(path, error);
  }
}

function realPath(path: string): string {
  try {
    return fs.realpathSync.native(path);
  } catch (error) {
    if (systemCode(error) !== 'ENOENT' || dirname(path) === path) throw error;
  }
  const candidate = join(realPath(dirname(path)), basename(path));
  const isLink = fs.lstatSync(candidate, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realPath(resolve(dirname(candidate), fs.readlinkSync(candidate))) : candidate;
}

/** Creates an empty file and its folders, unless there is something at `path`. */
export function createIfMissing(path: string): void {
  if (fs.existsSync(path)) return;
  const folder = dirname(path);
  const firstMade = fs.mkdirSync(folder, { recursive: true });
  attempt(() => fs.closeSync(fs.openSync(path, 'wx', 0o666)), 'EEXIST');
  const top = firstMade === undefined ? folder : dirname(firstMade);
  for (let made = folder; made.length > top.length; made = dirname(made)) syncFolder(made);
  syncFolder(top);
}

/** Refuses what cannot be a database, or cannot be locked. Returns what identifies the file. */
export function checkFile(path: string): string {
  let stats: fs.BigIntStats;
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
  if (stats.nlink > 1) {
    throw new StorageError(
      'UNSUPPORTED',
      `${path} has ${stats.nlink} hard links, and each name would get a lock and a WAL of its own. ` +
        'Use a copy or a symbolic link.',
    );
  }
  return `${stats.dev}:${stats.ino}`;
}

export function checkFileSystem(path: string): void {
  if (process.platform !== 'linux') return;
  if (!NETWORK_FILE_SYSTEMS.includes(fs.statfsSync(path).type >>> 0)) return;
  throw new StorageError(
    'UNSUPPORTED',
    `${path} is on a network file system, where the lock is not reliable. Use a local disk.`,
  );
}

/** Removes a database and its side files, unless another process has it open. */
export function deleteStorage(path: string): void {
  if (!fs.existsSync(dirname(path))) return;
  if (fs.existsSync(path)) checkFile(path);
  const lock = new FileLock(path);
  try {
    const patience = new Patience(path, DELETE_TIMEOUT_MS);
    lock.acquire(patience, false);
    while (lock.folder.others('member').some((id) => lock.isAlive(id))) {
      lock.release();
      patience.wait('another process or thread', 20, 'Close it there first.');
      lock.acquire(patience, false);
    }
    for (const part of ['-wal', '-journal', '', '-shm']) {
      fs.rmSync(path + part, { force: true, recursive: part === '-shm' });
    }
  } catch (error) {
    throw systemError(path, error);
  } finally {
    lock.close();
  }
}

function cannotOpen(path: string, cause: unknown): StorageError {
  const remedy =
    systemCode(cause) === 'ENOENT'
      ? 'A read-only database must exist, and an open one must not be moved or deleted.'
      : 'Check the path and its permissions.';
  return new StorageError('IO', `${path} cannot be opened (${messageOf(cause)}). ${remedy}`, {
    cause,
  });
}
