import { messageOf, StorageError, type StorageErrorCode } from '../errors.js';
import * as rc from './result-codes.js';

type Meaning = [code: StorageErrorCode, problem: string, remedy: string];

const DAMAGED: Meaning = [
  'CORRUPT',
  'is damaged',
  'Put a good backup in its place with Database.restore(), salvage it with the .recover command of the sqlite3 shell, or start afresh with Database.delete().',
];
const BUSY: Meaning = ['LOCKED', 'is locked', 'Try again when its other user is done.'];
const FULL: Meaning = [
  'FULL',
  'has no room to grow',
  'Free some space and try again. Deleting rows needs room too, and gives none back before vacuum(); ' +
    'Database.delete() needs none.',
];
const READ_ONLY: Meaning = [
  'READ_ONLY',
  'cannot be written',
  'Check the permissions of the file and its folder, or open it with readOnly: true.',
];
const FAILED: Meaning = ['IO', 'could not be read or written', 'Check the path and the disk.'];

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

const BY_SYSTEM_CODE: Record<string, Meaning> = {
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: FULL,
  EROFS: READ_ONLY,
  EACCES: READ_ONLY,
  EPERM: READ_ONLY,
};

function explain(location: string, meaning: Meaning, cause: unknown): StorageError {
  const [code, problem, remedy] = meaning;
  return new StorageError(code, `${location} ${problem} (${messageOf(cause)}). ${remedy}`, {
    cause,
  });
}

/** The error for an SQLite result code. */
export function sqliteError(
  location: string,
  result: number,
  message: string,
  cause: unknown = Object.assign(new Error(message), { sqliteCode: result }),
): StorageError {
  return explain(location, BY_RESULT[result & 0xff] ?? FAILED, cause);
}

/** The error for something that a file operation threw. */
export function systemError(location: string, cause: unknown): StorageError {
  if (cause instanceof StorageError) return cause;
  return explain(location, BY_SYSTEM_CODE[systemCode(cause)] ?? FAILED, cause);
}

export function systemCode(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}
