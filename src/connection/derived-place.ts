import { describe } from '../describe.js';
import { StorageError } from '../errors.js';
import { whenCollected } from '../finalizer.js';
import { tableKind } from '../tables/kinds.js';
import type { MemoryTable } from '../tables/table-kind.js';
import { TableState } from '../tables/table-state.js';
import type { Table } from '../tables/table.js';
import type { Shape } from './catalogue.js';
import { generateName } from './generate-name.js';
import type { Handle } from './handle.js';
import type { Owner, Place } from './place.js';
import { hasScratch, scratchHandle } from './scratch.js';
import { TableRef } from './table-ref.js';
import { writeInMemory } from './write-in-memory.js';

/** Past this many bytes, the rows move from memory to the scratch database. */
const MEMORY_BUDGET = 1024 * 1024;

/** The rows of a derived collection, apart from its database and that one's transactions. */
export class DerivedPlace<T extends Table> implements Place<T> {
  readonly state = new TableState();
  #name: string | undefined;
  #memory: MemoryTable | undefined;
  #scratch: TableRef<T> | undefined;

  constructor(
    private readonly handle: Handle,
    private readonly shape: Shape,
  ) {
    this.#memory = tableKind(shape).inMemory(this.state);
  }

  get name(): string {
    return (this.#name ??= generateName(this.shape.kind));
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

  write<R>(body: (table: T) => R, incoming: number, owner: Owner): R {
    this.handle.checkOpen();
    this.#spillFor(incoming, owner);
    const result = this.#scratch ? this.#scratch.write(body) : writeInMemory(this, body);
    // No commit of its database comes to tell them.
    if (owner.hasListeners) this.handle.connection.gate.subscriptions.notify(owner);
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
  #spillFor(incoming: number, owner: object): void {
    const memory = this.#memory;
    if (!memory || memory.bytes + incoming <= MEMORY_BUDGET || !hasScratch()) return;
    const { shape, state } = this;
    const { revision } = state;
    const scratch = new TableRef<T>(scratchHandle(), shape, generateName(shape.kind), state);
    scratch.handle.transaction(() => {
      scratch.create(true);
      scratch.write((table) => table.restore(memory.dump()));
    });
    state.revision = revision;
    this.#scratch = scratch;
    this.#memory = undefined;
    this.handle.cleanups.add(this.release);
    whenCollected(owner, releaseOf(new WeakRef(this), scratch));
  }
}

/** The place leads to its database and so to its listeners, which must not keep it from being garbage. */
function releaseOf(place: WeakRef<{ release(): void }>, scratch: TableRef<Table>): () => void {
  return () => (place.deref()?.release ?? scratch.dropIfVolatile)();
}
