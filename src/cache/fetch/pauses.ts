import { checkFunction } from '../../support/check-options.js';

/** The part of `AsyncLocalStorage` that tells which callbacks the running code belongs to. */
interface Context {
  run<R>(pauses: object[], callback: () => R): R;
  getStore(): object[] | undefined;
}

/** What the entry for Node fills in. */
export const platform: { context?: Context } = {};

/** The callbacks for whose length one caching `fetch` is switched off. */
export class Pauses {
  readonly #open = new Set<object>();

  /** With no context to tell whose request this is, a needless trip is the lesser fault. */
  get coverCaller(): boolean {
    if (this.#open.size === 0) return false;
    const { context } = platform;
    return !context || (context.getStore() ?? []).some((pause) => this.#open.has(pause));
  }

  async during<R>(callback: () => R): Promise<Awaited<R>> {
    checkFunction('withoutCache', callback);
    const { context } = platform;
    const pause = {};
    const outer = context?.getStore() ?? [];
    this.#open.add(pause);
    try {
      return await (context ? context.run([...outer, pause], callback) : callback());
    } finally {
      this.#open.delete(pause);
    }
  }
}
