import { reportUncaught } from '../../errors.js';
import type { EventLoop } from '../event-loop.js';

export const eventLoop: EventLoop = {
  afterTurn(task) {
    // A page that closes itself may get neither a timer nor an event.
    queueMicrotask(() => task(false));
    setTimeout(() => task(true));
  },

  later: (task, milliseconds) => void setTimeout(task, milliseconds),

  beforeEnd(task) {
    if (typeof document !== 'object') return;
    // Once before every other listener, those of our storage too, and once after those of the app.
    for (const capture of [true, false]) {
      addEventListener('visibilitychange', () => document.hidden && task(), capture);
      addEventListener('pagehide', () => task(), capture);
    }
  },

  warn: reportUncaught,
};
