import type { Draft, Hold } from '../engine/draft.js';
import type { BackgroundSaving, Intent, Settings } from '../engine/storage.js';
import type { Cell } from '../model/cell.js';

export type { Hold };
export type { JournalEntry, Ledger, Progress, SavedState } from '../engine/journal-entry.js';
export type { Intent, Replayer, Settings, Synchronous } from '../engine/storage.js';

/** Runs SQL. Statements are prepared once, and none stays open after its call. */
export interface Sql {
  /** Returns the number of rows changed. */
  run(sql: string, parameters?: readonly Cell[]): number;
  /** The first column of the first row. */
  value(sql: string, parameters?: readonly Cell[]): Cell | undefined;
  /** May stop early, after at least one row, once the rows take `budget` bytes. */
  rows(sql: string, parameters?: readonly Cell[], budget?: number): Cell[][];
}

/** Looks at a database before anything is written to it, and throws to refuse it. */
export type Inspector = (sql: Sql, location: string) => void;

/** One SQLite database. But for `configure` and `close`, use it between `enter` and `leave`. */
export interface Driver extends Sql {
  readonly location: string;
  readonly background?: BackgroundSaving;
  /** Others change or roll back the database unseen, so each call must check what it has cached. */
  readonly isBorrowed?: boolean;
  /** The error to give if the app's own SQL has ended the transaction that we began. */
  lostTransaction?(): Error | undefined;
  /** Whether the app may yet roll back the present call. */
  readonly inOuterTransaction?: boolean;

  /** Takes the database for one call. Returns true if someone else may have changed it. */
  enter(busyTimeout: number, intent: Intent): boolean;
  leave(): void;
  /** Between calls: true if it is sure, at little cost, that no one has written since the last. */
  isUnchanged?(): boolean;
  /** Where that is never sure: in a call, a test for the steps of a loop of whether it may go on with what it has read. */
  watch?(): (() => boolean) | undefined;

  /** Nests. A method instead of SQL, since some SQLite hosts refuse BEGIN and SAVEPOINT. */
  transaction<R>(body: () => R): R;

  /** Names this user of the database, as the owner of volatile tables. */
  readonly owner: string;
  isAlive(owner: string): boolean;
  /** Whether the location has come to hold another database, or none. */
  isReplaced(): boolean;

  configure(settings: Settings): void;
  byteSize(): number;
  vacuum(): void;
  /** The bytes of an SQLite file, after `edit` has had its way with the copy. */
  export(edit: (copy: Sql) => void): Uint8Array<ArrayBuffer>;
  import(bytes: Uint8Array): void;
  /** These two take the database themselves, with `hold`. */
  copyTo(draft: Draft, hold: Hold, busyTimeout: number): void | Promise<void>;
  restore?(draft: Draft, hold: Hold, busyTimeout: number): void;
  flush(): void | Promise<void>;
  close(busyTimeout: number): void;
}
