import type { FSWatcher } from 'node:fs';
import { fs } from '../../../support/node/fs.js';
import { clearTheForgotten } from './liveness.js';
import type { LockFolder } from './lock-folder.js';
import {
  FREE,
  giveUp,
  HEARTBEAT_MS,
  MAX_TURN_MS,
  PHASE,
  renew,
  since,
  TURN_ENDS,
} from './lock-state.js';

/** How often to look for waiters where the folder cannot be watched. */
const POLL_MS = 20;

/** Looks after one lock for its owner: beats the heart, and gives the lock to those who ask. */
export class LockWatchdog {
  readonly #heartbeat = setInterval(() => this.#beat(), HEARTBEAT_MS).unref();
  #watcher: FSWatcher | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly folder: LockFolder,
    private readonly state: Int32Array,
  ) {}

  /** The owner has joined the queue or taken the lock. The folder may be a new one. */
  watch(): void {
    this.#watcher?.close();
    try {
      this.#watcher = fs.watch(this.folder.path, { persistent: false }, () => this.#lookSoon(0));
      this.#watcher.on('error', () => (this.#watcher = undefined));
    } catch {
      this.#watcher = undefined;
    }
    this.#lookSoon(0);
  }

  stop(): void {
    this.#watcher?.close();
    clearInterval(this.#heartbeat);
    clearTimeout(this.#timer);
  }

  #lookSoon(delay: number): void {
    if (Atomics.load(this.state, PHASE) === FREE) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#surviving(() => this.#look());
    }, delay).unref();
  }

  #look(): void {
    const { folder, state } = this;
    const turnLeft = -since(Atomics.load(state, TURN_ENDS));
    // An end further off than any turn is from so long ago that the clock has wrapped.
    if (turnLeft > 0 && turnLeft <= MAX_TURN_MS) this.#lookSoon(turnLeft);
    else if (folder.queue().length > 0 || !folder.isHeld()) giveUp(folder, state);
    else if (!this.#watcher) this.#lookSoon(POLL_MS);
  }

  #beat(): void {
    this.#surviving(() => renew(this.folder, this.state));
    this.#surviving(() => clearTheForgotten(this.folder));
    this.#lookSoon(0);
  }

  #surviving(step: () => void): void {
    try {
      step();
    } catch {
      // The next heartbeat tries again, and the owner meets a lasting fault in its own calls.
    }
  }
}

/** From the owner of a lock to its watchdog. Without `state`, the lock is closed. */
export interface Notice {
  id: string;
  folder: string;
  state?: Int32Array;
}
