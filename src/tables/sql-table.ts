import type { Sql } from '../drivers/driver.js';
import { describe } from '../support/describe.js';
import { StorageError } from '../support/errors.js';
import { checksum, type CatalogueEntry } from './catalogue-entry.js';
import { indexNames, isUniqueName } from './indexes/index-schema.js';
import { CATALOGUE, qualified } from './names.js';
import type { Change, OperationLog } from './operation-log.js';
import type { TableState } from './table-state.js';

/** What a table needs of its connection. */
export interface TableHost {
  readonly sql: Sql & { readonly isBorrowed?: boolean };
  /** Present where writes are saved later, and may have to be replayed. */
  readonly log?: OperationLog;
  /** The table has changed, and must write its counters before the next savepoint or commit. */
  changed(table: SqlTable): void;
  onEnd(hook: { onRollback(): void }): void;
}

export const isLogged = (host: TableHost, entry: CatalogueEntry): boolean =>
  host.log !== undefined && entry.owner === null;

/** For a table that leaves the catalogue alone when it adds a row, and so has the last id itself. */
export function lastIdOf({ sql }: TableHost, entry: CatalogueEntry): number {
  return Math.max(entry.lastId, Number(sql.value(`SELECT max(id) FROM ${qualified(entry)}`)));
}

/**
 * What all tables in SQL share: ids, the size, and their row in the catalogue. Every id up to the
 * last is in use or counted as removed, so the size is the last id less the rows removed, and needs no scan.
 */
export abstract class SqlTable {
  version = 0;
  /** The stamp in the catalogue, as far as this object knows. */
  stamp: string;
  checkedInCall = 0;
  readonly sql: Sql;
  /** The name, quoted for SQL. */
  readonly name: string;
  readonly #update: string;
  /** Present where writes may have to be replayed. */
  protected readonly log: ((change: Change) => void) | undefined;
  protected lastId: number;
  protected removed: number;
  /** True at first, so that the first change of each generation leaves a stamp for others to see. */
  protected isDirty = true;
  #indexes: string[] | undefined;

  constructor(
    protected readonly host: TableHost,
    readonly entry: CatalogueEntry,
    readonly state: TableState,
    lastId = entry.lastId,
  ) {
    this.sql = host.sql;
    if (isLogged(host, entry)) this.log = (change) => host.log!.add(entry, change);
    this.stamp = entry.stamp;
    this.name = qualified(entry);
    this.#update =
      `UPDATE ${entry.schema}.${CATALOGUE} ` +
      'SET last_id = ?, removed = ?, stamp = ?, checksum = ? WHERE id = ?';
    // Ids given out by a transaction that was rolled back count as removed.
    if (!Number.isSafeInteger(lastId)) throw this.damaged();
    this.lastId = state.highestId = Math.max(lastId, state.highestId);
    this.removed = entry.removed + this.lastId - lastId;
    if (this.size < 0) throw this.damaged();
  }

  get size(): number {
    return this.lastId - this.removed;
  }

  /** The names of its indexes. */
  get indexes(): string[] {
    return (this.#indexes ??= indexNames(this.sql, this.entry));
  }

  get hasUniqueIndex(): boolean {
    return this.indexes.some(isUniqueName);
  }

  clear(): void {
    if (this.size === 0) return;
    this.sql.run(`DELETE FROM ${this.name}`);
    this.countRemoved(this.size);
  }

  /** The rows are the same, but any of their values may have changed. */
  forgetValues(): void {
    this.version++;
    this.state.edits++;
    this.#indexes = undefined;
  }

  /** Logs rows that came into the table by other means than its methods. */
  logContents(): void {}

  /** Makes the next change leave a new stamp. */
  restamp(): void {
    this.isDirty = true;
  }

  /** Writes the counters to the catalogue, once for any number of changes. */
  writeCounters(stamp: () => string): void {
    if (!this.isDirty) return;
    const { entry, lastId, removed } = this;
    const sum = checksum(entry, lastId, removed);
    this.sql.run(this.#update, [lastId, removed, (this.stamp = stamp()), sum, entry.id]);
    this.isDirty = false;
  }

  /** Counts every row. */
  isCountRight(): boolean {
    return this.sql.value(`SELECT count(*) FROM ${this.name}`) === this.size;
  }

  /** The error for rows that do not match the counts. */
  damaged(): StorageError {
    return new StorageError(
      'CORRUPT',
      `The table ${describe(this.entry.name)} does not have the rows that ${CATALOGUE} counts. ` +
        'Other SQL must not insert or delete its rows. Undo that, or restore a backup.',
    );
  }

  protected changed(): void {
    this.version++;
    this.state.changes++;
    this.host.changed(this);
  }

  protected countAdded(count: number): void {
    this.state.highestId = this.lastId += count;
    this.changed();
  }

  /** A negative count brings back rows whose ids were given out before. */
  protected countRemoved(count: number): void {
    this.removed += count;
    this.isDirty = true;
    this.changed();
  }
}
