import { Worker } from 'node:worker_threads';
import source from '../generated/lock-thread-source.js';
import type { Notice } from './lock-attendant.js';
import { deliver } from './lock-desk.js';

const open = new Map<string, Notice>();
/** `null` where threads are not to be had, as under Node's permission model. */
let thread: Worker | null | undefined;

/**
 * Attendants run in one unreferenced thread, so that a lock is handed over even while its owner
 * is blocked. Without that thread they run here, whenever the event loop turns.
 */
export function notifyAttendant(notice: Notice): void {
  if (notice.state) open.set(notice.id, notice);
  else open.delete(notice.id);
  if (thread === undefined) thread = startThread();
  if (thread) thread.postMessage(notice);
  else deliver(notice);
}

function startThread(): Worker | null {
  try {
    // No flags and no environment, so that the app's loaders and preloads do not run in it.
    // It prints nothing, and piping its output would set up process.stdout for nothing.
    const worker = new Worker(source, {
      eval: true,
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
