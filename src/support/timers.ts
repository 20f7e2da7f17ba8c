// Waits that end by themselves under a test framework's fake timers, whenever those were installed.
// Only Node's own handles have the properties that are looked for here.

let { setImmediate: immediate } = globalThis as Partial<typeof globalThis>;
const { clearTimeout, setTimeout } = globalThis;

/** No framework fakes a promise, as they do `queueMicrotask`. */
export const soon = (task: () => void): void => void Promise.resolve().then(task);

/** Runs `task` at the end of this turn of the event loop. Where that cannot be told it runs sooner, and maybe twice. */
export function afterThisTurn(task: () => void): void {
  if (immediate && '_onImmediate' in Object(immediate(task))) return;
  immediate = undefined;
  soon(task);
}

/** Runs `task` after a delay in real time. Returns what cancels it. */
export function after(milliseconds: number, task: () => void): () => void {
  const timer = setTimeout(() => (cancel(), task()), milliseconds);
  const mayBeFake = typeof process === 'object' && !('_idleTimeout' in Object(timer));
  const stop = mayBeFake ? withoutTimers(milliseconds, () => (cancel(), task())) : undefined;
  const cancel = () => (clearTimeout(timer), stop?.());
  return cancel;
}

interface WaitsAsync {
  waitAsync(cell: Int32Array, index: number, value: number, timeout: number): { value: unknown };
}

function withoutTimers(milliseconds: number, task: () => void): (() => void) | undefined {
  try {
    const cell = new Int32Array(new SharedArrayBuffer(4));
    const { value } = (Atomics as unknown as WaitsAsync).waitAsync(cell, 0, 0, milliseconds);
    // Such a wait does not keep the process alive, and a port with a listener does.
    const port = typeof MessageChannel === 'function' ? new MessageChannel().port1 : undefined;
    if (port) port.onmessage = () => {};
    void Promise.resolve(value).then(() => cell[0] === 0 && task());
    return () => {
      cell[0] = 1;
      Atomics.notify(cell, 0);
      port?.close();
    };
  } catch {
    // A runtime that only resembles Node.
  }
}

/** Whether `promise` settles, one way or the other, within a time. */
export function settlesWithin(promise: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const cancel = milliseconds < 2 ** 31 ? after(milliseconds, () => resolve(false)) : undefined;
    const settle = () => {
      cancel?.();
      resolve(true);
    };
    promise.then(settle, settle);
  });
}
