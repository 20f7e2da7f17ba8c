import { messageOf, StorageError, type StorageErrorCode } from '../../support/errors.js';

/** The numbers of the server's errors that are acted on. */
export const ERRNO = {
  noSuchTable: 1146,
  deadlock: 1213,
  stillReferenced: 1451,
  parentIsGone: 1452,
};

const CODES: Record<number, StorageErrorCode> = {
  1021: 'FULL',
  1114: 'FULL',
  1153: 'TOO_BIG',
  1205: 'LOCKED',
  1213: 'LOCKED',
  1290: 'READ_ONLY',
  1792: 'READ_ONLY',
  1836: 'READ_ONLY',
};

export const errnoOf = (error: unknown): number | undefined =>
  ((error as Error).cause as { errno?: number } | undefined)?.errno;

/** `wasCommitting` is for a statement that may have made a write last. */
export function failureOf(cause: unknown, wasCommitting = false): StorageError {
  const { errno = 0, code } = cause as { errno?: number; code?: string };
  // The driver's own message names options that a URL does not have.
  if (code === 'PUBLIC_KEY_RETRIEVAL_NOT_ALLOWED') {
    return new StorageError(
      'IO',
      'This MySQL account needs a safe way to send its password. Add tls=true to the URL, ' +
        'or on a network that you trust, allowPublicKeyRetrieval=true.',
      { cause },
    );
  }
  const isRefusal = errno in CODES || Object.values(ERRNO).includes(errno);
  // An error for several addresses of one host has no message.
  const reason = (messageOf(cause) || String(code)).replace(/\.$/, '');
  const doubt = wasCommitting && !isRefusal ? ' The write may or may not have been done.' : '';
  return new StorageError(CODES[errno] ?? 'IO', `MySQL failed: ${reason}.${doubt}`, { cause });
}
