import { describe } from '../../support/describe.js';
import { StorageError } from '../../support/errors.js';
import { tableKind } from '../../tables/kinds.js';
import type { MemoryTable } from '../../tables/table-kind.js';
import { TableState } from '../../tables/table-state.js';
import type { Table } from '../../tables/table.js';
import type { TableSpec } from '../catalogue/catalogue.js';
import { whenCollected } from '../finalizer.js';
import type { Handle } from '../handles/handle.js';
import { hasScratch, scratchHandle } from '../scratch/scratch.js';
import { generateName } from './generate-name.js';
import { StoredTableRef } from './stored-table-ref.js';
import type { Writer, TableRef } from './table-ref.js';
import { writeInMemory } from './write-in-memory.js';

/** Past this many bytes, the rows move from memory to the scratch database. */
const MEMORY_BUDGET = 1024 * 1024;

/** The rows of a derived collection, apart from its database and that one's transactions. */
export class DerivedTableRef<T extends Table> implements TableRef<T> {
  readonly state = new TableState();
  #name: string | undefined;
  #memory: MemoryTable | undefined;
  #scratch: StoredTableRef<T> | undefined;

  constructor(
    private readonly handle: Handle,
    private readonly spec: TableSpec,
  ) {
    this.#memory = tableKind(spec).inMemory(this.state);
  }

  get name(): string {
    return (this.#name ??= generateName(this.spec.kind));
  }

  isPresent(): boolean {
    this.handle.checkOpen();
    return (this.#memory ?? this.#scratch) !== undefined;
  }

  read<R>(body: (table: T) => R): R {
    this.handle.checkOpen();
    if (this.#memory) return body(this.#memory as Table as T);
    if (this.#scratch) return this.#scratch.read(body);
    throw new StorageError('CLOSED', `The collection ${describe(this.name)} has been dropped.`);
  }

  write<R>(body: (table: T) => R, incoming: number, writer: Writer): R {
    this.handle.checkOpen();
    this.#spillFor(incoming, writer);
    const result = this.#scratch ? this.#scratch.write(body) : writeInMemory(this, body);
    // No commit of its database comes to tell them.
    if (writer.hasListeners) this.handle.connection.gate.subscriptions.notify(writer);
    return result;
  }

  rename(name: string): void {
    this.read(() => (this.#name = name));
  }

  drop(): void {
    this.release();
    this.state.revise();
  }

  /** Frees the rows without telling subscribers. */
  readonly release = (): void => {
    const { revision } = this.state;
    this.#scratch?.dropIfVolatile();
    this.#memory = this.#scratch = undefined;
    this.state.revision = revision;
    this.handle.cleanups.delete(this.release);
  };

  /** Moves to scratch storage if `incoming` more bytes would not fit. */
  #spillFor(incoming: number, writer: object): void {
    const memory = this.#memory;
    if (!memory || memory.bytes + incoming <= MEMORY_BUDGET || !hasScratch()) return;
    const { spec, state } = this;
    const { revision } = state;
    const scratch = new StoredTableRef<T>(scratchHandle(), spec, generateName(spec.kind), state);
    scratch.handle.transaction(() => {
      scratch.create(true);
      scratch.write((table) => table.restore(memory.dump()));
    });
    state.revision = revision;
    this.#scratch = scratch;
    this.#memory = undefined;
    this.handle.cleanups.add(this.release);
    whenCollected(writer, releaseOf(new WeakRef(this), scratch));
  }
}

/** The reference leads to its database and so to its listeners, which must not keep it from being garbage. */
function releaseOf(ref: WeakRef<{ release(): void }>, scratch: StoredTableRef<Table>): () => void {
  return () => (ref.deref()?.release ?? scratch.dropIfVolatile)();
}
