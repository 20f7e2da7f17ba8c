import { messageOf, StorageError, type StorageErrorCode } from './errors.js';

export type Meaning = [code: StorageErrorCode, problem: string, remedy: string];

export const FULL: Meaning = [
  'FULL',
  'has no room to grow',
  'Free some space and try again. Deleting rows needs room too, and gives none back before vacuum(); ' +
    'Database.delete() needs none.',
];
export const READ_ONLY: Meaning = [
  'READ_ONLY',
  'cannot be written',
  'Check the permissions of the file and its folder, or open it with readOnly: true.',
];
export const FAILED: Meaning = [
  'IO',
  'could not be read or written',
  'Check the path and the disk.',
];

const BY_SYSTEM_CODE: Record<string, Meaning> = {
  ENOSPC: FULL,
  EDQUOT: FULL,
  EFBIG: FULL,
  EROFS: READ_ONLY,
  EACCES: READ_ONLY,
  EPERM: READ_ONLY,
};

export function explain(location: string, meaning: Meaning, cause: unknown): StorageError {
  const [code, problem, remedy] = meaning;
  return new StorageError(code, `${location} ${problem} (${messageOf(cause)}). ${remedy}`, {
    cause,
  });
}

/** The error for something that a file operation threw. */
export function systemError(location: string, cause: unknown): StorageError {
  if (cause instanceof StorageError) return cause;
  return explain(location, BY_SYSTEM_CODE[systemCode(cause)] ?? FAILED, cause);
}

export function systemCode(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}
