import { reportUncaught } from '../../support/errors.js';
import { isStackOverflow } from '../../support/stack-room.js';

/** Something with a revision that listeners follow. */
export interface Watched {
  /** The revision as last known, without asking the database. */
  readonly knownRevision: number;
  /** Brings `knownRevision` up to date, inside the gate. */
  refresh(): void;
}

interface Subscription {
  source: Watched;
  listener: () => void;
  seen: number;
}

/** A stack overflow under this many listeners is put down to a loop among them. */
const DEEP = 20;

/** How many listeners are running, each in a write of the one before. They may be of several databases. */
let nesting = 0;
let isRunaway = false;

/** The listeners to the collections of one connection. */
export class Subscriptions {
  readonly #all = new Set<Subscription>();

  add(source: Watched, listener: () => void): () => void {
    const subscription = { source, listener, seen: source.knownRevision };
    this.#all.add(subscription);
    return () => void this.#all.delete(subscription);
  }

  refresh(): void {
    for (const { source } of this.#all) source.refresh();
  }

  /** Calls the listeners of everything that has changed, or only those of `source`. */
  notify(source?: Watched): void {
    if (this.#all.size === 0) return;
    // Chosen first, so that a listener's own write is told apart from this one.
    const due = [...this.#all].filter(
      (each) => (!source || each.source === source) && each.seen !== each.source.knownRevision,
    );
    for (const subscription of due) subscription.seen = subscription.source.knownRevision;
    for (const subscription of due) if (this.#all.has(subscription)) call(subscription.listener);
  }
}

function call(listener: () => void): void {
  // While a loop unwinds, each further write would start it again.
  if (isRunaway) return;
  nesting++;
  try {
    listener();
  } catch (error) {
    // The write is committed, and must not look as if it had failed.
    if (isRunaway && isStackOverflow(error)) return;
    const isLoop = nesting >= DEEP && isStackOverflow(error);
    isRunaway ||= isLoop;
    reportUncaught(isLoop ? runaway(error) : error);
  } finally {
    if (--nesting === 0) isRunaway = false;
  }
}

function runaway(cause: unknown): RangeError {
  return new RangeError(
    `A listener keeps triggering itself, and was stopped after ${nesting} rounds. ` +
      'It writes to a collection that it follows: have it write only when something is to change.',
    { cause },
  );
}
