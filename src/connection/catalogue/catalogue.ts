import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { warnOnce } from '../../support/warn.js';
import type { CatalogueEntry, CodecLabel } from '../../tables/catalogue-entry.js';
import { CatalogueTable } from '../../tables/catalogue-table.js';
import {
  indexName,
  setIndex,
  uniqueError,
  type IndexKind,
} from '../../tables/indexes/index-schema.js';
import { tableKind, type Kind } from '../../tables/kinds.js';
import type { Change } from '../../tables/operation-log.js';
import type { StoredTable } from '../../tables/table-kind.js';
import { TableState } from '../../tables/table-state.js';
import type { Gate } from '../transactions/gate.js';
import { UniqueRules } from './unique-rules.js';

/** What a collection expects of its table. */
export interface TableSpec {
  kind: Kind;
  codec: CodecLabel;
}

/** The collections of one database. Use it inside the gate, and change it inside a write. */
export class Catalogue {
  readonly uniqueRules = new UniqueRules();
  /** The tables that are yet to be made, by name. */
  readonly deferred = new Map<string, { make(): void }>();
  readonly #gate: Gate;
  /** Where persistent and volatile tables are listed. That is one place, unless volatile ones must not be saved. */
  readonly #persistent: CatalogueTable;
  readonly #volatile: CatalogueTable;
  readonly #schemas: CatalogueTable[];
  readonly #states = new Map<number, TableState>();
  /** One object for each table, so that all its collections share their caches. */
  readonly #tables = new Map<number, StoredTable>();
  #generation = -1;

  constructor(gate: Gate) {
    this.#gate = gate;
    const { sql } = gate;
    const schema = sql.background?.volatileSchema;
    this.#persistent = new CatalogueTable(sql, sql.location);
    this.#volatile = schema ? new CatalogueTable(sql, sql.location, schema) : this.#persistent;
    this.#schemas = [...new Set([this.#volatile, this.#persistent])];
  }

  list(): StoredTable[] {
    return this.#schemas
      .flatMap((rows) => rows.all())
      .filter((entry) => !this.#isOrphan(entry))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((entry) => this.#open(entry));
  }

  has(name: string): boolean {
    return this.#named(name) !== undefined;
  }

  byId(id: number): StoredTable | undefined {
    const cached = this.#cached(id);
    if (cached) return cached;
    const entry = this.#find((rows) => rows.byId(id));
    return entry && this.#open(entry);
  }

  /**
   * Whether a table object of this generation can still be used. On a borrowed connection that is
   * so while the table has the stamp that we last saw or left, which is looked up once in each call.
   */
  isCurrent(table: StoredTable | undefined): boolean {
    const gate = this.#gate;
    if (!gate.sql.isBorrowed) return true;
    if (!table || this.#tables.get(table.entry.id) !== table) return false;
    if (table.checkedInCall === gate.call) return true;
    if (this.#persistent.stampOf(table.entry) !== table.stamp) {
      this.#tables.delete(table.entry.id);
      table.state.changedElsewhere();
      return false;
    }
    table.checkedInCall = gate.call;
    table.restamp();
    // Other SQL may update values, and leaves no stamp.
    table.forgetValues();
    return true;
  }

  /** The table of this name, if there is one. It is `MISMATCH` if that is of another kind or codec. */
  byName(name: string, spec: TableSpec): StoredTable | undefined {
    const entry = this.#named(name);
    if (!entry || this.#isOrphan(entry)) return undefined;
    if (entry.name !== name) throw this.#taken(name, entry);
    if (entry.kind !== spec.kind) {
      throw this.#mismatch(name, `is a ${entry.kind}, not a ${spec.kind}. Open it as one`);
    }
    if (entry.codec !== spec.codec) {
      const [was, is] = [entry.codec, spec.codec].map((codec) => CODEC_WORDS[codec] ?? codec);
      throw this.#mismatch(name, `was written with ${was} and is opened with ${is}. Use the same`);
    }
    this.#rowsOf(entry).checkTableExists(entry);
    return this.#open(entry);
  }

  create(id: number, name: string, spec: TableSpec, volatile: boolean, given?: TableState): void {
    const gate = this.#gate;
    this.#claim(name);
    gate.restructuring();
    const { kind, codec } = spec;
    const counters = { lastId: 0, removed: 0, stamp: gate.newStamp() };
    const entry = { id, name, kind, codec, ...counters, ...this.#placement(volatile) };
    this.#rowsOf(entry).create(entry);
    this.#log(entry, { type: 'create' });
    const state = given ?? this.#stateOf(id);
    this.#states.set(id, state);
    state.needsCreate = false;
    state.mergedInto = undefined;
    state.provisional = gate.sql.inOuterTransaction ?? false;
    gate.onEnd({ onRollback: () => (state.needsCreate = true) });
  }

  rename({ entry }: StoredTable, name: string): void {
    if (name === entry.name) return;
    if (this.#named(name)?.id !== entry.id) this.#claim(name);
    this.#gate.restructuring();
    this.#rowsOf(entry).rename(entry, name, this.#gate.newStamp());
    this.#log(entry, { type: 'rename', name });
    this.#gate.onEnd({ onCommit: () => this.uniqueRules.move(entry.name, name) });
  }

  setVolatile({ entry: { id } }: StoredTable, volatile: boolean): void {
    this.#gate.restructuring();
    const old = this.#find((rows) => rows.byId(id))!;
    const entry = { ...old, ...this.#placement(volatile) };
    const rows = this.#rowsOf(entry);
    if (entry.schema === old.schema) return rows.setOwner(old, entry.owner, this.#gate.newStamp());
    if (rows.isTaken(entry.name)) throw this.#taken(entry.name, entry);
    rows.createCopy(entry, old);
    this.#rowsOf(old).drop(old);
    this.#log(old, { type: 'drop' });
    this.#log(entry, { type: 'create' });
    this.byId(id)!.logContents();
  }

  setIndex({ entry }: StoredTable, paths: readonly string[], kind: IndexKind | undefined): void {
    this.#gate.restructuring();
    setIndex(this.#gate.sql, entry, paths, kind);
    this.#log(entry, { type: 'index', paths, kind });
    if (!kind) this.uniqueRules.delete(entry.name, paths);
  }

  /** Makes again the unique indexes that an import, a restore or a rollback has taken from the table. */
  keepUniqueRules(table: StoredTable): void {
    const { entry } = table;
    for (const paths of this.uniqueRules.of(entry.name)) {
      if (table.indexes.includes(indexName(entry, paths, 'unique'))) continue;
      try {
        this.#gate.transaction(() => this.setIndex(table, paths, 'unique'));
      } catch (failure) {
        const error = uniqueError(failure, entry.name);
        if (!error) throw failure;
        // Refusing the write would also refuse the one that mends the data.
        this.uniqueRules.delete(entry.name, paths);
        warnOnce(
          `${error.message} That index is gone until you mend them and call indexBy() again.`,
        );
      }
    }
  }

  drop(entry: CatalogueEntry): void {
    const state = this.#states.get(entry.id);
    this.#gate.restructuring();
    this.#rowsOf(entry).drop(entry);
    this.#log(entry, { type: 'drop' });
    this.uniqueRules.move(entry.name);
    if (!state) return;
    state.provisional = false;
    this.#gate.revised(state);
    this.#gate.onEnd({ onCommit: () => this.#states.delete(entry.id) });
  }

  /** Our new table `id` turns out to exist as `table`. Its collections and live values carry on there. */
  merge(id: number, table: StoredTable): void {
    const state = this.#states.get(id);
    // It was another tab's, or has been merged before.
    if (!state) return;
    this.#gate.restructuring();
    this.#states.delete(id);
    this.#states.set((state.mergedInto = table.entry.id), state);
  }

  /** The volatile tables whose owner died without removing them. */
  orphans(): CatalogueEntry[] {
    return this.#persistent.volatile().filter((entry) => this.#isOrphan(entry));
  }

  /** The whole database has been replaced. Open collections carry on with whatever it has. */
  replaced(): void {
    for (const state of this.#states.values()) {
      state.changedElsewhere();
      state.needsCreate = true;
      state.overwrites = undefined;
    }
    this.#gate.refresh();
  }

  /** Makes the next change of each table visible to those who have seen its present stamp. */
  restamp(): void {
    for (const table of this.#current().values()) table.restamp();
  }

  #placement(volatile: boolean): Pick<CatalogueEntry, 'owner' | 'schema'> {
    return volatile
      ? { owner: this.#gate.sql.owner, schema: this.#volatile.schema }
      : { owner: null, schema: this.#persistent.schema };
  }

  #rowsOf({ schema }: CatalogueEntry): CatalogueTable {
    return schema === this.#persistent.schema ? this.#persistent : this.#volatile;
  }

  #find(search: (rows: CatalogueTable) => CatalogueEntry | undefined): CatalogueEntry | undefined {
    for (const rows of this.#schemas) {
      const entry = search(rows);
      if (entry) return entry;
    }
  }

  #named(name: string): CatalogueEntry | undefined {
    return this.#find((rows) => rows.byName(name));
  }

  #log(entry: CatalogueEntry, change: Change): void {
    if (entry.owner === null) this.#gate.log?.add(entry, change);
  }

  #stateOf(id: number): TableState {
    if (!this.#states.has(id)) this.#states.set(id, new TableState());
    return this.#states.get(id)!;
  }

  #isOrphan({ owner }: CatalogueEntry): boolean {
    return owner !== null && !this.#gate.sql.isAlive(owner);
  }

  #current(): Map<number, StoredTable> {
    if (this.#generation !== this.#gate.generation) this.#tables.clear();
    this.#generation = this.#gate.generation;
    return this.#tables;
  }

  #cached(id: number): StoredTable | undefined {
    const table = this.#current().get(id);
    return table && this.isCurrent(table) ? table : undefined;
  }

  #open(entry: CatalogueEntry): StoredTable {
    let table = this.#cached(entry.id);
    if (table) return table;
    const state = this.#stateOf(entry.id);
    state.needsCreate = false;
    if (!this.#gate.isOwnStamp(entry.stamp) && entry.stamp !== state.foreignStamp) {
      state.foreignStamp = entry.stamp;
      state.changedElsewhere();
    }
    table = tableKind(entry).open(this.#gate, entry, state);
    table.checkedInCall = this.#gate.call;
    this.#tables.set(entry.id, table);
    return table;
  }

  /** Makes sure that nothing has this name. */
  #claim(name: string): void {
    const entry = this.#named(name);
    if (entry && this.#isOrphan(entry)) return this.drop(entry);
    if (entry) throw this.#taken(name, entry);
    if (this.#persistent.isTaken(name)) {
      throw this.#mismatch(
        name,
        'is not a collection of this library. Choose another name, or import it into a new file with "sqlite-collections load"',
      );
    }
  }

  #taken(name: string, entry: CatalogueEntry): StorageError {
    const problem =
      entry.name === name
        ? 'exists already'
        : `differs only in case from ${describe(entry.name)}, and SQLite ignores case`;
    return this.#mismatch(name, `${problem}. Choose another name`);
  }

  #mismatch(name: string, problem: string): StorageError {
    const where = this.#gate.sql.location;
    return new StorageError('MISMATCH', `The table ${describe(name)} in ${where} ${problem}.`);
  }
}

const CODEC_WORDS: Record<CodecLabel, string> = {
  default: 'the default serializer',
  custom: 'a custom serializer',
  'custom values': 'a custom serializer for values alone',
};
