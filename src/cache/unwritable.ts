import { StorageError } from '../support/errors.js';

/** Whether a write failed for want of room or of rights, which leaves what is stored readable. */
export const isUnwritable = (error: unknown): error is StorageError =>
  error instanceof StorageError && (error.code === 'FULL' || error.code === 'READ_ONLY');

/** For a write that a read can do without. Returns what kept it from being done, if anything. */
export function ifWritable(write: () => void): StorageError | undefined {
  try {
    write();
  } catch (error) {
    if (isUnwritable(error)) return error;
    throw error;
  }
}
