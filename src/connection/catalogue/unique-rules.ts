/** The unique indexes that this thread has asked for, by the name of their table. */
export class UniqueRules {
  readonly #byTable = new Map<string, Map<string, readonly string[]>>();

  get isEmpty(): boolean {
    return this.#byTable.size === 0;
  }

  of(table: string): (readonly string[])[] {
    return [...(this.#byTable.get(table)?.values() ?? [])];
  }

  add(table: string, paths: readonly string[]): void {
    if (!this.#byTable.has(table)) this.#byTable.set(table, new Map());
    this.#byTable.get(table)!.set(JSON.stringify(paths), paths);
  }

  delete(table: string, paths: readonly string[]): void {
    this.#byTable.get(table)?.delete(JSON.stringify(paths));
  }

  /** The table has a new name, or with none it has been dropped. */
  move(table: string, to?: string): void {
    const rules = this.#byTable.get(table);
    this.#byTable.delete(table);
    if (rules && to !== undefined) this.#byTable.set(to, rules);
  }
}
