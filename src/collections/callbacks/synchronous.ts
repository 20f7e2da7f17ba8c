// A callback that writes must be over when it returns, since its transaction ends there.
import type { Handle } from '../../connection/handles/handle.js';
import { eventLoop } from '../../connection/handles/open-handle.js';
import { checkFunction } from '../../support/check-options.js';

/** For how long the rest of a refused callback is kept from writing. */
const PATIENCE_MS = 60_000;

const tagOf = (value: unknown) => (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];

function isForLater(value: unknown): boolean {
  if (Object(value) !== value) return false;
  const tag = tagOf(value);
  return (
    tag === 'Generator' ||
    tag === 'AsyncGenerator' ||
    typeof (value as PromiseLike<unknown>).then === 'function'
  );
}

/** Refuses a result that stands for work yet to be done, which a serializer might store as `{}`. */
export function checkComputed<V>(value: V): V {
  if (!isForLater(value)) return value;
  throw new TypeError(
    `The callback returned a ${'then' in Object(value) ? 'promise' : 'generator'}, which cannot be stored. Get the value first, then store it.`,
  );
}

/** Counts the stretches of synchronous code in which a callback ran. */
let stretch = 0;
let isCounting = false;

export function checkSynchronous(method: string, callback: unknown): void {
  checkFunction(method, callback);
  if (tagOf(callback) !== undefined && /Async|Generator/.test(String(tagOf(callback))))
    throw refusal(method);
}

/** Runs `body`, in a transaction of `handle` if there is one, and throws if it has left work for later. */
export function runSynchronously<R>(method: string, handle: Handle | undefined, body: () => R): R {
  const changes = handle?.connection.gate.changes;
  if (!isCounting) {
    // Before `body`, so that this comes before whatever that leaves for later.
    void Promise.resolve().then(() => ((isCounting = false), stretch++));
    isCounting = true;
  }
  const result = body();
  if (!isForLater(result)) return result;
  if (tagOf(result) === 'Promise' && handle && handle.connection.gate.changes !== changes) {
    refuseTheRest(method, handle, result as Promise<unknown>);
  }
  throw refusal(method);
}

/**
 * What the callback has written is about to be rolled back, and what it writes after its `await`
 * would be half of its work. So until it ends, only the code that gets the error may write.
 */
function refuseTheRest(method: string, handle: Handle, rest: Promise<unknown>): void {
  const { guards } = handle.connection.gate;
  const now = stretch;
  const caller = eventLoop.follow(() => stretch === now);
  const guard = () => {
    if (caller.isRunning()) return;
    throw new TypeError(
      `This write was refused, since it may be the rest of an async function that was given to ${method}() ` +
        'and rolled back. That function must be synchronous. Await first, then write.',
    );
  };
  const cancel = eventLoop.later(end, PATIENCE_MS);
  function end(): void {
    guards.delete(guard);
    caller.stop();
    cancel();
  }
  guards.add(guard);
  rest.then(end, end);
}

function refusal(method: string): TypeError {
  return new TypeError(
    `The function given to ${method}() must be synchronous, since its transaction ends when it returns. ` +
      'It cannot return a promise or a generator. Await first, then write.',
  );
}
