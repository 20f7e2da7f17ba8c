import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { checkTableName } from '../../tables/names.js';
import type { TableState } from '../../tables/table-state.js';
import type { Table } from '../../tables/table.js';
import type { TableSpec } from '../catalogue/catalogue.js';
import { whenCollected } from '../finalizer.js';
import type { Handle } from '../handles/handle.js';
import type { Watched } from '../transactions/subscriptions.js';
import { DerivedTableRef } from './derived-table-ref.js';
import { StoredTableRef } from './stored-table-ref.js';
import type { TableRef } from './table-ref.js';

/** Takes part in every call on a collection's storage, to keep what it holds in step with the rows. */
export interface Observer<T> {
  /** Runs where no rows are in hand, and so may write. */
  betweenCalls(): void;
  read<R>(table: T, body: (table: T) => R): R;
  write<R>(table: T, body: (table: T) => R): R;
  /** A write has failed with this. Returns whether it has since done something that may let it pass. */
  makeRoom(error: unknown): boolean;
}

/** The storage of one collection object, through its whole life and wherever its rows are. */
export class CollectionStorage<T extends Table> implements Watched {
  observer: Observer<T> | undefined;
  #ref: TableRef<T>;
  /** The rows of a derived collection, kept while the app may yet roll back their move to a table. */
  #former: DerivedTableRef<T> | undefined;
  #disposed = false;
  #wasFound = true;
  #subscriptions: Set<() => void> | undefined;

  /** Without `table`, it is the storage of a derived collection. */
  constructor(
    readonly handle: Handle,
    readonly spec: TableSpec,
    table?: StoredTableRef<T>,
  ) {
    this.#ref = table ?? new DerivedTableRef(handle, spec);
  }

  get state(): TableState {
    return this.#ref.state;
  }

  get isDerived(): boolean {
    return this.#ref instanceof DerivedTableRef;
  }

  /** Whether its rows may be in memory, and not in a table of its database. */
  get isInMemory(): boolean {
    const ref = this.#ref;
    return !(ref instanceof StoredTableRef) || ref.isInMemory;
  }

  get hasListeners(): boolean {
    return Boolean(this.#subscriptions?.size);
  }

  get isOpen(): boolean {
    return !this.#disposed && !this.handle.closed;
  }

  /** The name without asking the database, for messages. */
  get knownName(): string {
    return this.#ref.name;
  }

  get name(): string {
    if (this.isOpen) this.#ref.isPresent();
    return this.knownName;
  }

  /** The id of the table in the catalogue, which outlasts a rename. A derived collection has none. */
  get tableId(): number | undefined {
    const ref = this.#open();
    return ref instanceof StoredTableRef ? this.handle.read(() => ref.find()?.entry.id) : undefined;
  }

  /** Another storage of the same rows that does not end with this one, where they can outlive it. */
  outlasting(): CollectionStorage<T> {
    const ref = this.#ref;
    return ref instanceof StoredTableRef
      ? new CollectionStorage<T>(this.handle, this.spec, ref)
      : this;
  }

  read<R>(body: (table: T) => R): R {
    const { observer } = this;
    if (!observer) return this.#open().read(body);
    observer.betweenCalls();
    return this.#open().read((table) => observer.read(table, body));
  }

  /** Inside a read of `table`: a test of whether its rows still hold, for the steps of a loop. */
  watch(table: T): () => boolean {
    const { version } = table;
    const { driver, gate } = this.handle.connection;
    const { generation } = gate;
    const isStill = this.isInMemory || gate.inTransaction ? undefined : driver.watch?.();
    return () => {
      this.observer?.betweenCalls();
      if (!isStill) return this.isKnownCurrent(table, version);
      return (
        table.version === version && gate.generation === generation && this.isOpen && isStill()
      );
    };
  }

  /** Whether rows read from `table` at `version` surely still hold, so that a read can be skipped. */
  isKnownCurrent(table: T | undefined, version: number): boolean {
    const ref = this.#ref;
    return (
      table?.version === version &&
      this.isOpen &&
      ref instanceof StoredTableRef &&
      ref.isKnownCurrent(table)
    );
  }

  /** Returns `undefined`, instead of throwing, if the table has been dropped. */
  readIfPresent<R>(body: (table: T) => R): R | undefined {
    return this.#open().isPresent() ? this.read(body) : undefined;
  }

  /** See {@link TableRef.write}. `incoming` is the size of a large write, in bytes. */
  write<R>(body: (table: T) => R, incoming = 0): R {
    const { observer } = this;
    if (!observer) return this.#open().write(body, incoming, this);
    const attempt = () =>
      this.#open().write((table) => observer.write(table, body), incoming, this);
    let result: R;
    try {
      result = attempt();
    } catch (error) {
      if (!observer.makeRoom(error)) throw error;
      result = attempt();
    }
    observer.betweenCalls();
    return result;
  }

  checkOpen(): void {
    this.#open();
    this.handle.checkOpen();
  }

  /** Refuses now what `write` would refuse after a lot of work. */
  checkWritable(): void {
    if (this.#open() instanceof StoredTableRef) this.handle.checkWritable();
    else this.handle.checkOpen();
  }

  /** Like `read`, for a `body` that goes on to write what follows from its reads. */
  update<R>(body: (table: T) => R): R {
    this.checkWritable();
    return this.isDerived ? this.read(body) : this.handle.read(() => this.read(body), 'write');
  }

  /** For a read, user code and a write that must be one step. */
  transaction<R>(body: () => R): R {
    this.checkWritable();
    return this.isDerived ? body() : this.handle.transaction(body);
  }

  get persist(): boolean {
    const ref = this.#open();
    return ref instanceof StoredTableRef ? !ref.volatile : ref.read(() => false);
  }

  set persist(persist: boolean) {
    const ref = this.#open();
    if (ref instanceof StoredTableRef) ref.volatile = !persist;
    else if (persist) this.#moveIntoDatabase(ref as DerivedTableRef<T>);
    else this.handle.checkOpen();
  }

  rename(name: string): void {
    checkTableName(name);
    this.#open().rename(name);
    this.state.named = true;
  }

  drop(): void {
    this.handle.checkOpen();
    this.#open().drop();
    if (this.isDerived) this.handle.connection.gate.subscriptions.notify(this);
  }

  dispose(): void {
    if (!this.isOpen) return;
    this.#subscriptions?.forEach((unsubscribe) => unsubscribe());
    const ref = this.#ref;
    if (ref instanceof StoredTableRef) ref.dropIfVolatile();
    else ref.drop();
    this.#former?.release();
    this.#former = undefined;
    this.#disposed = true;
  }

  /** Removes the table once this storage is garbage, if it is then volatile and has no given name. */
  removeWhenCollected(): void {
    if (globalThis.WeakRef)
      whenCollected(this, removalOf(new WeakRef(this.#ref as StoredTableRef<T>)));
  }

  get revision(): number {
    this.#open().isPresent();
    return this.knownRevision;
  }

  get knownRevision(): number {
    return this.state.revision;
  }

  refresh(): void {
    const ref = this.#ref;
    if (!(ref instanceof StoredTableRef)) return;
    const { state } = ref;
    let found = false;
    try {
      found = ref.find() !== undefined;
    } catch {
      // The collection's own next call reports this; here it would fail someone else's.
    }
    if (!found && this.#wasFound) state.revise();
    this.#wasFound = found;
  }

  subscribe(listener: () => void): () => void {
    this.#open().isPresent();
    this.read(() => {});
    const { cleanups, connection } = this.handle;
    const subscriptions = (this.#subscriptions ??= new Set());
    const remove = connection.gate.subscriptions.add(this, listener);
    const unsubscribe = () => {
      remove();
      cleanups.delete(unsubscribe);
      subscriptions.delete(unsubscribe);
    };
    cleanups.add(unsubscribe);
    subscriptions.add(unsubscribe);
    return unsubscribe;
  }

  #open(): TableRef<T> {
    if (this.#former && this.state.provisional && !this.#ref.isPresent()) {
      [this.#ref, this.#former] = [this.#former, undefined];
    }
    if (!this.#disposed) return this.#ref;
    throw new StorageError(
      'CLOSED',
      `The collection ${describe(this.knownName)} has been disposed. Open it again to use it.`,
    );
  }

  #moveIntoDatabase(derived: DerivedTableRef<T>): void {
    const { handle, spec } = this;
    const table = new StoredTableRef<T>(handle, spec, derived.name, derived.state);
    handle.checkWritable();
    handle.transaction(() => {
      table.create(false);
      derived.read((source) => table.write((target) => target.restore(source.dump())));
      this.#ref = table;
      handle.connection.gate.onEnd({
        onCommit: () => (derived.state.provisional ? (this.#former = derived) : derived.release()),
        onRollback: () => (this.#ref = derived),
      });
    });
  }
}

/** It must keep alive neither the storage nor its database. A handle holds the tables that it is to remove. */
function removalOf(reference: WeakRef<StoredTableRef<Table>>): () => void {
  return () => {
    const table = reference.deref();
    if (table && !table.state.named) table.dropIfVolatile();
  };
}
