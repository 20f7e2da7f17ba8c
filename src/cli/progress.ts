const EVERY_MS = 100;

/** A line on standard error that is rewritten as work goes on, if that is a terminal. */
export class Progress {
  #shownAt = Date.now();
  #isShown = false;

  constructor(private readonly enabled = true) {}

  show(text: () => string): void {
    if (!this.enabled || !process.stderr.isTTY || Date.now() - this.#shownAt < EVERY_MS) return;
    this.#shownAt = Date.now();
    this.#isShown = true;
    process.stderr.write(`\r${text()}\x1b[K`);
  }

  /** Leaves `text` in its place, if given. */
  end(text?: string): void {
    if (this.#isShown) process.stderr.write('\r\x1b[K');
    if (text && this.enabled && process.stderr.isTTY) console.error(text);
  }
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
