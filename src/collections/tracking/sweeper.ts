import { eventLoop } from '../../connection/handles/open-handle.js';
import type { HeldRow, TrackedTable } from './held-row.js';

/** The pause between two rounds, unless they take so long that it must be longer. */
const PAUSE_MS = 900;
/** The pause is at least this many times the work of the last round. */
const REST_FACTOR = 21;
const SLICE_MS = 2;
/** The clock is looked at after this many entries of snapshots. */
const STEP = 2000;
/** Each round gives one row in this many a thorough look, if it is no larger than a step. */
const THOROUGH_EVERY = 16;
/** A timer that is this late is being held up by synchronous code. */
const LATE_MS = 100;
/** How long a look for the changes of other processes waits for them. */
const LOCK_WAIT_MS = 200;

// Taken now, before a test framework can replace it with a fake.
const { now } = Date;

/** The unit of work whose objects a sweeper goes through. */
interface Swept {
  readonly trackers: ReadonlySet<TrackedTable>;
  readonly reference: { deref(): { readonly sweeper: Sweeper } | undefined };
  saveInBackground(rows: () => HeldRow[]): boolean;
  prune(): void;
}

/** Goes through all held objects about once a second, in short slices, for edits and for others' changes. */
export class Sweeper {
  /** Whether a save is running in the place of a late round, and so inside some call of the program. */
  isCatchingUp = false;
  #round: Iterator<void> | undefined;
  #rounds = 0;
  #work = 0;
  /** Present while a round is planned or under way. */
  #cancel: (() => void) | undefined;
  #plannedAt = 0;
  #lateAt = Infinity;

  constructor(private readonly unit: Swept) {}

  start(): void {
    if (!this.#cancel) this.#plan(PAUSE_MS);
  }

  stop(): void {
    this.#cancel?.();
    this.#cancel = this.#round = undefined;
  }

  isOverdue(): boolean {
    const time = now();
    // The second is for a clock that was set back.
    return time > this.#lateAt || time < this.#plannedAt;
  }

  /** Runs `save` in the place of a round. */
  instead(save: () => void): void {
    const started = now();
    this.#expect(Infinity);
    this.isCatchingUp = true;
    try {
      save();
    } finally {
      this.isCatchingUp = false;
      this.#expect(Math.max(PAUSE_MS, 3 * (now() - started)));
    }
  }

  /** The timer must not keep the unit alive, so it goes by the unit's own reference. */
  static #wake(reference: Swept['reference']): () => void {
    return () => {
      const unit = reference.deref();
      if (unit) unit.sweeper.#slice();
    };
  }

  #plan(delay: number): void {
    this.#cancel?.();
    this.#expect(delay);
    this.#cancel = eventLoop.later(Sweeper.#wake(this.unit.reference), delay);
  }

  #expect(delay: number): void {
    this.#plannedAt = now();
    this.#lateAt = this.#plannedAt + delay + LATE_MS;
  }

  #slice(): void {
    const started = now();
    this.#expect(Infinity);
    const round = (this.#round ??= this.#sweep());
    let isOver = true;
    try {
      do isOver = round.next().done!;
      while (!isOver && Math.abs(now() - started) < SLICE_MS);
    } finally {
      this.#work += Math.max(0, now() - started);
      if (isOver) this.#rest();
      else this.#plan(0);
    }
  }

  #rest(): void {
    const { unit } = this;
    const work = this.#work;
    this.#round = undefined;
    this.#work = 0;
    unit.prune();
    if (unit.trackers.size > 0) this.#plan(Math.max(PAUSE_MS, REST_FACTOR * work));
  }

  *#sweep(): Generator<void> {
    const due: HeldRow[] = [];
    let count = this.#rounds++;
    for (const tracker of this.unit.trackers) {
      const mayRead = this.#refresh(tracker, []);
      let behind: HeldRow[] = [];
      let size = 0;
      for (const row of tracker.rows) {
        const thorough = ++count % THOROUGH_EVERY === 0 && row.snapshot.length < STEP;
        if (tracker.isDue(row, thorough)) due.push(row);
        else if (mayRead && tracker.isBehind(row)) behind.push(row);
        if ((size += row.snapshot.length) < STEP) continue;
        if (behind.length > 0) this.#refresh(tracker, behind);
        [behind, size] = [[], 0];
        yield;
      }
      if (behind.length > 0) this.#refresh(tracker, behind);
    }
    this.#work -= timeOf(() => this.unit.saveInBackground(() => due));
  }

  #refresh(tracker: TrackedTable, rows: HeldRow[]): boolean {
    const { handle, isOpen } = tracker.storage;
    const wait = Math.min(handle.options.busyTimeout, LOCK_WAIT_MS);
    try {
      // Waiting and reading are no reason to look for edits less often.
      if (isOpen)
        this.#work -= timeOf(() =>
          handle.connection.gate.hold(wait, 'read', () => tracker.refresh(rows)),
        );
      return isOpen;
    } catch {
      // The next round tries again, and the program meets a lasting fault in its own calls.
      this.#work -= wait;
      return false;
    }
  }
}

function timeOf(action: () => unknown): number {
  const started = now();
  action();
  return now() - started;
}
