import { platform } from '#platform';
import type { Draft, Hold } from '../../engine/draft.js';
import { imageOf } from '../../engine/private-storage.js';
import * as rc from '../../engine/result-codes.js';
import { cellSize, type Cell } from '../../model/cell.js';
import { messageOf, StorageError } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';
import {
  byteSizeOf,
  checkEncoding,
  editImage,
  runTransaction,
  transactionsInThread,
} from '../common.js';
import type { Driver, Inspector, Intent, Sql } from '../driver.js';
import { clientError, lostTransaction, resultCodeOf } from './client-error.js';
import type { Client } from './client.js';

const SAVEPOINT = 'sqlite_collections_call';
const RETRY_MS = 2;
/** A step of a loop that takes longer may have waited for another process. */
const STEP_MS = 0.2;

/**
 * The driver for a connection of the app's own. It changes no setting, and each call is a
 * transaction of that connection, or a savepoint in the one that the app has open.
 */
export class BorrowedDriver implements Driver {
  readonly isBorrowed = true;
  readonly owner: string;
  location = 'the connection';
  inOuterTransaction = false;
  readonly #client: Client;
  readonly #inspector: Inspector;
  #inspected = false;
  #busyTimeout = 0;
  /** The SQL that ends the present call. */
  #ending: string | undefined;

  constructor(client: Client, inspector: Inspector, busyTimeout: number) {
    this.#client = client;
    this.#inspector = inspector;
    this.#busyTimeout = busyTimeout;
    this.owner =
      (client.isShared && platform.threads?.newIdentity().concat('-borrowed')) || randomToken();
    this.location =
      client.managed?.location ??
      ((client.isShared && (this.rows('PRAGMA database_list')[0][2] as string)) || ':memory:');
  }

  /** Where the system cannot tell, a volatile table is rather left than taken from its owner. */
  isAlive(owner: string): boolean {
    if (owner === this.owner) return true;
    return this.#client.isShared && (platform.threads?.isRunning(owner) ?? owner.includes('-'));
  }

  isReplaced(): boolean {
    return false;
  }

  run(sql: string, parameters: readonly Cell[] = []): number {
    return this.#patiently(() => this.#client.run(sql, parameters));
  }

  value(sql: string, parameters?: readonly Cell[]): Cell | undefined {
    return this.rows(sql, parameters)[0]?.[0];
  }

  /** Cutting the rows to the budget keeps the next page from being much larger than it. */
  rows(sql: string, parameters: readonly Cell[] = [], budget = Infinity): Cell[][] {
    const rows = this.#patiently(() => this.#client.rows(sql, parameters)) as Cell[][];
    for (const [i, row] of rows.entries()) {
      for (let j = 0; j < row.length; j++) budget -= cellSize((row[j] = toCell(row[j])));
      if (budget <= 0) return rows.slice(0, i + 1);
    }
    return rows;
  }

  enter(busyTimeout: number, intent: Intent): boolean {
    this.#busyTimeout = busyTimeout;
    if (!this.#inspected) {
      if (!this.#client.managed) checkEncoding(this, this.location);
      this.#inspector(this, this.location);
      this.#inspected = true;
    }
    this.inOuterTransaction = this.#patiently(() => this.#client.inTransaction()) ?? true;
    if (!this.#client.managed && intent !== 'maintain') this.#begin(intent);
    return false;
  }

  leave(): void {
    const ending = this.#ending;
    this.#ending = undefined;
    // After a storage failure SQLite may have ended the transaction itself.
    if (ending === undefined || this.#client.inTransaction() === false) return;
    try {
      this.run(ending);
    } catch (error) {
      if (/no such savepoint/.test(messageOf(error))) return;
      if (this.#client.inTransaction() && !this.inOuterTransaction) this.run('ROLLBACK');
      throw error;
    }
  }

  /** A rollback leaves no trace, so this is not for rows that were read in a transaction of the app's. */
  watch(): (() => boolean) | undefined {
    const [client, { threads }] = [this.#client, platform];
    if (this.inOuterTransaction || !client.totalChanges || !threads) return undefined;
    const [changes, transactions] = [client.totalChanges(), transactionsInThread()];
    let last = threads.now();
    return () => {
      const now = threads.now();
      const isSoon = now - last < STEP_MS;
      last = now;
      try {
        return (
          isSoon && transactions === transactionsInThread() && client.totalChanges!() === changes
        );
      } catch {
        // The connection has been closed, say, which the read then reports.
        return false;
      }
    };
  }

  transaction<R>(body: () => R): R {
    const { managed } = this.#client;
    return managed ? managed.transaction(body) : runTransaction(this, true, body);
  }

  lostTransaction(): Error | undefined {
    return this.#client.inTransaction() === false ? lostTransaction(this.location) : undefined;
  }

  configure(): void {}

  byteSize(): number {
    const { managed } = this.#client;
    if (managed) return managed.byteSize();
    return byteSizeOf(this);
  }

  vacuum(): void {
    if (this.#client.managed) throw this.#unsupported('vacuum', 'Its host does that itself.');
    this.#checkNoTransaction('vacuum');
    this.run('VACUUM');
  }

  export(edit: (copy: Sql) => void): Uint8Array<ArrayBuffer> {
    const { serialize } = this.#client;
    if (!serialize) throw this.#unsupported('export', "Use the connection's own way to back up.");
    this.#checkNoTransaction('export');
    return editImage(this.location, imageOf(this.#patiently(serialize)), edit);
  }

  copyTo(draft: Draft, hold: Hold): void {
    hold(() => {
      const { isShared, serialize } = this.#client;
      if (!isShared && !serialize) throw this.#unsupported('backup', "Use its host's own way.");
      this.#checkNoTransaction('backup');
      if (isShared) this.run('VACUUM INTO ?', [draft.path]);
      else draft.write(this.#patiently(serialize!));
    });
  }

  import(): void {
    throw this.#unsupported('import', "It would replace the app's own tables too.");
  }

  flush(): void | Promise<void> {
    const { managed } = this.#client;
    if (managed) return managed.flush();
    // A checkpoint syncs the WAL, which a commit under `synchronous = NORMAL` does not.
    if (this.#client.inTransaction() === false) this.rows('PRAGMA wal_checkpoint(PASSIVE)');
  }

  close(): void {}

  #begin(intent: Intent): void {
    // SQLite does not wait for a write lock in a transaction that has read, so take it first.
    if (intent === 'write' && this.#client.isShared && this.#client.inTransaction() !== true) {
      try {
        this.run('BEGIN IMMEDIATE');
        this.#ending = 'COMMIT';
        return;
      } catch (error) {
        if (!/within a transaction/.test(messageOf(error))) throw error;
      }
    }
    try {
      this.run(`SAVEPOINT ${SAVEPOINT}`);
      this.#ending = `RELEASE ${SAVEPOINT}`;
    } catch (error) {
      // better-sqlite3 refuses this while the app iterates, but that holds a snapshot already.
      if (intent === 'write' || !/connection is busy/.test(messageOf(error))) throw error;
    }
  }

  #checkNoTransaction(method: string): void {
    try {
      this.run('BEGIN');
    } catch (cause) {
      if (!/within a transaction/.test(messageOf(cause))) throw cause;
      throw new TypeError(`${method}() cannot run inside a transaction of the connection.`, {
        cause,
      });
    }
    this.run('COMMIT');
  }

  /** The connection may have no busy timeout of its own, and setting one would change it. */
  #patiently<R>(action: () => R): R {
    const { threads } = platform;
    // The pauses are counted too, since Deno's clock can be faked.
    for (let deadline, slept = 0; ; threads.sleep(RETRY_MS), slept += RETRY_MS) {
      const started = threads?.now();
      try {
        return action();
      } catch (error) {
        deadline ??= (started ?? 0) + this.#busyTimeout;
        const waits =
          threads &&
          resultCodeOf(error) === rc.BUSY &&
          threads.now() < deadline &&
          slept < this.#busyTimeout;
        if (!waits) throw clientError(this.location, error);
      }
    }
  }

  #unsupported(method: string, advice: string): StorageError {
    return new StorageError(
      'UNSUPPORTED',
      `${method}() is not available on the borrowed connection to ${this.location}. ${advice}`,
    );
  }
}

function toCell(value: unknown): Cell {
  if (typeof value === 'bigint') return Number(value);
  if (typeof value !== 'object' || value === null) return value as Cell;
  // A Buffer's `slice` would not copy, and a Durable Object gives an ArrayBuffer.
  return new Uint8Array(value as ArrayBuffer);
}
