import * as rc from '../../engine/result-codes.js';
import { sqliteError } from '../../engine/storage-error.js';
import { messageOf, StorageError } from '../../errors.js';

/** Some libraries give only SQLite's message, or the name of its result code. */
const BY_TEXT: [RegExp, number][] = [
  [/SQLITE_BUSY|database is locked/, rc.BUSY],
  [/SQLITE_LOCKED|table is locked|connection is busy/, rc.LOCKED],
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

/** Our error for what another SQLite library threw. */
export function clientError(location: string, cause: unknown): StorageError {
  const message = messageOf(cause);
  if (/not open|closed|finalized/i.test(message)) {
    return new StorageError(
      'CLOSED',
      `The connection to ${location} has been closed by its owner.`,
      {
        cause,
      },
    );
  }
  if (/not authorized/.test(message)) {
    return new StorageError('UNSUPPORTED', `${location} does not allow this (${message}).`, {
      cause,
    });
  }
  return sqliteError(location, resultCodeOf(cause), message, cause);
}
