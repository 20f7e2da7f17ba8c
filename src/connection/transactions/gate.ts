import type { Driver, Intent } from '../../drivers/driver.js';
import { StorageError } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';
import { checkStackRoom } from '../../support/stack-room.js';
import type { OperationLog } from '../../tables/operation-log.js';
import type { SqlTable, TableHost } from '../../tables/sql-table.js';
import type { TableState } from '../../tables/table-state.js';
import { Subscriptions } from './subscriptions.js';

/** Something to do when the transaction at `level` ends one way or the other. */
interface Hook {
  level: number;
  onRollback?: () => void;
  onCommit?: () => void;
}

/**
 * Every call enters and leaves a database here. The gate takes the lock, runs transactions, and
 * tells subscribers once the outermost call is over.
 */
export class Gate implements TableHost {
  /** Rises whenever what was read before may no longer hold. Every cache hangs on it. */
  generation = 0;
  /** Counts the app's calls on a borrowed connection, in each of which caches are checked anew. */
  call = 0;
  readonly subscriptions = new Subscriptions();
  log: OperationLog | undefined;
  /** Each of these may refuse a write, by throwing. */
  readonly guards = new Set<() => void>();
  readonly #stampPrefix = `${randomToken()}.`;
  readonly #dirtyTables = new Set<SqlTable>();
  /** The tables changed so far, each with the outermost level at which it was. */
  readonly #changed = new Map<TableState, number>();
  #hooks: Hook[] = [];
  #depth = 0;
  /** The depth at which the app's code runs in the innermost transaction. */
  #appDepth = 0;
  #level = 0;
  #changes = 0;
  #stamps = 0;
  #mustNotify = false;
  #isRefreshed = false;
  /** Why the open transaction can only be rolled back. */
  #failure: { error: unknown } | undefined;

  constructor(readonly sql: Driver) {}

  get inCall(): boolean {
    return this.#depth > 0;
  }

  /** Rises with each change, and falls back when that is undone. */
  get changes(): number {
    return this.#changes;
  }

  get inTransaction(): boolean {
    return this.#level > 0;
  }

  /** Runs `body` with all others held off. */
  hold<R>(busyTimeout: number, intent: Intent, body: () => R): R {
    this.#enter(busyTimeout, intent);
    try {
      this.#checkFailure();
      return body();
    } catch (error) {
      throw this.#recordFailure(error);
    } finally {
      this.#leave();
    }
  }

  /**
   * Runs one write with all others held off. Inside a transaction it takes no savepoint: `body` must
   * do all that can be refused before its first change, and a failure after that dooms the
   * transaction. What `prepare` changes before that stays, even if the write is refused.
   */
  write<R>(busyTimeout: number, body: () => R, prepare?: () => void): R {
    this.#enter(busyTimeout, 'write');
    let changes: number | undefined;
    try {
      this.#checkFailure();
      prepare?.();
      if (this.guards.size > 0) for (const guard of this.guards) guard();
      // On a borrowed connection the counters cannot wait, as the app may take savepoints of its own.
      if (this.#level === 0 || this.sql.isBorrowed) return this.transaction(body);
      changes = this.#changes;
      return body();
    } catch (error) {
      if (changes !== undefined && this.#changes !== changes) this.#failure ??= { error };
      throw this.#recordFailure(error);
    } finally {
      this.#leave();
    }
  }

  /** Runs `body` as a transaction, under `hold`. It nests. */
  transaction<R>(body: () => R): R {
    this.#writeCounters();
    const changes = this.#changes;
    const logged = this.log?.operations.length;
    if (this.#level++ === 0 && this.log) this.log.transaction++;
    let result: R;
    try {
      result = this.sql.transaction(() => {
        const value = body();
        this.#checkFailure();
        this.#writeCounters();
        return value;
      });
    } catch (error) {
      this.log?.operations.splice(logged!);
      this.#rolledBack(this.#changes !== changes);
      this.#changes = changes;
      throw error;
    }
    this.#committed();
    return result;
  }

  /** A transaction whose `body` may be the app's code. */
  appTransaction<R>(body: () => R): R {
    const outer = this.#appDepth;
    this.#appDepth = this.#depth;
    try {
      return this.transaction(body);
    } finally {
      this.#appDepth = outer;
    }
  }

  changed(table: SqlTable): void {
    this.#changes++;
    this.#dirtyTables.add(table);
    this.revised(table.state);
  }

  /** Subscribers of this table are to hear of the open transaction, if it commits. */
  revised(state: TableState): void {
    if (!this.#changed.has(state)) this.#changed.set(state, this.#level);
  }

  forgetRevisions(): void {
    this.#changed.clear();
  }

  /** The catalogue is about to change, which outdates every table object. */
  restructuring(): void {
    this.#writeCounters();
    this.#changes++;
    this.generation++;
  }

  /** The database has been changed by other means than our own tables. */
  refresh(): void {
    this.generation++;
    this.#isRefreshed = true;
  }

  onEnd(hook: Omit<Hook, 'level'>): void {
    this.#hooks.push({ ...hook, level: this.#level });
  }

  readonly newStamp = (): string => this.#stampPrefix + (this.#stamps++).toString(36);

  isOwnStamp(stamp: string): boolean {
    return stamp.startsWith(this.#stampPrefix);
  }

  /** The app may have run SQL of its own since its last call, also inside our transaction. */
  #distrust(): void {
    this.call++;
    this.#isRefreshed = true;
    const error = this.#level > 0 && this.sql.lostTransaction?.();
    if (error) this.#failure ??= { error };
  }

  #refreshSubscribed(): void {
    this.#isRefreshed = false;
    this.#mustNotify = true;
    this.subscriptions.refresh();
  }

  #enter(busyTimeout: number, intent: Intent): void {
    checkStackRoom();
    if (this.#depth === 0 && this.sql.enter(busyTimeout, intent)) this.refresh();
    if (this.#depth === this.#appDepth && this.sql.isBorrowed) this.#distrust();
    this.#depth++;
  }

  #leave(): void {
    if (this.#depth === 1 && this.#isRefreshed) this.#refreshSubscribed();
    if (--this.#depth > 0) return;
    this.sql.leave();
    if (!this.#mustNotify) return;
    this.#mustNotify = false;
    this.subscriptions.notify();
  }

  #recordFailure(error: unknown): unknown {
    if (this.#level > 0 && mayHaveEndedTransaction(error)) this.#failure ??= { error };
    return error;
  }

  #writeCounters(): void {
    if (this.#dirtyTables.size === 0) return;
    for (const table of this.#dirtyTables) table.writeCounters(this.newStamp);
    this.#dirtyTables.clear();
  }

  #committed(): void {
    const level = --this.#level;
    if (level > 0) {
      for (const [state, at] of this.#changed) if (at > level) this.#changed.set(state, level);
      for (let i = this.#hooks.length - 1; this.#hooks[i]?.level > level; i--) {
        this.#hooks[i].level = level;
      }
      return;
    }
    if (this.#changed.size > 0) {
      for (const state of this.#changed.keys()) state.revise();
      this.#changed.clear();
      this.#mustNotify = true;
    }
    if (this.#hooks.length > 0) for (const hook of this.#hooks.splice(0)) hook.onCommit?.();
  }

  #rolledBack(hadChanges: boolean): void {
    const level = --this.#level;
    if (hadChanges) this.generation++;
    if (level === 0) this.#failure = undefined;
    this.#dirtyTables.clear();
    for (const [state, at] of this.#changed) if (at > level) this.#changed.delete(state);
    while ((this.#hooks.at(-1)?.level ?? 0) > level) this.#hooks.pop()!.onRollback?.();
  }

  #checkFailure(): void {
    if (!this.#failure) return;
    const { error } = this.#failure;
    throw new StorageError(
      error instanceof StorageError ? error.code : 'IO',
      `This transaction is being rolled back after an earlier failure in it: ${String(error)}`,
      { cause: error },
    );
  }
}

/** SQLite may roll the whole transaction back by itself after any error of its own. */
function mayHaveEndedTransaction(error: unknown): boolean {
  return error instanceof StorageError && (error.cause !== undefined || error.code === 'LOCKED');
}
