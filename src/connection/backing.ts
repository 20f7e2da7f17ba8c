import { describe } from '../describe.js';
import { StorageError } from '../errors.js';
import { whenCollected } from '../finalizer.js';
import { checkTableName } from '../tables/names.js';
import type { TableState } from '../tables/table-state.js';
import type { Table } from '../tables/table.js';
import type { Shape } from './catalogue.js';
import { DerivedPlace } from './derived-place.js';
import type { Handle } from './handle.js';
import type { Place } from './place.js';
import type { Watched } from './subscriptions.js';
import { TableRef } from './table-ref.js';

/** Takes part in every call on a backing, to keep what it holds in step with the rows. */
export interface Observer<T> {
  /** Runs where no rows are in hand, and so may write. */
  betweenCalls(): void;
  read<R>(table: T, body: (table: T) => R): R;
  write<R>(table: T, body: (table: T) => R): R;
  /** A write has failed with this. Returns whether it has since done something that may let it pass. */
  makeRoom(error: unknown): boolean;
}

/** The storage of one collection object, through its whole life and wherever its rows are. */
export class Backing<T extends Table> implements Watched {
  observer: Observer<T> | undefined;
  #place: Place<T>;
  /** The rows of a derived collection, kept while the app may yet roll back their move to a table. */
  #former: DerivedPlace<T> | undefined;
  #disposed = false;
  #wasFound = true;
  #subscriptions: Set<() => void> | undefined;

  /** Without `table`, it is the backing of a derived collection. */
  constructor(
    readonly handle: Handle,
    readonly shape: Shape,
    table?: TableRef<T>,
  ) {
    this.#place = table ?? new DerivedPlace(handle, shape);
  }

  get state(): TableState {
    return this.#place.state;
  }

  get isDerived(): boolean {
    return this.#place instanceof DerivedPlace;
  }

  /** Whether its rows may be in memory, and not in a table of its database. */
  get isInMemory(): boolean {
    const place = this.#place;
    return !(place instanceof TableRef) || place.isInMemory;
  }

  get hasListeners(): boolean {
    return Boolean(this.#subscriptions?.size);
  }

  get isOpen(): boolean {
    return !this.#disposed && !this.handle.closed;
  }

  /** The name without asking the database, for messages. */
  get knownName(): string {
    return this.#place.name;
  }

  get name(): string {
    if (this.isOpen) this.#place.isPresent();
    return this.knownName;
  }

  /** The id of the table in the catalogue, which outlasts a rename. A derived collection has none. */
  get tableId(): number | undefined {
    const place = this.#open();
    return place instanceof TableRef ? this.handle.read(() => place.find()?.entry.id) : undefined;
  }

  /** A backing of the same rows that does not end with this one, where they can outlive it. */
  outlasting(): Backing<T> {
    const place = this.#place;
    return place instanceof TableRef ? new Backing<T>(this.handle, this.shape, place) : this;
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
      if (!isStill) return this.isSurely(table, version);
      return (
        table.version === version && gate.generation === generation && this.isOpen && isStill()
      );
    };
  }

  /** Whether rows read from `table` at `version` surely still hold, so that a read can be skipped. */
  isSurely(table: T | undefined, version: number): boolean {
    const place = this.#place;
    return (
      table?.version === version &&
      this.isOpen &&
      place instanceof TableRef &&
      place.isSurely(table)
    );
  }

  /** Returns `undefined`, instead of throwing, if the table has been dropped. */
  readIfPresent<R>(body: (table: T) => R): R | undefined {
    return this.#open().isPresent() ? this.read(body) : undefined;
  }

  /** See {@link Place.write}. `incoming` is the size of a large write, in bytes. */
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
    if (this.#open() instanceof TableRef) this.handle.checkWritable();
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
    const place = this.#open();
    return place instanceof TableRef ? !place.volatile : place.read(() => false);
  }

  set persist(persist: boolean) {
    const place = this.#open();
    if (place instanceof TableRef) place.volatile = !persist;
    else if (persist) this.#moveIntoDatabase(place as DerivedPlace<T>);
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
    const place = this.#place;
    if (place instanceof TableRef) place.dropIfVolatile();
    else place.drop();
    this.#former?.release();
    this.#former = undefined;
    this.#disposed = true;
  }

  /** Removes the table once this backing is garbage, if it is then volatile and has no given name. */
  removeWhenCollected(): void {
    if (globalThis.WeakRef) whenCollected(this, removalOf(new WeakRef(this.#place as TableRef<T>)));
  }

  get revision(): number {
    this.#open().isPresent();
    return this.knownRevision;
  }

  get knownRevision(): number {
    return this.state.revision;
  }

  refresh(): void {
    const place = this.#place;
    if (!(place instanceof TableRef)) return;
    const { state } = place;
    let found = false;
    try {
      found = place.find() !== undefined;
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

  #open(): Place<T> {
    if (this.#former && this.state.provisional && !this.#place.isPresent()) {
      [this.#place, this.#former] = [this.#former, undefined];
    }
    if (!this.#disposed) return this.#place;
    throw new StorageError(
      'CLOSED',
      `The collection ${describe(this.knownName)} has been disposed. Open it again to use it.`,
    );
  }

  #moveIntoDatabase(derived: DerivedPlace<T>): void {
    const { handle, shape } = this;
    const table = new TableRef<T>(handle, shape, derived.name, derived.state);
    handle.checkWritable();
    handle.transaction(() => {
      table.create(false);
      derived.read((source) => table.write((target) => target.restore(source.dump())));
      this.#place = table;
      handle.connection.gate.when({
        onCommit: () => (derived.state.provisional ? (this.#former = derived) : derived.release()),
        onRollback: () => (this.#place = derived),
      });
    });
  }
}

/** It must keep alive neither the backing nor its database. A handle holds the tables that it is to remove. */
function removalOf(reference: WeakRef<TableRef<Table>>): () => void {
  return () => {
    const table = reference.deref();
    if (table && !table.state.named) table.dropIfVolatile();
  };
}
