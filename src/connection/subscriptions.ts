import { reportUncaught } from '../errors.js';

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
    for (const subscription of due) {
      const { listener } = subscription;
      try {
        if (this.#all.has(subscription)) listener();
      } catch (error) {
        // The write is committed, and must not look as if it had failed.
        reportUncaught(error);
      }
    }
  }
}
