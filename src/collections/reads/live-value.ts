import type { ValueCodec } from '../../codec/codec.js';
import { CollectionStorage } from '../../connection/storage/collection-storage.js';
import { sameCell, type Cell } from '../../model/cell.js';
import { OverwriteLog } from '../../tables/overwrite-log.js';
import type { RowId } from '../../tables/renumbering.js';
import type { Table } from '../../tables/table.js';
import { guard, rawOf, type Owner } from './guard.js';
import { reconcile } from './reconcile.js';

/** Finds one row again, wherever it has moved. Returns `undefined` if it is gone. */
export type RowFinder<T> = (
  table: T,
  id: number,
  mayWrite: boolean,
) => { value: Cell; edit(value: Cell): void } | undefined;

/**
 * A value whose changes are written back to its row. Like an object taken from a built-in
 * collection, it lets go when that row is deleted or given another value. After any other change
 * of the row, such as a rollback, it catches up.
 */
export class LiveValue<T extends Table> implements Owner {
  readonly root: unknown;
  readonly #id: RowId;
  readonly #log: OverwriteLog;
  #time: number;
  #table: T;
  #edits: number;
  /** It was changed while it had no row, so it no longer matches `cell`. */
  #strayed = false;
  /** While this is set, reads and changes are our own or part of one change. */
  #busy = false;

  constructor(
    private readonly storage: CollectionStorage<T>,
    private readonly codec: ValueCodec,
    value: unknown,
    id: number,
    private cell: Cell,
    private readonly find: RowFinder<T>,
  ) {
    this.#table = storage.read((table) => table);
    this.#id = storage.state.follow(id);
    this.#log = storage.state.overwrites ??= new OverwriteLog();
    this.#time = this.#log.now;
    this.#edits = storage.state.edits;
    this.root = guard(value, this);
  }

  /** Whether a new read of the row `id` can be given this value. */
  standsFor(id: number): boolean {
    if (this.#id.current !== id) return false;
    const catchUp = (table: T) => this.#whileBusy(() => this.#catchUp(table, false));
    return this.#busy || this.storage.read(catchUp) !== undefined;
  }

  beforeRead(): void {
    const { storage } = this;
    if (this.#busy || !storage.isOpen) return;
    storage.readIfPresent((table) => {
      if (table === this.#table && storage.state.edits === this.#edits) return;
      this.#whileBusy(() => this.#catchUp(table, false));
    });
  }

  change<R>(apply: () => R): R {
    if (this.#busy) return apply();
    const { storage, codec } = this;
    if ((this.#strayed && !storage.isOpen) || !storage.readIfPresent(() => true)) {
      this.#strayed = true;
      return this.#whileBusy(apply);
    }
    let undoTo: Cell | undefined;
    const write = (table: T) => {
      const row = this.#catchUp(table, true);
      if (row) undoTo = this.cell;
      else this.#strayed = true;
      const { version } = table;
      const result = apply();
      if (!row) return result;
      const cell = codec.encode(this.root);
      // A comparator, say, may have changed the collection.
      const current = table.version === version ? row : this.find(table, this.#id.current, true);
      if (!sameCell(cell, this.cell)) current?.edit((this.cell = cell));
      this.#edits = storage.state.edits;
      return result;
    };
    try {
      return storage.write((table) => this.#whileBusy(() => write(table)));
    } catch (error) {
      if (undoTo !== undefined) this.#whileBusy(() => this.#become(undoTo!));
      throw error;
    }
  }

  /** Returns the row, if this value still stands for it. */
  #catchUp(table: T, mayWrite: boolean): ReturnType<RowFinder<T>> {
    const { state } = this.storage;
    const id = this.#id.current;
    this.#table = table;
    this.#edits = state.edits;
    // An import starts a new log.
    const row = state.overwrites === this.#log ? this.find(table, id, mayWrite) : undefined;
    if (!row) return undefined;
    if (this.#strayed || !sameCell(row.value, this.cell)) {
      const overwritten = this.#log.overwrittenSince(id, this.#time);
      if (overwritten === undefined && mayWrite && !this.#strayed) {
        throw new TypeError('This live value is too old to be written back. Read it again.');
      }
      if (overwritten !== false || !this.#become(row.value)) return undefined;
    }
    this.#time = this.#log.now;
    return row;
  }

  #become(cell: Cell): boolean {
    const isDone = reconcile(this.root, this.codec.decode(cell), {
      editable: (node) => rawOf(node, this),
      adopt: (to, done) => guard(to, this, done),
    });
    if (!isDone) return false;
    this.cell = cell;
    this.#strayed = false;
    return true;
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
