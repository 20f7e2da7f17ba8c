import type { HeldRow, RowName } from './held-row.js';

/** The held rows of one table, by name and by object. */
export class HeldRows<Place> implements Iterable<HeldRow<Place>> {
  readonly #byName = new Map<RowName, HeldRow<Place>>();
  /** Made on first need, which spares a program that only reads. */
  #byObject: Map<object, HeldRow<Place> | Set<HeldRow<Place>>> | undefined;

  get size(): number {
    return this.#byName.size;
  }

  [Symbol.iterator](): IterableIterator<HeldRow<Place>> {
    return this.#byName.values();
  }

  get(name: RowName): HeldRow<Place> | undefined {
    return this.#byName.get(name);
  }

  /** The rows that have this very object. */
  having(value: unknown): HeldRow<Place>[] {
    const found = this.#lookUp(value);
    return found instanceof Set ? [...found] : found ? [found] : [];
  }

  countHaving(value: unknown): number {
    const found = this.#lookUp(value);
    return found instanceof Set ? found.size : found ? 1 : 0;
  }

  /** Takes the place of any row of its name. */
  put(row: HeldRow<Place>): void {
    const old = this.#byName.get(row.name);
    if (old) this.delete(old);
    this.add(row);
  }

  /** No row may have its name. */
  add(row: HeldRow<Place>): void {
    this.#byName.set(row.name, row);
    row.isHeld = true;
    if (this.#byObject) this.#index(row);
  }

  delete(row: HeldRow<Place>): void {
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

  #index(row: HeldRow<Place>): void {
    const found = this.#byObject!.get(row.value);
    if (found instanceof Set) found.add(row);
    else this.#byObject!.set(row.value, found ? new Set([found, row]) : row);
  }
}
