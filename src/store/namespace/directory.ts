import type { Database, PSet } from '../../core.js';
import { FAMILIES, type Family } from '../family.js';

/** The names of the namespaces, so that listing them opens none. */
export class Directory {
  readonly #names: Record<Family, PSet<string>>;

  constructor(readonly db: Database) {
    const [objects, sets, events] = FAMILIES.map((family) => db.set<string>(family));
    this.#names = { objects, sets, events };
  }

  has(family: Family, namespace: string): boolean {
    return this.#names[family].has(namespace);
  }

  hasAny(namespace: string): boolean {
    return FAMILIES.some((family) => this.has(family, namespace));
  }

  add(family: Family, namespace: string): void {
    this.#names[family].add(namespace);
  }

  delete(family: Family, namespace: string): void {
    this.#names[family].delete(namespace);
  }

  list(family: Family): string[] {
    return [...this.#names[family]].sort();
  }
}
