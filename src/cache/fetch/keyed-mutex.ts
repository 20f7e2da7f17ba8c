/** Runs async tasks one after another for each key. */
export class KeyedMutex {
  readonly #last = new Map<string, Promise<unknown>>();

  take<R>(key: string, task: () => Promise<R>): Promise<R> {
    const result = (this.#last.get(key) ?? Promise.resolve()).then(task);
    const done = () => this.#last.get(key) === settled && this.#last.delete(key);
    const settled: Promise<unknown> = result.then(done, done);
    this.#last.set(key, settled);
    return result;
  }
}
