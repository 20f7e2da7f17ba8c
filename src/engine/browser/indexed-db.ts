// Opening and deleting IndexedDB databases, and its errors in our terms.
import { describe } from '../../describe.js';
import { messageOf, StorageError } from '../../errors.js';

const VERSION = 1;
const LEAST_TIMEOUT_MS = 1000;

export const prefixed = (name: string) => `sqlite-collections:${name}`;

/** Without `create`, a database that does not exist gives `undefined`. */
export function openDatabase(
  name: string,
  timeout: number,
  create: ((db: IDBDatabase) => void) | undefined,
): Promise<IDBDatabase | undefined> {
  return answered(name, Math.max(timeout, LEAST_TIMEOUT_MS), (resolve, reject, isLate) => {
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
  let timer: ReturnType<typeof setTimeout> | undefined;
  let late = false;
  try {
    if (!globalThis.indexedDB) {
      throw new StorageError(
        'UNSUPPORTED',
        `There is no IndexedDB here to keep ${describe(name)} in. To go on without saving, open ':memory:'.`,
      );
    }
    return await new Promise<T>((resolve, reject) => {
      const giveUp = () => {
        late = true;
        const problem = `IndexedDB gave no answer about ${describe(name)} in ${timeout} ms`;
        reject(
          new StorageError('LOCKED', `${problem}. Close other tabs of this site and try again.`),
        );
      };
      timer = setTimeout(giveUp, Math.min(timeout, 2 ** 31 - 1));
      ask(resolve, reject, () => late);
    });
  } catch (error) {
    throw indexedDbError(name, error);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Runs `body` in a transaction and resolves when that has committed. `body` gets `then`, which
 * calls back while the transaction is still active, and aborts it if the callback throws.
 */
export function transact(
  db: IDBDatabase,
  mode: IDBTransactionMode,
  body: (transaction: IDBTransaction, then: Then) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const transaction = db.transaction([...db.objectStoreNames], mode, { durability: 'strict' });
    let thrown: unknown;
    const guarded = (step: () => void) => {
      try {
        step();
      } catch (error) {
        thrown = error;
        try {
          transaction.abort();
        } catch {
          // It has been aborted already.
        }
      }
    };
    transaction.oncomplete = () => resolve();
    transaction.onabort = () =>
      reject(thrown ?? transaction.error ?? new DOMException('it was aborted', 'AbortError'));
    guarded(() =>
      body(transaction, (request, next) => {
        request.onsuccess = () => guarded(() => next(request.result));
      }),
    );
  });
}

export type Then = <T>(request: IDBRequest<T>, next: (result: T) => void) => void;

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
