import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { randomId } from '../../support/random.js';
import { uniqueError } from '../../tables/indexes/index-schema.js';
import { tableKind } from '../../tables/kinds.js';
import type { StoredTable } from '../../tables/table-kind.js';
import { TableState } from '../../tables/table-state.js';
import type { Table } from '../../tables/table.js';
import type { TableSpec } from '../catalogue/catalogue.js';
import type { Handle } from '../handles/handle.js';
import type { TableRef } from './table-ref.js';

/**
 * A lasting reference to a table of a database. In each generation it finds the table again: by
 * id, which follows a rename, or else by name, which follows an import.
 */
export class StoredTableRef<T extends Table> implements TableRef<T> {
  #id = randomId();
  #generation = -1;
  #stored: StoredTable | undefined;
  #volatile = false;
  /** Whether it was through this reference that the table was asked to be volatile. */
  #removes = false;
  #gaveDefaults = false;

  /** Refers to no table until a call finds one of this name or `create` makes it. */
  constructor(
    readonly handle: Handle,
    readonly spec: TableSpec,
    public name: string,
    public state = new TableState(),
  ) {}

  get isInMemory(): boolean {
    return false;
  }

  isPresent(): boolean {
    return this.handle.read(() => this.find() !== undefined);
  }

  create(volatile: boolean): void {
    this.handle.write(() => {
      const { catalogue } = this.handle.connection;
      catalogue.create(this.#id, this.name, this.spec, volatile, this.state);
      this.#volatile = volatile;
      if (volatile) this.#adopt();
    });
  }

  /** Fills a table that has just been made, and again if that is rolled back and it is used all the same. */
  fillWithDefaults(fill: (table: T) => void): void {
    const { gate } = this.handle.connection;
    const { state } = this;
    if (gate.log) gate.log.asDefaults(() => this.write(fill));
    else this.write(fill);
    state.refill = fill;
    this.#gaveDefaults = true;
    gate.onEnd({ onCommit: () => void (state.provisional || (state.refill = undefined)) });
  }

  get volatile(): boolean {
    return this.read(() => this.#volatile);
  }

  set volatile(volatile: boolean) {
    if (volatile !== this.volatile) {
      this.write(() => this.handle.connection.catalogue.setVolatile(this.#stored!, volatile));
    }
    if (volatile) this.#adopt();
  }

  read<R>(body: (table: T) => R): R {
    return this.handle.read(() => body((this.find() ?? this.#standIn()) as Table as T));
  }

  write<R>(body: (table: T) => R, _incoming?: number): R {
    const { handle } = this;
    const { gate, catalogue } = handle.connection;
    const isNested = gate.inTransaction;
    const write = () => {
      const table = this.find() ?? this.#remake();
      try {
        // A unique index can refuse a write halfway, which must not doom the transaction around it.
        const needsSavepoint = isNested && !gate.sql.isBorrowed && table.hasUniqueIndex;
        return needsSavepoint
          ? gate.transaction(() => body(table as Table as T))
          : body(table as Table as T);
      } catch (error) {
        throw uniqueError(error, this.name) ?? error;
      }
    };
    handle.checkWritable();
    const prepare = catalogue.uniqueRules.isEmpty ? undefined : () => this.#keepUniqueRules();
    return gate.write(handle.options.busyTimeout, write, prepare);
  }

  rename(name: string): void {
    this.write(() => this.handle.connection.catalogue.rename(this.#stored!, name));
  }

  drop(): void {
    this.handle.write(() => {
      const stored = this.find() ?? (this.state.needsCreate ? this.#remake() : undefined);
      if (stored) this.handle.connection.catalogue.drop(stored.entry);
    });
  }

  /** Leaves alone a table that is persistent, that another process owns, or that took our name. */
  readonly dropIfVolatile = (): void => this.discard();

  protected discard(): void {
    if (!this.#removes) return;
    const { handle } = this;
    const { catalogue, driver, gate } = handle.connection;
    handle.read(() => {
      const entry = catalogue.byId(this.#id)?.entry;
      if (entry?.owner === driver.owner && !handle.options.readOnly) {
        handle.write(() => catalogue.drop(entry));
      }
      if (!gate.inTransaction) handle.cleanups.delete(this.dropIfVolatile);
    }, 'write');
  }

  /** Whether `table` is still the table, where that can be told without entering the gate. */
  isKnownCurrent(table: Table | undefined): boolean {
    const { gate } = this.handle.connection;
    if (table !== this.#stored || this.#generation !== gate.generation) return false;
    return !gate.inCall && gate.sql.isUnchanged?.() === true;
  }

  /** The table as it is now, inside the gate. */
  find(): StoredTable | undefined {
    const { gate, catalogue } = this.handle.connection;
    if (this.#generation === gate.generation && catalogue.isCurrent(this.#stored)) {
      return this.#stored;
    }
    const stored =
      catalogue.byId(this.state.mergedInto ?? this.#id) ?? catalogue.byName(this.name, this.spec);
    if (stored) {
      ({ id: this.#id, name: this.name } = stored.entry);
      this.#volatile = stored.entry.owner !== null;
      this.state = stored.state;
    }
    this.#generation = gate.generation;
    return (this.#stored = stored);
  }

  #keepUniqueRules(): void {
    const table = this.find();
    if (table) this.handle.connection.catalogue.keepUniqueRules(table);
  }

  #adopt(): void {
    this.#removes = true;
    this.handle.cleanups.add(this.dropIfVolatile);
  }

  #standIn(): Table {
    this.#checkNotDropped();
    if (this.#gaveDefaults && this.state.refill) return this.handle.write(() => this.#remake());
    return tableKind(this.spec).inMemory(this.state);
  }

  #remake(): StoredTable {
    this.#checkNotDropped();
    this.create(this.#volatile);
    const table = this.find()!;
    const { refill } = this.state;
    if (refill) this.fillWithDefaults(refill as (table: T) => void);
    return table;
  }

  #checkNotDropped(): void {
    if (this.state.needsCreate || this.state.provisional) return;
    throw new StorageError(
      'CLOSED',
      `The collection ${describe(this.name)} has been dropped from ${this.handle.location}. ` +
        'Open it again to start a new one.',
    );
  }
}
