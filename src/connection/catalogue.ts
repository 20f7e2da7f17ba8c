import { describe } from '../describe.js';
import { StorageError } from '../errors.js';
import { CatalogueTable, type CodecLabel, type Entry } from '../tables/catalogue-table.js';
import { openTable, type StoredTable } from '../tables/open-table.js';
import { TableState } from '../tables/table-state.js';
import type { Kind } from '../tables/table.js';
import type { Gate } from './gate.js';

/** What a collection expects of its table. */
export interface Shape {
  kind: Kind;
  codec: CodecLabel;
}

/** The collections of one database. Use it inside the gate, and change it inside a write. */
export class Catalogue {
  readonly #gate: Gate;
  readonly #rows: CatalogueTable;
  readonly #states = new Map<number, TableState>();
  /** One object for each table, so that all its collections share their caches. */
  readonly #tables = new Map<number, StoredTable>();
  #generation = -1;

  constructor(gate: Gate) {
    this.#gate = gate;
    this.#rows = new CatalogueTable(gate.sql, gate.sql.location);
  }

  list(): StoredTable[] {
    const entries = this.#rows.all().filter((entry) => !this.#isOrphan(entry));
    return entries.map((entry) => this.#open(entry));
  }

  byId(id: number): StoredTable | undefined {
    const cached = this.#current().get(id);
    if (cached) return cached;
    const entry = this.#rows.byId(id);
    return entry && this.#open(entry);
  }

  /** The table of this name, if there is one. It is `MISMATCH` if that is of another shape. */
  byName(name: string, shape: Shape): StoredTable | undefined {
    const entry = this.#rows.byName(name);
    if (!entry || this.#isOrphan(entry)) return undefined;
    if (entry.name !== name) throw this.#taken(name, entry);
    if (entry.kind !== shape.kind) {
      throw this.#mismatch(name, `is a ${entry.kind}, not a ${shape.kind}. Open it as one`);
    }
    if (entry.codec !== shape.codec) {
      const [was, is] = [entry.codec, shape.codec].map((codec) => CODEC_WORDS[codec] ?? codec);
      throw this.#mismatch(name, `was written with ${was} and is opened with ${is}. Use the same`);
    }
    this.#rows.checkTableExists(entry);
    return this.#open(entry);
  }

  create(id: number, name: string, shape: Shape, volatile: boolean, state: TableState): void {
    const gate = this.#gate;
    this.#claim(name);
    gate.restructuring();
    const owner = volatile ? gate.sql.owner : null;
    const { kind, codec } = shape;
    const stamp = gate.newStamp();
    this.#rows.create({ id, name, kind, codec, owner, lastId: 0, removed: 0, stamp });
    this.#states.set(id, state);
    state.unborn = false;
    gate.when({ onRollback: () => (state.unborn = true) });
  }

  rename({ entry }: StoredTable, name: string): void {
    if (name === entry.name) return;
    if (this.#rows.byName(name)?.id !== entry.id) this.#claim(name);
    this.#gate.restructuring();
    this.#rows.rename(entry, name);
  }

  setVolatile({ entry }: StoredTable, volatile: boolean): void {
    this.#gate.restructuring();
    this.#rows.setOwner(entry, volatile ? this.#gate.sql.owner : null);
  }

  drop(entry: Entry): void {
    const state = this.#states.get(entry.id);
    this.#gate.restructuring();
    this.#rows.drop(entry);
    if (!state) return;
    this.#gate.revised(state);
    this.#gate.when({ onCommit: () => this.#states.delete(entry.id) });
  }

  /** The volatile tables whose owner died without removing them. */
  orphans(): Entry[] {
    return this.#rows.volatile().filter((entry) => this.#isOrphan(entry));
  }

  /** The whole database has been replaced. Open collections carry on with whatever it has. */
  replaced(): void {
    for (const state of this.#states.values()) {
      state.revise();
      state.unborn = true;
      state.overwrites = undefined;
    }
    this.#gate.refresh();
  }

  #isOrphan({ owner }: Entry): boolean {
    return owner !== null && !this.#gate.sql.isAlive(owner);
  }

  #current(): Map<number, StoredTable> {
    if (this.#generation !== this.#gate.generation) this.#tables.clear();
    this.#generation = this.#gate.generation;
    return this.#tables;
  }

  #open(entry: Entry): StoredTable {
    let table = this.#current().get(entry.id);
    if (table) return table;
    const state = this.#states.get(entry.id) ?? new TableState();
    this.#states.set(entry.id, state);
    state.unborn = false;
    if (!this.#gate.isOwnStamp(entry.stamp) && entry.stamp !== state.foreignStamp) {
      state.foreignStamp = entry.stamp;
      state.revise();
    }
    table = openTable(this.#gate, entry, state);
    this.#tables.set(entry.id, table);
    return table;
  }

  /** Makes sure that nothing has this name. */
  #claim(name: string): void {
    const entry = this.#rows.byName(name);
    if (entry && this.#isOrphan(entry)) return this.drop(entry);
    if (entry) throw this.#taken(name, entry);
    if (this.#rows.isTaken(name)) {
      throw this.#mismatch(name, 'is not a collection of this library. Choose another name');
    }
  }

  #taken(name: string, entry: Entry): StorageError {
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
