import { fs } from '../../support/node/fs.js';

/** Runs a file operation that may lose a race. Returns false if it fails with one of `codes`. */
export function attempt(operation: () => unknown, ...codes: string[]): boolean {
  try {
    operation();
    return true;
  } catch (error) {
    if (codes.includes((error as NodeJS.ErrnoException).code!)) return false;
    throw error;
  }
}

/** Unlike `existsSync`, this does not take a failing disk for a missing file. */
export function exists(path: string): boolean {
  try {
    return fs.statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return false;
    throw error;
  }
}
