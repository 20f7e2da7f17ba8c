/** What work that is left for later needs of the program around it. */
export interface EventLoop {
  /** Runs `task` at the end of this turn. It may also run it earlier, with `isOver` false. */
  afterTurn(task: (isOver: boolean) => void): void;
  /** Runs `task` after a delay, without keeping the program alive for it. Returns what cancels it. */
  later(task: () => void, milliseconds: number): () => void;
  /** Runs `task` whenever the program may be about to end. If it returns false, that is a failure. Returns what cancels it. */
  beforeEnd(task: () => boolean): () => void;
  /** Tells when some code is running or, where that can be known, anything that it has left for later. */
  follow(isRunning: () => boolean): { isRunning(): boolean; stop(): void };
  /** Shows an error that no one has asked to hear of, and lets the program go on. */
  warn(error: Error): void;
}
