import { createHook, executionAsyncId } from 'node:async_hooks';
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

  later(task, milliseconds) {
    const timeout = setTimeout(task, milliseconds).unref();
    return () => clearTimeout(timeout);
  },

  beforeEnd(task) {
    let isWanted = true;
    const run = () => void (!isWanted || task() || (process.exitCode ||= 1));
    // First, while the files are still open.
    process.prependListener('exit', run);
    // And last, after the app's own listeners. No listener can make sure of coming last.
    const emit = process.emit as (...args: unknown[]) => boolean;
    const wrapper = function (this: unknown, ...args: unknown[]) {
      try {
        return emit.apply(this, args);
      } finally {
        if (args[0] === 'exit') run();
      }
    } as typeof process.emit;
    process.emit = wrapper;
    return () => {
      isWanted = false;
      process.off('exit', run);
      if (process.emit === wrapper) process.emit = emit as typeof process.emit;
    };
  },

  follow(isFirst) {
    const started = new Set<number>();
    const isRunning = () => isFirst() || started.has(executionAsyncId());
    const hook = createHook({ init: (id) => isRunning() && started.add(id) }).enable();
    return { isRunning, stop: () => hook.disable() };
  },

  warn: (error) => console.error(`sqlite-collections: ${error.message}`),
};
