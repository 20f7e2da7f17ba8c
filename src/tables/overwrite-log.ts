const CAPACITY = 100_000;

/** Remembers which rows were given a new value, so that a live copy of the old one lets go. */
export class OverwriteLog {
  readonly #times = new Map<number, number>();
  #forgottenUntil = 0;
  now = 0;

  note(id: number): void {
    if (this.#times.size >= CAPACITY) {
      this.#times.clear();
      this.#forgottenUntil = this.now;
    }
    this.#times.set(id, ++this.now);
  }

  renumber(ids: Map<number, number>): void {
    const times = Array.from(ids, ([old, id]) => [id, this.#times.get(old)] as const);
    for (const [id, time] of times) {
      if (time === undefined) this.#times.delete(id);
      else this.#times.set(id, time);
    }
  }

  /** Returns `undefined` if that is too long ago to tell. */
  overwrittenSince(id: number, time: number): boolean | undefined {
    if ((this.#times.get(id) ?? 0) > time) return true;
    return time < this.#forgottenUntil ? undefined : false;
  }
}
