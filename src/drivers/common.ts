// What the drivers do in the same way.
import type { MemoryFile } from '../engine/memory-file.js';
import { openInMemory } from '../engine/private-storage.js';
import * as rc from '../engine/result-codes.js';
import { sqliteError } from '../engine/sqlite-error.js';
import type { Sqlite } from '../engine/sqlite.js';
import { messageOf, StorageError } from '../support/errors.js';
import type { Inspector, Sql } from './driver.js';

let transactions = 0;

/** Rises with each transaction of the library in this thread, on whatever connection. */
export const transactionsInThread = (): number => transactions;

export function runTransaction<R>(sql: Sql, nested: boolean, body: () => R): R {
  transactions++;
  sql.run(nested ? 'SAVEPOINT nested' : 'BEGIN');
  try {
    const result = body();
    sql.run(nested ? 'RELEASE nested' : 'COMMIT');
    return result;
  } catch (error) {
    try {
      sql.run(nested ? 'ROLLBACK TO nested' : 'ROLLBACK');
      if (nested) sql.run('RELEASE nested');
    } catch (failure) {
      // After a storage failure SQLite may have rolled all of it back already.
      if (nested && !/no such savepoint/.test(messageOf(failure))) throw failure;
    }
    throw error;
  }
}

export function byteSizeOf(sql: Sql): number {
  return Number(sql.value('PRAGMA page_count')) * Number(sql.value('PRAGMA page_size'));
}

export function checkEncoding(sql: Sql, location: string): void {
  const encoding = sql.value('PRAGMA encoding');
  if (encoding === 'UTF-8') return;
  throw new StorageError(
    'UNSUPPORTED',
    `${location} stores text as ${String(encoding)}, which does not keep every string intact. ` +
      'Use a UTF-8 database.',
  );
}

/** Refuses a copy of a database that could not stand in for one. */
export function checkImage(sql: Sql, name: string, inspector: Inspector): void {
  checkEncoding(sql, name);
  inspector(sql, name);
  const verdict = sql.value('PRAGMA integrity_check(1)');
  if (verdict !== 'ok') throw sqliteError(name, rc.CORRUPT, String(verdict));
}

export function withImage(name: string, file: MemoryFile, use: (sqlite: Sqlite) => void): void {
  const sqlite = openInMemory(name, file);
  try {
    use(sqlite);
  } finally {
    sqlite.close();
  }
}

/** The bytes of the database in `file`, after `edit`. */
export function editImage(
  name: string,
  file: MemoryFile,
  edit: (sql: Sql) => void,
): Uint8Array<ArrayBuffer> {
  withImage(name, file, edit);
  return file.slice(0, file.size());
}
