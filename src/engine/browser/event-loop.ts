import { reportUncaught } from '../../support/errors.js';
import type { EventLoop } from '../event-loop.js';

let endTasks: Set<() => unknown> | undefined;

export const eventLoop: EventLoop = {
  afterTurn(task) {
    // A page that closes itself may get neither a timer nor an event.
    queueMicrotask(() => task(false));
    setTimeout(() => task(true));
  },

  later(task, milliseconds) {
    const timeout = setTimeout(task, milliseconds);
    return () => clearTimeout(timeout);
  },

  beforeEnd(task) {
    // The listeners stay, since added again they would come after those of our storage.
    if (!endTasks && typeof document === 'object') {
      const run = () => endTasks!.forEach((each) => each());
      // Once before every other listener, those of our storage too, and once after those of the app.
      for (const capture of [true, false]) {
        addEventListener('visibilitychange', () => document.hidden && run(), capture);
        addEventListener('pagehide', run, capture);
      }
    }
    (endTasks ??= new Set()).add(task);
    return () => endTasks!.delete(task);
  },

  follow: (isRunning) => ({ isRunning, stop() {} }),

  warn: reportUncaught,
};
