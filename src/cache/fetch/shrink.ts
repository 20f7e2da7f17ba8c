import { databaseLink, type Database } from '../../library.js';
import { StorageError } from '../../support/errors.js';
import { isUnwritable } from '../unwritable.js';

/** Less is not worth writing a file anew. */
const LEAST_FREED = 64 * 1024;

/** What stays is copied with all others held off, and they wait only for seconds. */
const MOST_COPIED = 64 * 1024 * 1024;

export const isBookkeeping = (table: string): boolean => table.startsWith('_sqlite_collections');

/** Vacuums if that at least halves the file, so that it never costs more than the delete before it. */
export function shrinkIfMostlyFree(db: Database): void {
  const handle = databaseLink.handleOf(db);
  const { driver } = handle.connection;
  // Its owner may be in a transaction, and decides when to vacuum.
  if (driver.isBorrowed) return;
  try {
    const [pageSize, pages, freePages] = handle.read(() =>
      ['page_size', 'page_count', 'freelist_count'].map((name) =>
        Number(driver.value(`PRAGMA ${name}`)),
      ),
    );
    const [freed, copied] = [freePages * pageSize, (pages - freePages) * pageSize];
    if (freed < Math.max(copied, LEAST_FREED) || copied > MOST_COPIED) return;
    const collections = new Set(db.collections().map(({ name }) => name));
    const tables = handle.read(() =>
      driver.rows("SELECT name FROM sqlite_master WHERE type = 'table'"),
    );
    // A vacuum may renumber the rows of a table that someone else made.
    const isSafe = (name: string) =>
      collections.has(name) || isBookkeeping(name) || name.startsWith('sqlite_');
    if (tables.every(([name]) => isSafe(name as string))) db.vacuum();
  } catch (error) {
    // The delete stands, and later responses use its pages.
    const isLocked = error instanceof StorageError && error.code === 'LOCKED';
    if (!isLocked && !isUnwritable(error)) throw error;
  }
}
