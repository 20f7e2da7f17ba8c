import type { ResponseRecord } from './response-record.js';

/** A whole response that callers who waited for it may use. */
export interface Landed {
  entry: ResponseRecord;
  isRedirected: boolean;
  isStored: boolean;
  revalidated: boolean;
}

/** A request that has had no answer for this long may never get one, so no more callers join it. */
const STALLED_MS = 10_000;

/** The same, if one of its callers has given up: a retry must not wait for the request that failed it. */
const STALLED_AFTER_ABORT_MS = 500;

/** One request to the origin, which goes on for as long as any of its callers wants it. */
export class Flight {
  /** `undefined` tells those who wait to ask for themselves. It rejects if no response came. */
  readonly outcome: Promise<Landed | undefined>;
  /** The resource has changed meanwhile, so the response is not to be stored. */
  isOutdated = false;
  /** The headers have arrived. */
  isAnswered = false;
  readonly #startedAt = performance.now();
  #patience = STALLED_MS;
  readonly #controller = new AbortController();
  #callers = 0;
  #resolve!: (landed: Landed | undefined) => void;
  #reject!: (error: unknown) => void;

  /** `onOver` is called once no one else may join. */
  constructor(private readonly onOver: () => void) {
    this.outcome = new Promise(
      (resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]),
    );
    this.outcome.catch(() => {});
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get isShared(): boolean {
    return this.#callers > 1;
  }

  get isStalled(): boolean {
    return !this.isAnswered && performance.now() - this.#startedAt >= this.#patience;
  }

  /** Returns what leaves again, as an abort of `signal` does too. */
  join(signal: AbortSignal): () => void {
    let isAboard = true;
    const leave = () => {
      signal.removeEventListener('abort', leave);
      if (!isAboard) return;
      isAboard = false;
      if (signal.aborted) {
        this.#patience = isTimeout(signal) ? 0 : Math.min(this.#patience, STALLED_AFTER_ABORT_MS);
      }
      if (--this.#callers > 0) return;
      this.land(undefined);
      this.#controller.abort(signal.reason);
    };
    this.#callers++;
    signal.addEventListener('abort', leave);
    return leave;
  }

  land(landed: Landed | undefined): void {
    this.onOver();
    this.#resolve(landed);
  }

  fail(error: unknown): void {
    this.onOver();
    this.#reject(error);
  }
}

export const isTimeout = ({ reason }: AbortSignal): boolean =>
  (reason as Error | undefined)?.name === 'TimeoutError';

/** Settles as `promise` does, or rejects when `signal` aborts. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
