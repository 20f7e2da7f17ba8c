import type { Connection } from '../../connection/handles/connection.js';
import type { Handle } from '../../connection/handles/handle.js';
import { eventLoop, MEMORY } from '../../connection/handles/open-handle.js';
import type { Cell } from '../../model/cell.js';
import { CodecError, messageOf, StorageError, ValueError } from '../../support/errors.js';
import type { Edit, HeldRow, TrackedTable } from './held-row.js';
import { isSame } from './row-codec.js';
import { Sweeper } from './sweeper.js';

interface Reference {
  deref(): UnitOfWork | undefined;
}

const byConnection = new WeakMap<Connection, UnitOfWork>();
/** The units that hold anything. */
const active = new Set<Reference>();
let cancelSaveAtEnd: (() => void) | undefined;

function activeUnits(): UnitOfWork[] {
  for (const reference of active) if (!reference.deref()) active.delete(reference);
  return Array.from(active, (reference) => reference.deref()!);
}

export function* allHeldRows(): Generator<HeldRow> {
  for (const unit of activeUnits()) for (const tracker of unit.trackers) yield* tracker.rows;
}

/** The held objects of one database. It decides when their edits are stored, and stores them together. */
export class UnitOfWork {
  /** Those whose edits must be looked for, which a derived collection's mostly need not. */
  readonly trackers = new Set<TrackedTable>();
  /** Keeps the unit alive while it holds anything, unless its data would go with it anyway. */
  readonly reference: Reference;
  readonly sweeper: Sweeper = new Sweeper(this);
  #touched: HeldRow[] = [];
  #isTurnOpen = false;
  #isSaving = false;
  /** The message of the last failure of storage, until a save succeeds. */
  #failure: string | undefined;

  private constructor(readonly connection: Connection) {
    const mayGo = connection.driver.location === MEMORY && !connection.driver.isBorrowed;
    this.reference = mayGo && globalThis.WeakRef ? new WeakRef(this) : { deref: () => this };
  }

  static of(connection: Connection): UnitOfWork {
    if (!byConnection.has(connection)) byConnection.set(connection, new UnitOfWork(connection));
    return byConnection.get(connection)!;
  }

  /** There is none until a collection of the database is tracked. */
  static find({ connection }: Handle): UnitOfWork | undefined {
    return byConnection.get(connection);
  }

  enlist(tracker: TrackedTable): void {
    if (tracker.storage.isDerived && !tracker.storage.hasListeners) return;
    this.trackers.add(tracker);
    active.add(this.reference);
    this.sweeper.start();
    cancelSaveAtEnd ??= eventLoop.beforeEnd(UnitOfWork.#saveAllAtEnd);
  }

  static #saveAllAtEnd(): boolean {
    return activeUnits().filter((unit) => !unit.#saveAtEnd()).length === 0;
  }

  /** Forgets the trackers that hold nothing, or whose database is closed. */
  prune(): void {
    for (const tracker of this.trackers) {
      if (!tracker.storage.isOpen) tracker.letAllGo();
      if (tracker.rows.size === 0) this.trackers.delete(tracker);
    }
    if (this.trackers.size > 0) return;
    active.delete(this.reference);
    this.sweeper.stop();
    if (activeUnits().length > 0) return;
    cancelSaveAtEnd?.();
    cancelSaveAtEnd = undefined;
  }

  /** The row is to be looked at when this turn ends. */
  touch(row: HeldRow): void {
    if (row.isTouched) return;
    // In this order, so that a stack overflow on the way leaves it to the next read.
    if (!this.#isTurnOpen) eventLoop.afterTurn((isOver) => this.#endTurn(isOver));
    this.#isTurnOpen = true;
    this.#touched.push(row);
    row.isTouched = true;
  }

  /** Stands in for the sweep while synchronous code keeps that from running. */
  saveIfOverdue(): void {
    if (!this.sweeper.isOverdue() || this.connection.gate.inCall || this.#isSaving) return;
    this.sweeper.instead(() => {
      this.saveInBackground(() => this.#due());
      this.#forgetUnheld();
    });
  }

  /** Stores every edit. Throws for one that cannot be stored, after storing the others. */
  save(trackers: Iterable<TrackedTable> = this.trackers): void {
    this.#store(this.#due(true, trackers));
    const refusals = this.#refusals(trackers);
    if (refusals.length === 0) return;
    for (const { refusal } of refusals) refusal!.heard = 'told';
    throw summaryOf(refusals.map(({ refusal }) => refusal!.error));
  }

  /** Stores the edits of some rows, where there is no caller to throw to. Returns whether storage took them. */
  saveInBackground(rows: () => HeldRow[], values?: Iterable<object>): boolean {
    try {
      this.#store(rows(), values);
    } catch (cause) {
      const message = `Edits of tracked objects could not be stored. ${messageOf(cause)}`;
      const error = new StorageError((cause as StorageError).code ?? 'IO', message, { cause });
      const onError = [...this.trackers].find((tracker) => tracker.onError)?.onError;
      if (message !== this.#failure) this.report(error, onError);
      this.#failure = message;
      return false;
    }
    this.#announceAll();
    return true;
  }

  /** Stores every edit that can be stored, and throws only if storage fails. */
  saveWhatCanBe(): void {
    this.#store(this.#due());
    this.#announceAll();
  }

  /** Stores the edits of one table, and returns whether there were any that could be stored. */
  saveQuietly(tracker: TrackedTable): boolean {
    if (this.#isSaving) return false;
    return this.#store(this.#due(false, [tracker])).some(({ version }) => !version.refusal);
  }

  /** The edits made inside a transaction are part of it, so one that is refused fails it. */
  beforeCommit(): void {
    const refused = this.#store(this.#due()).find(({ version, isNew }) => isNew && version.refusal);
    if (refused) throw refused.version.refusal!.error;
  }

  afterRollback(): void {
    for (const tracker of this.trackers) {
      if (tracker.storage.isDerived) continue;
      tracker.undoEdits();
      tracker.refreshQuietly();
    }
  }

  /** Stores every edit and lets the objects go. */
  release(trackers: Iterable<TrackedTable> = this.trackers): void {
    if (this.connection.gate.inTransaction) {
      throw new TypeError('release() cannot run inside a transaction. Call it before or after.');
    }
    this.save(trackers);
    for (const tracker of trackers) tracker.letAllGo();
    this.#touched = this.#touched.filter((row) => row.isHeld);
    this.prune();
  }

  /** Whether the object of `row` should become `stored`: not if another of its rows has become something else. */
  followsRow(row: HeldRow, stored: Cell): boolean {
    return [...this.trackers].every((tracker) =>
      tracker.rows.having(row.value).every((twin) => {
        if (twin === row || tracker.storage.isDerived) return true;
        const theirs = tracker.storedCell(twin);
        if (theirs === undefined || isSame(theirs, twin.cell)) return true;
        return isSame(theirs, tracker.codec.cellOf(row.tracker.codec.decode(stored)));
      }),
    );
  }

  /** Returns whether the program has heard of it, and not only the console. */
  report(error: Error, onError: TrackedTable['onError']): boolean {
    const isTold = this.connection.report(error, onError);
    if (!isTold) eventLoop.warn(error);
    return isTold;
  }

  #endTurn(isOver: boolean): void {
    const touched = this.#touched;
    if (isOver) {
      this.#touched = [];
      this.#isTurnOpen = false;
      for (const row of touched) row.isTouched = false;
    }
    // These may be up to date themselves, or gone, while other rows that have their objects are not.
    const moved = touched.filter((row) => !row.isHeld || row.mayHaveTwins);
    this.saveInBackground(
      () => touched.filter((row) => row.isHeld && row.tracker.isDue(row)),
      moved.map((row) => row.value),
    );
  }

  #forgetUnheld(): void {
    this.#touched = this.#touched.filter((row) => (row.isTouched = row.isHeld));
  }

  /** Returns whether nothing is lost that the program has not been told of. */
  #saveAtEnd(): boolean {
    // An open transaction ends with the program, and what came before it is stored.
    if (this.connection.gate.inCall) return true;
    if (!this.saveInBackground(() => this.#due(true))) return false;
    return this.#refusals(this.trackers).every((row) => row.refusal!.heard === 'told');
  }

  #due(thorough = false, trackers: Iterable<TrackedTable> = this.trackers): HeldRow[] {
    const due: HeldRow[] = [];
    for (const tracker of trackers) {
      for (const row of tracker.rows) if (tracker.isDue(row, thorough)) due.push(row);
    }
    return due;
  }

  /** Stores these rows in one commit, with all others that have their objects or one of `values`. */
  #store(due: HeldRow[], values: Iterable<object> = []): Edit[] {
    const objects = new Set(values);
    for (const { value } of due) objects.add(value);
    if (objects.size === 0) return [];
    const wasSaving = this.#isSaving;
    this.#isSaving = true;
    try {
      const edits = new Map<TrackedTable, Edit[]>();
      for (const row of new Set([...due, ...this.#dueWith(objects)])) {
        const { tracker } = row;
        const edit = row.isHeld && tracker.storage.isOpen && tracker.editOf(row);
        if (edit && !edits.get(tracker)?.push(edit)) edits.set(tracker, [edit]);
      }
      this.#commit(edits);
      return [...edits.values()].flat();
    } finally {
      this.#isSaving = wasSaving;
    }
  }

  #commit(edits: Map<TrackedTable, Edit[]>): void {
    const all = [...edits.keys()];
    const stored = all.filter(({ storage }) => !storage.isDerived);
    const store = (tracker: TrackedTable) => tracker.store(edits.get(tracker)!);
    if (stored.length > 0) {
      const handles = stored.map(({ storage }) => storage.handle);
      const handle = handles.find(({ options }) => !options.readOnly) ?? handles[0];
      handle.transaction(() => stored.forEach(store));
      this.#failure = undefined;
    }
    all.filter(({ storage }) => storage.isDerived).forEach(store);
  }

  /** The edited rows here that have one of these objects. Those of other databases are left to their turn's end. */
  #dueWith(objects: Set<object>): HeldRow[] {
    const due: HeldRow[] = [];
    for (const unit of activeUnits()) {
      for (const tracker of unit.trackers) {
        for (const value of objects) {
          for (const row of tracker.rows.having(value)) {
            if (!tracker.codec.hasChanged(row)) continue;
            if (unit === this) due.push(row);
            else unit.touch(row);
          }
        }
      }
    }
    return due;
  }

  #refusals(trackers: Iterable<TrackedTable>): HeldRow[] {
    return [...trackers].flatMap(({ storage, refused }) => (storage.isOpen ? [...refused] : []));
  }

  #announceAll(): void {
    for (const { refusal, tracker } of this.#refusals(this.trackers))
      this.#announce(refusal!, tracker);
  }

  #announce(refusal: NonNullable<HeldRow['refusal']>, { onError }: TrackedTable): void {
    if (refusal.heard) return;
    // Set first, since the listener may save.
    refusal.heard = 'told';
    if (!this.report(refusal.error, onError)) refusal.heard = 'warned';
  }
}

function summaryOf([first, ...others]: Error[]): Error {
  if (others.length === 0) return first;
  const shown = [first, ...others.slice(0, 9)].map((error) => error.message).join('\n');
  const message = `${others.length + 1} edits were not stored.\n${shown}`;
  const cause = new AggregateError([first, ...others]);
  if (first instanceof ValueError) return new ValueError(message, { cause });
  return first instanceof StorageError
    ? new StorageError(first.code, message, { cause })
    : new CodecError(message, { cause, path: (first as CodecError).path });
}
