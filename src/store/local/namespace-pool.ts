import type { DatabaseOptions } from '../../core.js';
import { Database, deleteLocation } from '../../library.js';
import { digest } from '../../support/digest.js';
import { StorageError } from '../../support/errors.js';
import { systemCode } from '../../support/system-error.js';
import { Namespace } from '../namespace/namespace.js';

const MAX_OPEN = 64;
const CACHE_SIZE = 4 * 1024 * 1024;

export const MEMORY = ':memory:';

const hasCode = (error: unknown, code: string): error is StorageError =>
  error instanceof StorageError && error.code === code;

/** In IndexedDB, there is no system error behind it. */
const isAbsent = (error: unknown) =>
  hasCode(error, 'IO') && (error.cause === undefined || systemCode(error.cause) === 'ENOENT');

/**
 * The namespaces that are open. The least recently used is closed to make room. Calls of the async
 * methods must not overlap.
 */
export class NamespacePool {
  readonly #open = new Map<string, Namespace>();
  /** What closing one to make room has shown, which is for its own next caller to hear. */
  readonly #losses = new Map<string, StorageError>();

  constructor(
    private readonly folder: string,
    private readonly options: DatabaseOptions,
  ) {}

  get(name: string): Namespace | undefined {
    const space = this.#open.get(name);
    if (space && this.#open.delete(name)) this.#open.set(name, space);
    return space;
  }

  /** Opens one anew, since another store may have closed it. Gives `undefined` if it has no database. */
  async reopen(name: string): Promise<Namespace | undefined> {
    if (this.folder === MEMORY) return this.get(name);
    await this.close(name);
    let reader: Database;
    try {
      // Only a reader does not make what is missing.
      reader = await Database.open(this.locationOf(name), { ...this.options, readOnly: true });
    } catch (error) {
      if (isAbsent(error)) return undefined;
      throw error;
    }
    return this.create(name).finally(() => reader.close());
  }

  /** Opens one anew, and makes its database if need be. */
  async create(name: string): Promise<Namespace> {
    await this.close(name);
    if (this.#open.size >= MAX_OPEN) await this.#evict();
    const options = { cacheSize: CACHE_SIZE, ...this.options };
    const space =
      this.get(name) ?? new Namespace(await Database.open(this.locationOf(name), options), name);
    this.#open.set(name, space);
    return space;
  }

  /** One in memory stays open, since closing would lose it. */
  async close(name: string): Promise<void> {
    if (this.folder !== MEMORY) await this.#end(name);
  }

  /** Deletes the database of an empty namespace, unless another process has it open. */
  async remove({ name, db }: Namespace): Promise<void> {
    await this.#end(name);
    try {
      // Waiting for a file blocks the thread, and an empty one does no harm.
      if (this.folder !== MEMORY)
        await deleteLocation(db.location, typeof indexedDB === 'object' ? undefined : 50);
    } catch (error) {
      if (!hasCode(error, 'LOCKED')) throw error;
    }
  }

  /** Deletes the database of a namespace, whatever is in it. */
  async delete({ name, db }: Namespace): Promise<void> {
    this.#open.delete(name);
    await deleteLocation(db.location);
  }

  async closeAll(): Promise<void> {
    const names = [...this.#open.keys(), ...this.#losses.keys()];
    const results = await Promise.allSettled(names.map((name) => this.#end(name)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  /** The hash keeps names apart on a disk that ignores case. The rest is for people to read. */
  locationOf(name: string): string {
    if (this.folder === MEMORY) return MEMORY;
    return `${this.folder}/${name.replace(/\W+/g, '_').slice(0, 40)}-${digest(name)}.db`;
  }

  async #evict(): Promise<void> {
    const [name] = this.#open.keys();
    await this.close(name).catch((error: unknown) => {
      if (hasCode(error, 'IO')) this.#losses.set(name, error);
      // Its commits are in its log, and the next open finishes the job.
      else if (!hasCode(error, 'FULL')) throw error;
    });
  }

  async #end(name: string): Promise<void> {
    const [space, loss] = [this.#open.get(name), this.#losses.get(name)];
    this.#open.delete(name);
    if (this.#losses.delete(name)) throw loss;
    await space?.db.close();
  }
}
