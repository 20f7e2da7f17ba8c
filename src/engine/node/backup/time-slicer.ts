import timers from 'node:timers';

// Taken now, before a test framework can replace them with fakes.
const { setImmediate, setTimeout } = timers;

const SLICE_S = 0.005;

/** Cuts long synchronous work into slices, between which the event loop turns. */
export class TimeSlicer {
  #started = process.uptime();

  get isDue(): boolean {
    return process.uptime() - this.#started > SLICE_S;
  }

  async pause(milliseconds?: number): Promise<void> {
    await new Promise((resolve) =>
      milliseconds ? setTimeout(resolve, milliseconds) : setImmediate(resolve),
    );
    this.#started = process.uptime();
  }
}
