// The whole program of the lock thread. scripts/generate.js bundles it into a string.
import { parentPort, workerData } from 'node:worker_threads';
import type { Notice } from './lock-watchdog.js';
import { deliver } from './watchdogs.js';

/** A program that opens and closes files in a loop should not start a thread each time. */
const LINGER_MS = 500;

/** How many locks are open, or -1 once this thread has ended. */
const count = workerData as Int32Array;
let timer: NodeJS.Timeout | undefined;

parentPort!.on('message', (notice: Notice) => {
  deliver(notice);
  if (notice.state) return;
  clearTimeout(timer);
  timer = setTimeout(() => {
    if (Atomics.compareExchange(count, 0, 0, -1) === 0) parentPort!.close();
  }, LINGER_MS);
});
