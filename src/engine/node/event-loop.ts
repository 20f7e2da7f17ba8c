import timers from 'node:timers';
import type { EventLoop } from '../event-loop.js';

// Taken now, before a test framework can replace them with fakes.
const { clearImmediate, clearTimeout, setImmediate, setTimeout } = timers;

export const eventLoop: EventLoop = {
  afterTurn(task) {
    // Which of the two comes first depends on the phase that the loop is in.
    const run = () => {
      clearImmediate(immediate);
      clearTimeout(timeout);
      task(true);
    };
    const [immediate, timeout] = [setImmediate(run), setTimeout(run)];
  },

  later: (task, milliseconds) => void setTimeout(task, milliseconds).unref(),

  beforeEnd(task) {
    const run = () => void (task() || (process.exitCode ||= 1));
    // First, while the files are still open.
    process.prependListener('exit', run);
    // And last, after the app's own listeners. No listener can make sure of coming last.
    const emit = process.emit as (...args: unknown[]) => boolean;
    process.emit = function (this: unknown, ...args: unknown[]) {
      try {
        return emit.apply(this, args);
      } finally {
        if (args[0] === 'exit') run();
      }
    } as typeof process.emit;
  },

  warn: (error) => console.error(`sqlite-collections: ${error.message}`),
};
