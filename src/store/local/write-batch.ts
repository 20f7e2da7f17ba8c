import type { Database } from '../../core.js';

// Taken now, before a test framework can replace it with a fake. A browser has none, and needs none:
// its commits are to memory.
const afterThisTurn = globalThis.setImmediate ?? queueMicrotask;

interface Write {
  run(): unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/**
 * Commits the writes that arrive in one turn of the event loop together, since a commit costs more
 * than a small write. None is answered before it is committed, and none fails for another's sake.
 */
export class WriteBatch {
  #writes: Write[] = [];

  constructor(private readonly db: Database) {}

  /** `run` must be atomic by itself. */
  add(run: () => unknown): Promise<unknown> {
    if (this.#writes.length === 0) afterThisTurn(() => this.flush());
    return new Promise((resolve, reject) => this.#writes.push({ run, resolve, reject }));
  }

  flush(): void {
    const writes = this.#writes.splice(0);
    if (writes.length > 1 && this.#runTogether(writes)) return;
    for (const { run, resolve, reject } of writes) {
      try {
        resolve(run());
      } catch (error) {
        reject(error);
      }
    }
  }

  /** Returns false if nothing was committed, and each is to be tried alone. */
  #runTogether(writes: Write[]): boolean {
    try {
      const results = this.db.transaction(() => writes.map(({ run }) => run()));
      writes.forEach(({ resolve }, i) => resolve(results[i]));
    } catch (error) {
      // Each would wait as long again.
      if ((error as { code?: string }).code !== 'LOCKED') return false;
      for (const { reject } of writes) reject(error);
    }
    return true;
  }
}
