// Opening and deleting IndexedDB databases, and its errors in our terms.
import { describe } from '../../support/describe.js';
import { messageOf, StorageError } from '../../support/errors.js';

const VERSION = 1;

export const prefixed = (name: string) => `sqlite-collections:${name}`;

/** Without `create`, a database that does not exist gives `undefined`. */
export function openDatabase(
  name: string,
  timeout: number,
  create: ((db: IDBDatabase) => void) | undefined,
): Promise<IDBDatabase | undefined> {
  return answered(name, timeout, (resolve, reject, isLate) => {
    const request = indexedDB.open(prefixed(name), VERSION);
    let missing = false;
    request.onupgradeneeded = () => {
      missing = !create;
      if (create) create(request.result);
      else request.transaction!.abort();
    };
    request.onsuccess = () => (isLate() ? request.result.close() : resolve(request.result));
    request.onerror = (event) => {
      event.preventDefault();
      if (missing) resolve(undefined);
      else reject(request.error);
    };
  });
}

export function deleteDatabase(name: string, timeout: number): Promise<void> {
  return answered(name, timeout, (resolve, reject) => {
    const request = indexedDB.deleteDatabase(prefixed(name));
    request.onsuccess = () => resolve();
    request.onerror = () => reject(request.error);
  });
}

/** A request can stay unanswered for ever, as behind a frozen tab that blocks a deletion. */
async function answered<T>(
  name: string,
  timeout: number,
  ask: (resolve: (value: T) => void, reject: (e: unknown) => void, isLate: () => boolean) => void,
): Promise<T> {
  let cancel: (() => void) | undefined;
  let late = false;
  try {
    if (!globalThis.indexedDB) {
      throw new StorageError(
        'UNSUPPORTED',
        `There is no IndexedDB here to keep ${describe(name)} in. To go on without saving, open ':memory:'.`,
      );
    }
    return await new Promise<T>((resolve, reject) => {
      cancel = deadline(timeout, () => {
        late = true;
        reject(noAnswer(name, timeout));
      });
      ask(resolve, reject, () => late);
    });
  } catch (error) {
    throw indexedDbError(name, error);
  } finally {
    cancel?.();
  }
}

export function noAnswer(name: string, timeout: number): StorageError {
  const problem = `IndexedDB gave no answer about ${describe(name)} in ${timeout} ms`;
  return new StorageError('LOCKED', `${problem}. Close other tabs of this site and try again.`);
}

/**
 * Calls `giveUp` after `timeout`, and returns what cancels that. It counts in steps, so that time
 * in which this page was itself busy, and could not have heard an answer, hardly counts.
 */
export function deadline(timeout: number, giveUp: () => void): () => void {
  let steps = 10;
  const timer = setInterval(
    () => --steps === 0 && (clearInterval(timer), giveUp()),
    Math.min(timeout / steps, 2 ** 31 - 1),
  );
  return () => clearInterval(timer);
}

export function indexedDbError(name: string, cause: unknown): StorageError {
  if (cause instanceof StorageError) return cause;
  const subject = `The IndexedDB database ${describe(name)}`;
  const explain = (code: StorageError['code'], problem: string, remedy: string) =>
    new StorageError(code, `${subject} ${problem} (${messageOf(cause)}). ${remedy}`, { cause });
  switch ((cause as Error | null)?.name) {
    case 'QuotaExceededError':
      return explain(
        'FULL',
        'is over its quota',
        'Changes stay pending: free some space and flush().',
      );
    case 'VersionError':
      return explain('NEWER_FORMAT', 'is from a later release', 'Upgrade sqlite-collections.');
    case 'SecurityError':
      return explain(
        'UNSUPPORTED',
        'may not be used here',
        "Open ':memory:' to go on without saving.",
      );
    default:
      return explain('IO', 'failed', 'Any changes stay pending: try again.');
  }
}
