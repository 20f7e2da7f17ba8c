import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Database } from '../../library.js';

const PARTS = ['', '-wal', '-journal'];
const TRIES = 5;

function stateOf(path: string): string {
  return PARTS.map((part) => {
    const stats = fs.statSync(path + part, { bigint: true, throwIfNoEntry: false });
    return `${stats?.ino}/${stats?.size}/${stats?.mtimeNs}`;
  }).join();
}

/** Returns false if the files changed meanwhile. */
function copyParts(source: string, copy: string): boolean {
  const before = stateOf(source);
  for (const part of PARTS) {
    fs.rmSync(copy + part, { force: true });
    try {
      fs.copyFileSync(source + part, copy + part, fs.constants.COPYFILE_FICLONE);
      fs.chmodSync(copy + part, 0o600);
    } catch (error) {
      if (part === '' || (error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    }
  }
  return stateOf(source) === before;
}

/** Even reading a file can recover its journal or take its lock, so all that is done to a copy. */
export async function withCopy(source: string, use: (db: Database) => void): Promise<void> {
  const folder = fs.mkdtempSync(join(tmpdir(), 'sqlite-collections-'));
  try {
    const copy = join(folder, 'copy.db');
    for (let tries = 1; !copyParts(fs.realpathSync(source), copy); tries++) {
      if (tries === TRIES) throw new Error('it keeps changing. Stop the program that writes to it');
    }
    const db = new Database(copy, { synchronous: 'off' });
    try {
      use(db);
    } finally {
      await db.close();
    }
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
