import { Worker } from 'node:worker_threads';
import source from '../../generated/lock-thread-source.js';
import type { Notice } from './lock-watchdog.js';
import { deliver } from './watchdogs.js';

const open = new Map<string, Notice>();
/** `null` where threads are not to be had, as under Node's permission model. */
let thread: Worker | null | undefined;
/** Tells the thread how many locks are open. With none it may end, and then leaves -1. */
let count: Int32Array;

/**
 * Watchdogs run in one unreferenced thread, so that a lock is handed over even while its owner
 * is blocked. Without that thread they run here, whenever the event loop turns.
 */
export function notifyWatchdog(notice: Notice): void {
  const before = open.size;
  if (notice.state) open.set(notice.id, notice);
  else open.delete(notice.id);
  if (thread && Atomics.compareExchange(count, 0, before, open.size) < 0) thread = undefined;
  if (thread === undefined && open.size > 0) thread = startThread();
  if (!thread) return deliver(notice);
  thread.postMessage(notice);
  // Even an idle thread keeps a sandbox such as Jest's from being freed, so there it does not linger.
  if (open.size > 0 || Worker instanceof Function) return;
  void thread.terminate();
  thread = undefined;
}

function startThread(): Worker | null {
  try {
    count = new Int32Array(new SharedArrayBuffer(4)).fill(open.size);
    // No flags and no environment, so that the app's loaders and preloads do not run in it.
    // It prints nothing, and piping its output would set up process.stdout for nothing.
    const worker = new Worker(source, {
      eval: true,
      workerData: count,
      execArgv: [],
      env: {},
      stdout: true,
      stderr: true,
    });
    worker.on('error', () => {
      thread = null;
      open.forEach(deliver);
    });
    worker.unref();
    return worker;
  } catch {
    return null;
  }
}
