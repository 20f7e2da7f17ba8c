import * as rc from '../../engine/result-codes.js';
import { sqliteError } from '../../engine/sqlite-error.js';
import { messageOf, StorageError, type StorageErrorCode } from '../../support/errors.js';

/** Some libraries give only SQLite's message, or the name of its result code. */
const BY_TEXT: [RegExp, number][] = [
  [/SQLITE_BUSY|database is locked/, rc.BUSY],
  [/SQLITE_LOCKED|table is locked/, rc.LOCKED],
  [/SQLITE_READONLY|readonly database/, rc.READONLY],
  [/SQLITE_FULL|disk is full/, rc.FULL],
  [/SQLITE_TOOBIG|too big/, rc.TOOBIG],
  [/SQLITE_NOMEM|out of memory/, rc.NOMEM],
  [/SQLITE_NOTADB|not a database/, rc.NOTADB],
  [/SQLITE_CORRUPT|malformed/, rc.CORRUPT],
  [/SQLITE_CONSTRAINT|constraint failed/, rc.CONSTRAINT],
  [/SQLITE_ERROR|no such (table|column)/, rc.ERROR],
];

export function resultCodeOf(error: unknown): number {
  const { code, errcode, errno } = Object(error) as Record<string, unknown>;
  const number = errcode ?? errno;
  if (typeof number === 'number' && number > 0) return number & 0xff;
  const text = `${String(code).replace('ERR_SQLITE_ERROR', '')} ${messageOf(error)}`;
  return BY_TEXT.find(([pattern]) => pattern.test(text))?.[1] ?? rc.IOERR;
}

const ENDED = "was ended by the app's own SQL, or by SQLite after a failure";

/** Causes for which the advice that goes with SQLite's result code would mislead. */
const SPECIAL: [RegExp, StorageErrorCode, string][] = [
  [/not open|closed|finalized/i, 'CLOSED', 'Its owner has closed it.'],
  [/not authorized/, 'UNSUPPORTED', 'Its host does not allow that.'],
  [/no such savepoint/, 'IO', `Our transaction ${ENDED}.`],
  [/connection is busy/, 'LOCKED', "Finish the connection's own iterate() loop first."],
  [
    /readonly database/,
    'READ_ONLY',
    'Check its options and permissions. If a -shm folder is beside it, the built-in engine has it ' +
      'open or crashed with it: close it there, or open and close it once by its path.',
  ],
];

/** Our error for what another SQLite library threw. */
export function clientError(location: string, cause: unknown): StorageError {
  const message = messageOf(cause);
  const result = resultCodeOf(cause);
  const refused = (code: StorageErrorCode, advice: string) =>
    new StorageError(code, `The connection to ${location} failed (${message}). ${advice}`, {
      cause,
    });
  if (result === rc.CONSTRAINT) {
    return refused('UNSUPPORTED', 'Remove any trigger or constraint that was added to our tables.');
  }
  const special = SPECIAL.find(([pattern]) => pattern.test(message));
  return special ? refused(special[1], special[2]) : sqliteError(location, result, message, cause);
}

export function lostTransaction(location: string): StorageError {
  return new StorageError('IO', `The transaction on ${location} ${ENDED}. Run it again.`);
}
