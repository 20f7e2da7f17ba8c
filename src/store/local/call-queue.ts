import { afterThisTurn, soon } from '../../support/timers.js';
import { WRITES, type CallName, type ListName } from '../namespace/operations.js';

export interface Call {
  name: CallName | ListName;
  namespace: string;
  args: unknown[];
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** One read, or writes to one namespace that are to share a commit, or a task that never rejects. */
type Step = Call[] | (() => Promise<unknown>);

/** Work that is taken up together. */
class Round {
  readonly steps: Step[] = [];
  /** For each namespace that has work here: the writes that a further one may join. */
  readonly joinable = new Map<string, Call[] | undefined>();
}

/**
 * Does the work of a store in the order in which it was asked for. Writes wait for the end of this
 * turn of the event loop, so that they can share a commit, unless something else waits for them.
 * Nothing runs on a caller's stack, where that caller's overflow would fail the calls of others.
 */
export class CallQueue {
  #next = new Round();
  #current: Round | undefined;
  #isUrgent = false;

  /** `settle` resolves or rejects each of the calls, and never throws. */
  constructor(private readonly settle: (calls: Call[]) => void | Promise<void>) {}

  /** Whether a read may skip the queue without overtaking anything. */
  isIdle(namespace: string): boolean {
    return !this.#next.joinable.has(namespace) && !this.#current?.joinable.has(namespace);
  }

  call(name: Call['name'], namespace: string, args: unknown[]): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const call = { name, namespace, args, resolve, reject };
      const { steps, joinable } = this.#next;
      const isWrite = WRITES.has(name);
      const writes = isWrite ? joinable.get(namespace) : undefined;
      if (writes) return void writes.push(call);
      this.#expect(!isWrite);
      const calls = [call];
      steps.push(calls);
      joinable.set(namespace, isWrite ? calls : undefined);
    });
  }

  /** Runs `task` by itself. It may change the namespace that is named. */
  task<R>(task: () => Promise<R>, namespace?: string): Promise<R> {
    return new Promise((resolve, reject) => {
      const { steps, joinable } = this.#next;
      this.#expect(true);
      if (namespace !== undefined) joinable.set(namespace, undefined);
      steps.push(() => task().then(resolve, reject));
    });
  }

  /** Comes before a step is added, so that an exception cannot leave one that no run will take up. */
  #expect(isUrgent: boolean): void {
    if (isUrgent && !this.#isUrgent) soon(this.#run);
    else if (this.#next.steps.length === 0) afterThisTurn(this.#run);
    this.#isUrgent ||= isUrgent;
  }

  readonly #run = async (): Promise<void> => {
    if (this.#current) return;
    const { steps } = (this.#current = this.#next);
    this.#next = new Round();
    this.#isUrgent = false;
    for (const step of steps) {
      const pending = typeof step === 'function' ? step() : this.settle(step);
      if (pending) await pending;
    }
    this.#current = undefined;
    if (this.#next.steps.length > 0) (this.#isUrgent ? soon : afterThisTurn)(this.#run);
  };
}
