import type { StorageError } from '../support/errors.js';
import { explain, FAILED, FULL, READ_ONLY, type Meaning } from '../support/system-error.js';
import * as rc from './result-codes.js';

const DAMAGED: Meaning = [
  'CORRUPT',
  'is damaged',
  'Put a good backup in its place with Database.restore(), salvage it with the .recover command of the sqlite3 shell, or start afresh with Database.delete().',
];
const BUSY: Meaning = ['LOCKED', 'is locked', 'Try again when its other user is done.'];

const BY_RESULT: Record<number, Meaning> = {
  // Our SQL is fixed, so these three mean that a table is not as we made it.
  [rc.ERROR]: DAMAGED,
  [rc.CONSTRAINT]: DAMAGED,
  [rc.MISMATCH]: DAMAGED,
  [rc.CORRUPT]: DAMAGED,
  [rc.BUSY]: BUSY,
  [rc.LOCKED]: BUSY,
  [rc.FULL]: FULL,
  [rc.READONLY]: READ_ONLY,
  [rc.NOMEM]: ['TOO_BIG', 'ran out of memory', 'Store smaller values, or lower cacheSize.'],
  [rc.TOOBIG]: ['TOO_BIG', 'cannot hold a row this large', 'Store the value in parts.'],
  [rc.NOTADB]: ['NOT_A_DATABASE', 'is not an SQLite database', 'Check that it is the right file.'],
};

/** The error for an SQLite result code. */
export function sqliteError(
  location: string,
  result: number,
  message: string,
  cause: unknown = Object.assign(new Error(message), { sqliteCode: result }),
): StorageError {
  return explain(location, BY_RESULT[result & 0xff] ?? FAILED, cause);
}
