import fs from 'node:fs';

/** SQLite locks bytes from here on in a database file, and bytes 120 to 128 of a `-shm` file. */
const DATABASE_LOCK_BYTE = 2 ** 30;
const isSqliteRange = (start: number) =>
  (start >= DATABASE_LOCK_BYTE && start < DATABASE_LOCK_BYTE + 512) ||
  (start >= 120 && start <= 128);

/**
 * Looks for the `fcntl` locks of a native SQLite, which Node can neither take nor test.
 * Returns who holds one, `false` if no one does, and `undefined` where there is no /proc/locks.
 */
export function findNativeUser(...paths: string[]): string | false | undefined {
  let table: string;
  try {
    table = fs.readFileSync('/proc/locks', 'utf8');
  } catch {
    return undefined;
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
