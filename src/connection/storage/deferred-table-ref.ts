import { tableKind } from '../../tables/kinds.js';
import type { MemoryTable, StoredTable } from '../../tables/table-kind.js';
import type { Table } from '../../tables/table.js';
import type { TableSpec } from '../catalogue/catalogue.js';
import type { Handle } from '../handles/handle.js';
import { StoredTableRef } from './stored-table-ref.js';
import { writeInMemory } from './write-in-memory.js';

/** Past this many bytes, the rows get their table. */
const DEFERRED_BYTES = 32 * 1024;

/**
 * A small temporary table that is not made until something could tell that it is missing, such as
 * a transaction or a question for its name. Making one takes SQLite longer the more there are.
 */
export class DeferredTableRef<T extends Table> extends StoredTableRef<T> {
  #rows: MemoryTable | undefined;
  /** It has been made once, so others may count on it, even if that was rolled back. */
  #isDue = false;

  constructor(handle: Handle, spec: TableSpec, name: string) {
    super(handle, spec, name);
    this.#keep(tableKind(spec).inMemory(this.state));
    handle.cleanups.add(this.dropIfVolatile);
  }

  override get isInMemory(): boolean {
    return this.#rows !== undefined;
  }

  override get volatile(): boolean {
    return this.#rows ? this.read(() => true) : super.volatile;
  }

  override set volatile(volatile: boolean) {
    this.make();
    super.volatile = volatile;
  }

  override read<R>(body: (table: T) => R): R {
    if (!this.#rows || this.#isDue) return super.read(body);
    this.handle.checkOpen();
    return body(this.#rows as Table as T);
  }

  override write<R>(body: (table: T) => R, incoming = 0): R {
    const rows = this.#rows;
    const { gate } = this.handle.connection;
    if (!rows) return super.write(body);
    const isWatched = this.#isDue || gate.inTransaction || gate.guards.size > 0;
    if (isWatched || rows.bytes + incoming > DEFERRED_BYTES) {
      this.make();
      return super.write(body);
    }
    return writeInMemory(this, body);
  }

  override rename(name: string): void {
    this.make();
    super.rename(name);
  }

  override drop(): void {
    this.make();
    super.drop();
  }

  override find(): StoredTable | undefined {
    this.make();
    return super.find();
  }

  make(): void {
    const rows = this.#rows;
    if (!rows) return;
    this.handle.transaction(() => {
      this.#keep(undefined);
      this.handle.connection.gate.onEnd({ onRollback: () => this.#keep(rows) });
      this.#isDue = true;
      this.create(true);
      super.write((table) => table.restore(rows.dump()));
    });
  }

  protected override discard(): void {
    if (!this.#rows) return super.discard();
    this.#keep(undefined);
    this.handle.cleanups.delete(this.dropIfVolatile);
  }

  #keep(rows: MemoryTable | undefined): void {
    const { deferred } = this.handle.connection.catalogue;
    this.#rows = rows;
    if (rows) deferred.set(this.name, this);
    else deferred.delete(this.name);
  }
}
