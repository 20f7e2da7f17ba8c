import { fs, impatientFs, isWindows } from '../../../support/node/fs.js';
import { askSystem } from './ask-system.js';

/** SQLite locks bytes from here on in a database file, and bytes 120 to 128 of a `-shm` file. */
const DATABASE_LOCK_BYTE = 2 ** 30;
const isSqliteRange = (start: number) =>
  (start >= DATABASE_LOCK_BYTE && start < DATABASE_LOCK_BYTE + 512) ||
  (start >= 120 && start <= 128);

/**
 * Looks for the `fcntl` locks of a native SQLite, which Node can neither take nor test.
 * Returns who holds one, `false` if no one does, and `undefined` where that cannot be told.
 * Without /proc/locks it goes by who has `sideFile` open, which only a native SQLite would.
 */
export function findNativeUser(file: string, sideFile: string): string | false | undefined {
  const paths = [file, sideFile];
  let table: string;
  try {
    table = fs.readFileSync('/proc/locks', 'utf8');
  } catch {
    return findOpener(sideFile);
  }
  // The device is not compared: overlay and btrfs mounts report another one here than to stat.
  const inodes = paths.map((path) =>
    String(fs.statSync(path, { bigint: true, throwIfNoEntry: false })?.ino),
  );
  const lock = /(?:POSIX|OFDLCK) +\w+ +\w+ +(-?\d+) +\w+:\w+:(\d+) +(\d+)/g;
  for (const [, pid, inode, start] of table.matchAll(lock)) {
    if (inodes.includes(inode) && isSqliteRange(Number(start))) {
      return `a native SQLite in process ${pid}`;
    }
  }
  return false;
}

/** libuv's flag for opening a file on Windows only if no one else has it open. */
const EXCLUSIVE = 0x10000000;

function findOpener(path: string): string | false | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  if (isWindows) {
    try {
      fs.closeSync(impatientFs.openSync(path, EXCLUSIVE));
      return false;
    } catch {
      return 'another SQLite program';
    }
  }
  const pids = askSystem('lsof', '-t', '-w', '--', path);
  if (pids) return `a native SQLite in process ${parseInt(pids)}`;
  // It does not see the processes of other users.
  const seesAll = [0, stats.uid].includes(process.getuid?.() ?? -1);
  return pids === '' && seesAll ? false : undefined;
}
