import { Spool } from '../../connection/scratch/spool.js';
import { CollectionStorage } from '../../connection/storage/collection-storage.js';
import type { Cell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { CodecError, messageOf } from '../../support/errors.js';
import { concat } from '../../support/iterables.js';
import type { Table } from '../../tables/table.js';
import type { LinkedDatabase as Database } from '../database-type.js';
import { freeze } from '../reads/frozen.js';
import type { RowFinder } from '../reads/live-value.js';
import { LiveValues } from '../reads/live-values.js';
import type { Tracker } from '../tracking/tracker.js';
import { fillInBatches, type Rows } from './fill-in-batches.js';
import type { Setup } from './setup.js';

export const CORE = Symbol('core');

/** What a kind of collection gives the code that all kinds share. */
export interface CoreClass<T extends Table, C extends Core<T>> {
  new (storage: CollectionStorage<T>, setup: Setup, database: Database): C;
  /** Adds what its own options say to the setup. */
  refine?(setup: Setup, options: object): Setup;
  /** Encodes what a user passes as contents. Checks `source` at once and reads it lazily. */
  rowsOf(setup: Setup, source: unknown): Iterable<Cell[]>;
  /** Adds such rows to a table. */
  fill(table: T, rows: Rows): void;
}

/** The inside of a collection: its storage and codecs, and none of its public methods. */
export abstract class Core<T extends Table = Table> {
  /** With `reads: 'tracked'`: what holds the program's objects. */
  readonly tracker: Tracker<T> | undefined;
  #live: unknown;

  constructor(
    readonly storage: CollectionStorage<T>,
    readonly setup: Setup,
    readonly database: Database,
  ) {}

  get size(): number {
    return this.storage.read(sizeOf);
  }

  readLive(id: number, cell: Cell, decode: () => unknown, find: RowFinder<T>): unknown {
    return ((this.#live ??= new LiveValues(this.storage, this.setup.values)) as LiveValues<T>).read(
      id,
      cell,
      decode,
      find,
    );
  }

  /** The contents as `fill` takes them, read lazily. */
  abstract rows(): Iterable<Cell[]>;

  /** The contents as `toJSON` gives them, read lazily. */
  abstract contents(): Iterable<unknown>;

  /** Adds rows in one atomic write. */
  fill(rows: Rows): void {
    const { fill } = this.constructor as CoreClass<T, this>;
    this.storage.write((table) => fill(table, rows), rows.bytes);
  }

  /** Adds what a user passes as contents, all or nothing. */
  extend(source: unknown): void {
    const { rowsOf } = this.constructor as CoreClass<T, this>;
    const { storage } = this;
    storage.checkWritable();
    const rows = rowsOf(this.setup, source);
    // What is in memory cannot depend on this collection, and need not wait in a spool.
    if (isLargeBuiltIn(source) && !storage.isDerived)
      storage.transaction(() => fillInBatches(this, rows));
    else Spool.with(rows, (spool) => this.fill(spool));
  }

  /** A derived collection with these contents and then those of `source`. */
  plus(source: unknown): this {
    if (this.tracker) {
      return this.derive((result) =>
        [this.contents(), source].forEach((part) => result.extend(part)),
      );
    }
    const added = (this.constructor as CoreClass<T, this>).rowsOf(this.setup, source);
    return this.derive((result) => fillInBatches(result, concat([this.rows(), added])));
  }

  /** Stores the edits of held objects, for a call that goes by the stored rows. */
  saveEdits(): void {
    this.tracker?.unit.save([this.tracker]);
  }

  /** Runs `change`, which may edit `value`. If it throws, a held object is put back as it was. */
  protect<R>(value: unknown, change: () => R): R {
    return this.tracker ? this.tracker.protect(value, change) : change();
  }

  /** A derived collection like this one, filled by `build`. Others are held off meanwhile. */
  derive(build: (result: this) => void): this {
    const { storage, setup, database } = this;
    const Same = this.constructor as CoreClass<T, this>;
    const result = new Same(new CollectionStorage<T>(storage.handle, setup), setup, database);
    try {
      storage.read(() => build(result));
      return result;
    } catch (error) {
      result.storage.dispose();
      throw error;
    }
  }

  /** Decodes a value, naming its row if that fails. */
  decode(cell: Cell, row: () => string): unknown {
    try {
      return this.setup.values.decode(cell);
    } catch (cause) {
      throw this.unreadable(row(), cause);
    }
  }

  /** What a read gives for a value that is not to be live. */
  present(value: unknown): unknown {
    return this.setup.reads === 'frozen' ? freeze(value) : value;
  }

  unreadable(row: string, cause: unknown): CodecError {
    return new CodecError(
      `Cannot read ${row} of ${describe(this.storage.knownName)}: ${messageOf(cause)}. ` +
        'Open it with the serializer and classes that wrote it, or overwrite or delete that row.',
      { cause },
    );
  }
}

const LARGE = 1000;

function isLargeBuiltIn(source: unknown): boolean {
  if (findCore(source)) return false;
  if (Array.isArray(source)) return source.length > LARGE;
  return (source instanceof Map || source instanceof Set) && source.size > LARGE;
}

const sizeOf = (table: Table) => table.size;

/**
 * The core is behind a function instead of in a private field, so that a collection still works
 * through a Proxy, and a Proxy that wraps every object it hands out does not wrap the core.
 */
export function attachCore(collection: object, core: Core): void {
  Object.defineProperty(collection, CORE, { value: () => core, configurable: true });
}

export function findCore(value: unknown): Core | undefined {
  return (value as { [CORE]?: () => Core } | null | undefined)?.[CORE]?.();
}

/** With `holds`, only a collection of that will do, as a method of Map will not take a Set. */
export function coreOf<C extends Core>(collection: object, holds?: Setup['holds']): C {
  const core = findCore(collection);
  if (core && (holds === undefined || core.setup.holds === holds)) return core as C;
  throw new TypeError(
    `A method of a collection was called on ${describe(collection)}. Call it on the collection.`,
  );
}
