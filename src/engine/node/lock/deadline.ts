import { StorageError } from '../../../support/errors.js';
import { sleep } from '../../../support/node/sleep.js';

/** The time that one call may spend waiting for a file. */
export class Deadline {
  // Not Date or performance, which fake timers stop.
  readonly #started = process.uptime();
  /** In Deno they stop that too. */
  #slept = 0;

  constructor(
    private readonly path: string,
    private readonly timeout: number,
  ) {}

  /** Sleeps a little, or throws `LOCKED` once the time is up. */
  wait(holder: string, milliseconds: number, remedy = 'Try again, or raise busyTimeout.'): void {
    const waited = Math.max(this.#slept, (process.uptime() - this.#started) * 1000);
    if (waited >= this.timeout) {
      throw new StorageError(
        'LOCKED',
        `${this.path} is in use by ${holder}; gave up after ${this.timeout} ms. ${remedy}`,
      );
    }
    // A long wait is for a long transaction, and need not be checked as often.
    const pause = Math.min(20, Math.max(milliseconds, waited / 100));
    this.#slept += pause;
    sleep(pause);
  }
}
