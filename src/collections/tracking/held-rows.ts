import type { HeldRow, RowName } from './held-row.js';

/** The held rows of one table, by name and by object. */
export class HeldRows<Locator> implements Iterable<HeldRow<Locator>> {
  readonly #byName = new Map<RowName, HeldRow<Locator>>();
  /** Made on first need, which spares a program that only reads. */
  #byObject: Map<object, HeldRow<Locator> | Set<HeldRow<Locator>>> | undefined;

  get size(): number {
    return this.#byName.size;
  }

  [Symbol.iterator](): IterableIterator<HeldRow<Locator>> {
    return this.#byName.values();
  }

  get(name: RowName): HeldRow<Locator> | undefined {
    return this.#byName.get(name);
  }

  /** The rows that have this very object. */
  having(value: unknown): HeldRow<Locator>[] {
    const found = this.#lookUp(value);
    return found instanceof Set ? [...found] : found ? [found] : [];
  }

  countHaving(value: unknown): number {
    const found = this.#lookUp(value);
    return found instanceof Set ? found.size : found ? 1 : 0;
  }

  /** Takes the place of any row of its name. */
  put(row: HeldRow<Locator>): void {
    const old = this.#byName.get(row.name);
    if (old) this.delete(old);
    this.add(row);
  }

  /** No row may have its name. */
  add(row: HeldRow<Locator>): void {
    this.#byName.set(row.name, row);
    row.isHeld = true;
    if (this.#byObject) this.#index(row);
  }

  delete(row: HeldRow<Locator>): void {
    if (!row.isHeld) return;
    row.isHeld = false;
    this.#byName.delete(row.name);
    const found = this.#byObject?.get(row.value);
    if (found instanceof Set && found.size > 1) found.delete(row);
    else this.#byObject?.delete(row.value);
  }

  #lookUp(value: unknown) {
    if (!this.#byObject) {
      this.#byObject = new Map();
      for (const row of this) this.#index(row);
    }
    return this.#byObject.get(value as object);
  }

  #index(row: HeldRow<Locator>): void {
    const found = this.#byObject!.get(row.value);
    if (found instanceof Set) found.add(row);
    else this.#byObject!.set(row.value, found ? new Set([found, row]) : row);
  }
}
