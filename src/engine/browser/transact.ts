import { deadline, noAnswer } from './indexed-db.js';

/** Once a transaction has begun it is no longer waiting for others, and may have much to read or write. */
const WORK_FACTOR = 6;

/** Calls back while the transaction is still active, and aborts it if the callback throws. */
export type Then = <T>(request: IDBRequest<T>, next: (result: T) => void) => void;

export interface Terms {
  /** Of the database, for messages. */
  name: string;
  mode: IDBTransactionMode;
  timeout: number;
  /** Aborts the transaction, with its reason. */
  signal: AbortSignal;
}

/**
 * Runs `body` in a transaction and resolves when that has committed. If it rejects, the transaction
 * may still have committed, as when the answer was lost.
 */
export function transact(
  db: IDBDatabase,
  { name, mode, timeout, signal }: Terms,
  body: (transaction: IDBTransaction, then: Then) => void,
): Promise<void> {
  let cancel = () => {};
  let onAbort = () => {};
  return new Promise<void>((resolve, reject) => {
    const transaction = db.transaction([...db.objectStoreNames], mode, { durability: 'strict' });
    let hasFailed = false;
    const fail = (error: unknown) => {
      hasFailed = true;
      reject(error);
      try {
        transaction.abort();
      } catch {
        // It is over, or is committing.
      }
    };
    const guarded = (limit: number, step: () => void) => {
      if (hasFailed) return;
      cancel();
      cancel = deadline(limit, () => fail(noAnswer(name, limit)));
      try {
        step();
      } catch (error) {
        fail(error);
      }
    };
    signal.addEventListener('abort', (onAbort = () => fail(signal.reason)));
    transaction.oncomplete = () => resolve();
    // WebKit may leave the transaction's own error empty, so the request's comes first.
    transaction.onerror = (event) => {
      event.preventDefault();
      fail((event.target as IDBRequest).error);
    };
    transaction.onabort = () =>
      fail(transaction.error ?? new DOMException('it was aborted', 'AbortError'));
    guarded(timeout, () =>
      body(transaction, (request, next) => {
        request.onsuccess = () => guarded(timeout * WORK_FACTOR, () => next(request.result));
      }),
    );
  }).finally(() => {
    cancel();
    signal.removeEventListener('abort', onAbort);
  });
}
