import type { DatabaseOptions } from '../../core.js';
import { Database, deleteLocation, StorageError } from '../../library.js';
import { digest } from '../../support/digest.js';
import { Namespace } from '../namespace/namespace.js';
import { WriteBatch } from './write-batch.js';

const MAX_OPEN = 64;
const CACHE_SIZE = 4 * 1024 * 1024;

export const MEMORY = ':memory:';

export class OpenNamespace extends Namespace {
  readonly writes = new WriteBatch(this.db);
}

/** The namespaces that are open. The least recently used is closed to make room. */
export class NamespacePool {
  readonly #open = new Map<string, OpenNamespace>();

  constructor(
    private readonly folder: string,
    private readonly options: DatabaseOptions,
  ) {}

  get(name: string): OpenNamespace | undefined {
    const space = this.#open.get(name);
    if (space && this.#open.delete(name)) this.#open.set(name, space);
    return space;
  }

  /** Calls of this, `forget` and `remove` must not overlap. */
  async open(name: string): Promise<OpenNamespace> {
    const known = this.get(name);
    if (known) return known;
    if (this.#open.size >= MAX_OPEN) await this.forget(this.#open.keys().next().value!);
    const db = await Database.open(this.#locationOf(name), {
      cacheSize: CACHE_SIZE,
      ...this.options,
    });
    const space = new OpenNamespace(db, name);
    this.#open.set(name, space);
    return space;
  }

  /** One in memory stays open, since closing would lose it. */
  async forget(name: string): Promise<void> {
    if (this.folder === MEMORY) this.#open.get(name)?.writes.flush();
    else await this.#close(name);
  }

  /** Deletes the database of an empty namespace, unless another process has it open. */
  async remove({ name, db }: OpenNamespace): Promise<void> {
    await this.#close(name);
    try {
      // Waiting for a file blocks the thread, and an empty one does no harm.
      if (this.folder !== MEMORY)
        await deleteLocation(db.location, typeof indexedDB === 'object' ? undefined : 50);
    } catch (error) {
      if (!(error instanceof StorageError && error.code === 'LOCKED')) throw error;
    }
  }

  async closeAll(): Promise<void> {
    const results = await Promise.allSettled(
      [...this.#open.keys()].map((name) => this.#close(name)),
    );
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  async #close(name: string): Promise<void> {
    const space = this.#open.get(name);
    this.#open.delete(name);
    space?.writes.flush();
    await space?.db.close();
  }

  /** The hash keeps names apart on a disk that ignores case. The rest is for people to read. */
  #locationOf(name: string): string {
    if (this.folder === MEMORY) return MEMORY;
    return `${this.folder}/${name.replace(/\W+/g, '_').slice(0, 40)}-${digest(name)}.db`;
  }
}
