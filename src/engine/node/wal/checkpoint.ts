import type { Sqlite } from '../../sqlite.js';

/** About where SQLite checkpoints by itself. */
export const LONG_WAL = 4 * 1000 * 1000;

/**
 * SQLite starts the WAL over at the write after a checkpoint, but a new handle does not know that
 * there was one. With one write in each turn, the WAL would grow for ever.
 */
export function emptyWal(sqlite: Sqlite): void {
  try {
    sqlite.run('PRAGMA wal_checkpoint(TRUNCATE)');
  } catch {
    // A full disk must not keep anyone from reading, and the WAL is still good.
  }
}
