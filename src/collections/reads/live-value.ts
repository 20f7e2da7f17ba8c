import { sameCell, type Cell } from '../../cell.js';
import { OverwriteLog } from '../../tables/overwrite-log.js';
import type { RowId } from '../../tables/renumbering.js';
import type { Table } from '../../tables/table.js';
import type { Core } from '../core.js';
import { guard, type Owner } from './guard.js';
import { reconcile } from './reconcile.js';

/** Finds one row again, wherever it has moved. Returns `undefined` once it is gone. */
export type RowFinder<T> = (
  table: T,
  id: number,
  mayWrite: boolean,
) => { value: Cell; edit(value: Cell): void } | undefined;

/** Wraps a decoded value so that changing it writes back to the row that it came from. */
export function makeLive<T extends Table>(
  core: Core<T>,
  value: unknown,
  row: { id: number; value: Cell },
  find: RowFinder<T>,
): unknown {
  return Object(value) === value ? new LiveValue(core, value, row.id, row.value, find).root : value;
}

/**
 * Like an object taken from a built-in collection, a live value lets go when its row is deleted or
 * given another value. After any other change of the row, such as a rollback, it catches up.
 */
class LiveValue<T extends Table> implements Owner {
  readonly root: unknown;
  readonly #id: RowId;
  readonly #log: OverwriteLog;
  #time: number;
  #table: T;
  #edits: number;
  #attached = true;
  /** While this is set, reads and changes are our own or part of one change. */
  #busy = false;

  constructor(
    private readonly core: Core<T>,
    value: unknown,
    id: number,
    private cell: Cell,
    private readonly find: RowFinder<T>,
  ) {
    const { store } = core;
    this.#table = store.read((table) => table);
    this.#id = store.state.follow(id);
    this.#log = store.state.overwrites ??= new OverwriteLog();
    this.#time = this.#log.now;
    this.#edits = store.state.edits;
    this.root = guard(value, this);
  }

  beforeRead(): void {
    const { store } = this.core;
    if (this.#busy || !this.#attached || !store.isOpen) return;
    store.readIfPresent((table) => {
      if (table === this.#table && store.state.edits === this.#edits) return;
      this.#whileBusy(() => this.#catchUp(table, false));
    });
  }

  change<R>(apply: () => R): R {
    if (this.#busy || !this.#attached) return apply();
    const { store, setup } = this.core;
    if (store.readIfPresent(() => true) === undefined) return apply();
    let undoTo: Cell | undefined;
    try {
      return store.write((table) =>
        this.#whileBusy(() => {
          const row = this.#catchUp(table, true);
          this.#attached = row !== undefined;
          if (row) undoTo = this.cell;
          const { version } = table;
          const result = apply();
          if (!row) return result;
          const cell = setup.values.encode(this.root);
          // A comparator, say, may have changed the collection.
          const current =
            table.version === version ? row : this.find(table, this.#id.current, true);
          if (!sameCell(cell, this.cell)) current?.edit((this.cell = cell));
          this.#edits = store.state.edits;
          return result;
        }),
      );
    } catch (error) {
      if (undoTo !== undefined) {
        const before = setup.values.decode((this.cell = undoTo));
        this.#whileBusy(() => reconcile(this.root, before, this));
      }
      throw error;
    }
  }

  /** Returns the row, if this value still stands for it. */
  #catchUp(table: T, mayWrite: boolean): ReturnType<RowFinder<T>> {
    const { store, setup } = this.core;
    this.#table = table;
    this.#edits = store.state.edits;
    // An import starts a new log.
    const row =
      store.state.overwrites === this.#log
        ? this.find(table, this.#id.current, mayWrite)
        : undefined;
    if (row && !sameCell(row.value, this.cell)) {
      const overwritten = this.#log.overwrittenSince(this.#id.current, this.#time);
      if (overwritten === undefined && mayWrite) {
        throw new TypeError('This live value is too old to be written back. Read it again.');
      }
      if (overwritten !== false) return undefined;
      if (!reconcile(this.root, setup.values.decode(row.value), this)) return undefined;
      this.cell = row.value;
    }
    if (row) this.#time = this.#log.now;
    return row;
  }

  #whileBusy<R>(body: () => R): R {
    this.#busy = true;
    try {
      return body();
    } finally {
      this.#busy = false;
    }
  }
}
