import type { Intent } from '../../drivers/driver.js';
import { StorageError } from '../../support/errors.js';
import { checkStackRoom } from '../../support/stack-room.js';
import type { Gate } from '../transactions/gate.js';
import type { AttachedHandle, Connection, HandleOptions } from './connection.js';

export const DEFAULT_OPTIONS: HandleOptions = {
  readOnly: false,
  synchronous: 'normal',
  cacheSize: 32 * 1024 * 1024,
  busyTimeout: 5000,
};

/** One user's share of a connection, with options and a lifetime of its own. */
export class Handle implements AttachedHandle {
  closed = false;
  /** What to undo at close, such as volatile tables and subscriptions. */
  readonly cleanups = new Set<() => void>();
  readonly #gate: Gate;

  constructor(
    readonly connection: Connection,
    readonly options: HandleOptions,
  ) {
    this.#gate = connection.gate;
    try {
      if (this.#gate.inCall && !options.readOnly) this.#checkNotUpgrading();
      connection.attach(this);
      const orphans = this.read(() => connection.catalogue.orphans());
      if (orphans.length > 0 && !options.readOnly) this.#dropOrphansIfRoom();
    } catch (error) {
      try {
        connection.detach(this)?.catch(() => {});
      } catch {
        // The first error is the one that names the cause.
      }
      throw error;
    }
  }

  get location(): string {
    return this.connection.driver.location;
  }

  checkOpen(): void {
    if (!this.closed) return;
    throw new StorageError('CLOSED', `${this.location} has been closed. Open it again to use it.`);
  }

  checkWritable(): void {
    this.checkOpen();
    if (!this.options.readOnly) return;
    throw new StorageError(
      'READ_ONLY',
      `${this.location} was opened with readOnly. Open it without that option to change it.`,
    );
  }

  /** Runs `body` with all others held off. One that may go on to write must say so. */
  read<R>(body: () => R, intent: Intent = 'read'): R {
    this.checkOpen();
    return this.#gate.hold(this.options.busyTimeout, intent, body);
  }

  /** See {@link Gate.write} for what `body` may do. */
  write<R>(body: () => R): R {
    this.checkWritable();
    return this.#gate.write(this.options.busyTimeout, body);
  }

  transaction<R>(body: () => R): R {
    return this.read(
      () => this.#gate.appTransaction(body),
      this.options.readOnly ? 'read' : 'write',
    );
  }

  dropOrphans(): void {
    const { catalogue } = this.connection;
    this.write(() => catalogue.orphans().forEach((entry) => catalogue.drop(entry)));
  }

  close(): void | Promise<void> {
    if (this.closed) return;
    checkStackRoom();
    if (this.#gate.inCall && this.connection.handles.size === 1) {
      throw new TypeError(`${this.location} cannot be closed from inside a transaction or a call.`);
    }
    this.cleanUp();
    this.closed = true;
    return this.connection.detach(this);
  }

  cleanUp(): void {
    for (const cleanup of this.cleanups) {
      try {
        cleanup();
      } catch (error) {
        // The next open removes what is left, and one wait for a locked file is enough.
        if (error instanceof StorageError && error.code === 'LOCKED') break;
      }
    }
    this.cleanups.clear();
  }

  #dropOrphansIfRoom(): void {
    try {
      this.dropOrphans();
    } catch (error) {
      if ((error as StorageError).code !== 'FULL') throw error;
    }
  }

  #checkNotUpgrading(): void {
    if (![...this.connection.handles].every((handle) => handle.options.readOnly)) return;
    throw new TypeError(
      `${this.location} cannot be opened for writing from inside a read-only transaction on it.`,
    );
  }
}
