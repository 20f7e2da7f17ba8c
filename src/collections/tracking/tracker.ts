import type { Handle } from '../../connection/handles/handle.js';
import type { CollectionStorage, Observer } from '../../connection/storage/collection-storage.js';
import { sameCell, type Cell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { CodecError, StorageError, ValueError } from '../../support/errors.js';
import { isUniqueError } from '../../tables/indexes/index-schema.js';
import type { Renumbering } from '../../tables/renumbering.js';
import type { TableState } from '../../tables/table-state.js';
import type { Table } from '../../tables/table.js';
import type { Setup } from '../core/setup.js';
import type { Edit, HeldRow, RowName, TrackedTable } from './held-row.js';
import { HeldRows } from './held-rows.js';
import { rewriteEach } from './rewrite-each.js';
import { isEncoding, isSame, RowCodec } from './row-codec.js';
import { restore } from './snapshot.js';
import { allHeldRows, UnitOfWork } from './unit-of-work.js';
import { noteParts, updateInPlace } from './update-in-place.js';
import type { Refusal, Version } from './version.js';

/** Up to this many held rows all catch up with a change at once. More do when read, or in the sweep. */
const EAGER_ROWS = 256;

/** Holds the objects of one table that the program has, and keeps them and their rows in step. */
export abstract class Tracker<T extends Table = Table, Locator = unknown>
  implements Observer<T>, TrackedTable
{
  readonly rows = new HeldRows<Locator>();
  readonly refused = new Set<HeldRow<Locator>>();
  readonly unit: UnitOfWork;
  readonly codec: RowCodec;
  onError: Setup['onError'];
  /** How many collections use it. */
  users = 0;
  /** How many calls on its table are under way. */
  depth = 0;
  /** Rises whenever the rows may have been changed by others. */
  protected epoch = 0;
  /** The last epoch in which they surely were. */
  #changedIn = 0;
  #table: T | undefined;
  #version = 0;
  #changes = 0;
  #rewroteAt = -1;
  #state: TableState;
  #renumbering: Renumbering;
  #isWriting = false;
  readonly #storages = new Map<Handle, CollectionStorage<T>>();

  constructor(
    public storage: CollectionStorage<T>,
    readonly setup: Setup,
  ) {
    this.unit = UnitOfWork.of(storage.handle.connection);
    this.codec = new RowCodec(setup.kind === 'set' ? setup.keys : setup.values);
    this.#state = storage.state;
    this.#renumbering = storage.state.renumbering;
    this.share(storage);
  }

  /** Takes the collection's storage on another handle, to go on with when the present one closes. */
  share(storage: CollectionStorage<T>): void {
    const { handle } = storage;
    if (this.#storages.has(handle)) return;
    storage.observer = this;
    this.#storages.set(handle, storage);
    if (handle === this.storage.handle) return;
    for (const each of [this.storage.handle, handle]) each.cleanups.add(() => this.#moveOff(each));
  }

  #moveOff(handle: Handle): void {
    const other = [...this.#storages.values()].find(
      (each) => each.handle !== handle && each.isOpen,
    );
    if (other && this.storage.handle === handle) this.storage = other;
    if (other) this.#storages.delete(handle);
  }

  /** What the table has for each of these rows, with `undefined` for those that are gone. */
  protected abstract reread(table: T, rows: HeldRow<Locator>[]): (Cell | undefined)[];

  /** Stores edits of rows that have just been reread, or gives their versions a refusal. */
  protected abstract rewrite(table: T, edits: Edit<Locator>[]): void;

  /** The table as a collection is to write it: a row that goes, or is overwritten, is let go. */
  protected abstract watch(table: T): T;

  /** Says which row it is, in a message. */
  protected abstract label(table: T, row: HeldRow<Locator>): string;

  /** Rows are named by their ids, unless a subclass says otherwise. */
  protected get hasIds(): boolean {
    return true;
  }

  betweenCalls(): void {
    if (this.depth === 0) this.unit.saveIfOverdue();
  }

  read<R>(table: T, body: (table: T) => R): R {
    this.depth++;
    try {
      if (!this.#isWriting && (table !== this.#table || table.version !== this.#version)) {
        this.#follow(table);
      }
      return body(table);
    } finally {
      this.depth--;
    }
  }

  write<R>(table: T, body: (table: T) => R): R {
    return this.read(table, () => {
      const outer = this.#isWriting;
      this.#isWriting = true;
      try {
        return body(this.watch(table));
      } finally {
        this.#isWriting = outer;
        this.#version = table.version;
        this.#changes = this.#state.changes;
      }
    });
  }

  /** Whether what was checked in this epoch surely still holds, so that a read can be skipped. */
  isFresh(): boolean {
    this.betweenCalls();
    return this.storage.isKnownCurrent(this.#table, this.#version);
  }

  /** The object of a row, if that is known without a read. Use after `isFresh`. */
  known(row: HeldRow<Locator> | undefined): object | undefined {
    return row?.checkedIn === this.epoch ? this.#handOut(row) : undefined;
  }

  /** The held object of a row that has just been read as `cell`, if it has one. */
  find(name: RowName, locator: Locator, cell: Cell): object | undefined {
    const row = this.rows.get(name);
    if (!row) return undefined;
    row.locator = locator;
    if (row.checkedIn !== this.epoch) this.#catchUp(row, cell);
    return row.isHeld ? this.#handOut(row) : undefined;
  }

  /** The program has put `value` in a row, which now has `cell`. */
  give(name: RowName, locator: Locator, value: unknown, cell: Cell): void {
    this.letGo(name);
    this.hold(name, locator, value, cell, true);
  }

  /** Makes `value`, if it is an object, the object of a row that has none and is stored as `cell`. */
  hold<V>(name: RowName, locator: Locator, value: V, cell: Cell, wasGiven = false): V {
    if (typeof value !== 'object' || value === null) return value;
    const { snapshot, opaque } = this.codec.versionOf(value, cell);
    const row: HeldRow<Locator> = {
      tracker: this,
      value,
      name,
      locator,
      cell,
      snapshot,
      opaque,
      refusal: undefined,
      checkedIn: this.epoch,
      isHeld: false,
      isTouched: false,
      mayHaveTwins: wasGiven,
    };
    if (wasGiven) this.#onRollback(() => this.rows.delete(row));
    this.rows.add(row);
    this.#added(row);
    this.#handOut(row);
    return value;
  }

  letGo(name: RowName): void {
    const row = this.rows.get(name);
    if (!row) return;
    this.rows.delete(row);
    this.refused.delete(row);
    this.#onRollback(() => {
      this.rows.put(row);
      this.#added(row);
    });
  }

  letAllGo(): void {
    for (const row of this.rows) this.letGo(row.name);
    this.epoch++;
  }

  /** Whether someone else has changed the table since this row was last checked. */
  isBehind(row: HeldRow): boolean {
    return row.checkedIn < this.#changedIn;
  }

  /** An edit that is not yet stored may have given up the key that a unique index has refused. */
  makeRoom(error: unknown): boolean {
    return isUniqueError(error) && !this.#isWriting && this.unit.saveQuietly(this);
  }

  protected rewriteEach(
    table: T,
    edits: Edit<Locator>[],
    write: (row: HeldRow<Locator>, cell: Cell) => void,
  ): void {
    const read = (rows: HeldRow<Locator>[]) => this.reread(table, rows);
    const hasChanged = () => this.#state.changes !== this.#rewroteAt;
    rewriteEach(edits, { tableName: this.storage.knownName, hasChanged, read, write });
    this.#rewroteAt = this.#state.changes;
  }

  /** Brings in what others have done to the table, and to these rows of it. */
  refresh(rows: HeldRow<Locator>[] = []): void {
    this.#withTable((table) => this.catchUpAll(table, rows));
  }

  /** The same where a failure is for the program's own next call to report. */
  refreshQuietly(): void {
    try {
      this.refresh();
    } catch {
      // It is not the listener's fault.
    }
  }

  /** One of its collections ends. After the last, nothing is held. */
  leave(): void {
    try {
      this.unit.save([this]);
    } finally {
      if (--this.users === 0) this.letAllGo();
    }
  }

  /** Whether the row is to be looked at by a save. */
  isDue(row: HeldRow, thorough = false): boolean {
    return this.codec.hasChanged(row, thorough) || row.refusal?.mayPass === true;
  }

  /** The edit of a row that is due, unless it comes to nothing. */
  editOf(row: HeldRow<Locator>): Edit<Locator> | undefined {
    const isNew = this.codec.hasChanged(row, true);
    const version = this.codec.versionOf(row.value, row.cell);
    try {
      version.cell = this.codec.encode(row.value);
      if (sameCell(version.cell, row.cell)) return void this.#become(row, version);
      this.storage.checkWritable();
    } catch (error) {
      version.refusal = { error: error as Error, mayPass: false };
    }
    return { row, version, isNew };
  }

  /** Writes edits back. Use it inside a transaction, unless the collection is derived. */
  store(edits: Edit<Locator>[]): void {
    this.#withTable((table) => {
      edits = edits.filter(({ row }) => row.isHeld);
      const stored = this.reread(
        table,
        edits.map(({ row }) => row),
      );
      edits.forEach(({ row }, i) => stored[i] === undefined && this.letGo(row.name));
      const changed = edits.filter(
        ({ row, version }, i) => row.isHeld && !version.refusal && !isSame(version.cell, stored[i]),
      );
      if (changed.length > 0) this.storage.write((target) => this.rewrite(target, changed));
      for (const { row, version } of edits) {
        if (!row.isHeld) continue;
        if (version.refusal) {
          version.cell = row.cell;
          version.refusal = this.#explain(table, row, version.refusal);
        } else {
          row.checkedIn = this.epoch;
        }
        this.#become(row, version);
      }
    });
  }

  /** Puts back the objects as they were last stored, after a rollback. */
  undoEdits(): void {
    for (const row of this.rows) {
      if (!this.codec.hasChanged(row)) continue;
      try {
        restore(row.snapshot);
        if (!this.codec.hasChanged(row) || this.#update(row, row.cell)) continue;
      } catch {
        // It has been frozen, say.
      }
      this.letGo(row.name);
      const problem =
        `A rollback could not put back ${describe(row.value)} of ${describe(this.storage.knownName)}, ` +
        'so its edits are no longer stored. Read it again.';
      this.unit.report(new TypeError(problem), this.onError);
    }
  }

  /** Runs `change`, and puts `value` back as it was if that throws. */
  protect<R>(value: unknown, change: () => R): R {
    if (typeof value !== 'object' || value === null) return change();
    const { snapshot } = this.codec.versionOf(value, null);
    try {
      return change();
    } catch (error) {
      restore(snapshot);
      throw error;
    }
  }

  protected catchUpAll(table: T, rows: HeldRow<Locator>[]): void {
    rows = rows.filter((row) => row.isHeld && row.checkedIn !== this.epoch);
    this.reread(table, rows).forEach((cell, i) => rows[i].isHeld && this.#catchUp(rows[i], cell));
  }

  /** The table is another object than in the last call, or someone else has written it. */
  #follow(table: T): void {
    const { state } = this.storage;
    this.#table = table;
    this.#version = table.version;
    this.epoch++;
    if (state !== this.#state) {
      // Another table has taken the name, and its ids mean other rows.
      if (this.hasIds) this.letAllGo();
      [this.#state, this.#renumbering, this.#changes] = [state, state.renumbering, -1];
    }
    for (; this.#renumbering.next; this.#renumbering = this.#renumbering.next) {
      if (this.hasIds) this.#renumber(this.#renumbering.ids!);
    }
    if (state.changes === this.#changes) return;
    this.#changes = state.changes;
    this.#changedIn = this.epoch;
    this.#onRollback(() => (this.#changes = -1));
    if (this.rows.size <= EAGER_ROWS) this.catchUpAll(table, [...this.rows]);
  }

  #renumber(ids: Map<number, number>): void {
    const moved = [...ids.keys()].flatMap((id) => this.rows.get(id) ?? []);
    for (const row of moved) this.rows.delete(row);
    for (const row of moved) {
      row.name = ids.get(row.name as number)!;
      this.rows.put(row);
    }
  }

  #catchUp(row: HeldRow<Locator>, stored: Cell | undefined): void {
    if (stored === undefined) return this.letGo(row.name);
    if (!sameCell(stored, row.cell)) {
      // Both have changed it, and ours will be the later save.
      if (!isSame(this.codec.currentCell(row), row.cell)) return;
      if (!this.unit.followsRow(row, stored) || !this.#update(row, stored)) {
        return this.letGo(row.name);
      }
      row.mayHaveTwins = true;
      this.unit.touch(row);
    }
    row.checkedIn = this.epoch;
  }

  /** What the table has for a row now. */
  storedCell(row: HeldRow<Locator>): Cell | undefined {
    return this.storage.readIfPresent((table) => this.reread(table, [row])[0]);
  }

  /** Makes the object what `cell` holds, and returns whether that could be done. */
  #update(row: HeldRow<Locator>, cell: Cell): boolean {
    const { codec } = this;
    try {
      if (!updateInPlace(row.value, codec.decode(cell), codec.isPlain, allHeldRows)) return false;
      const version = codec.versionOf(row.value, cell);
      if (version.opaque && !isSame(version.opaque.cell, codec.cellOf(codec.decode(cell)))) {
        return false;
      }
      this.#become(row, version);
      return true;
    } catch {
      // The next read of the row meets the same fault, and reports it.
      return false;
    }
  }

  #become(row: HeldRow<Locator>, version: Version): void {
    const { cell, snapshot, opaque, refusal } = row;
    const assign = (to: Version) => {
      Object.assign(row, to);
      if (row.refusal && row.isHeld) this.refused.add(row);
      else this.refused.delete(row);
    };
    assign(version);
    noteParts(row);
    this.#onRollback(() => assign({ cell, snapshot, opaque, refusal }));
  }

  #added(row: HeldRow<Locator>): void {
    if (row.refusal) this.refused.add(row);
    noteParts(row);
    if (this.rows.size === 1) this.unit.enlist(row.tracker);
  }

  #handOut(row: HeldRow<Locator>): object {
    if (!row.isTouched && !isEncoding()) this.unit.touch(row);
    return row.value;
  }

  /** If the table is gone, so are its rows. */
  #withTable(body: (table: T) => void): void {
    const { storage } = this;
    if (!storage.isOpen || !storage.readIfPresent((table) => (body(table), true))) this.letAllGo();
  }

  #explain(table: T, row: HeldRow<Locator>, { error: cause, mayPass }: Refusal): Refusal {
    const where = `${this.label(table, row)} of ${describe(this.storage.knownName)}`;
    const message = `An edit of ${where} was not stored. ${cause.message}`;
    if (row.refusal?.error.message === message) return row.refusal;
    const error =
      cause instanceof StorageError
        ? new StorageError(cause.code, message)
        : cause instanceof ValueError
          ? new ValueError(message)
          : new CodecError(message, { cause, path: (cause as CodecError).path });
    return { error, mayPass };
  }

  #onRollback(undo: () => unknown): void {
    const { gate } = this.storage.handle.connection;
    if (gate.inTransaction && !this.storage.isDerived) gate.onEnd({ onRollback: undo });
  }
}
