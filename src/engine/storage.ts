import type { Draft, Hold } from './draft.js';
import type { JournalEntry, SavedState } from './journal-entry.js';
import type { Sqlite } from './sqlite.js';

export type Synchronous = 'off' | 'normal' | 'full';

/** What a call will do. `maintain` is for what cannot run inside a transaction. */
export type Intent = 'read' | 'write' | 'maintain';

/** What the handles on one database ask of it, taken together. */
export interface Settings {
  readOnly: boolean;
  synchronous: Synchronous;
  cacheSize: number;
}

/** For a storage that saves in the background: what knows the writes that are not yet saved. */
export interface Replayer {
  /** Whether there are writes that `seal` has not yet taken. */
  readonly hasNewWrites: boolean;
  /** Whether the database has entries, of any tab, that are not saved. */
  readonly hasUnsaved: boolean;
  /** Makes an entry of the writes since the last one, if there are any. */
  seal(): JournalEntry | undefined;
  /**
   * Applies those of other tabs' entries that are next in their turn. With `reloaded`, the database
   * has become that saved state, so the unsaved entries that it lacks are applied again too.
   */
  replay(others: JournalEntry[], reloaded?: SavedState): void;
  /** A save of all writes so far begins. Returns what to save with it, and what to call if it succeeds. */
  checkpoint(): [state: SavedState, saved: () => void];
  /** Tells the app of a failure that no call is waiting for. */
  report(error: Error): void;
}

/** What a storage has if it saves in the background. */
export interface BackgroundSaving {
  /** The schema in which volatile tables go, so that they are never saved. */
  readonly volatileSchema: string;
  replayWith(replayer: Replayer): void;
  flush(): Promise<void>;
  /** Runs `body` on the newest data with other tabs held off, and saves. */
  exclusive<R>(body: () => R): Promise<R>;
}

/** Where the engine keeps one database, and how it takes turns with that place's other users. */
export interface DatabaseStorage {
  readonly location: string;
  readonly background?: BackgroundSaving;

  /**
   * Takes the database for one call and returns its SQLite handle. That is a new one whenever
   * someone else may have written, and `inspect` sees it before anything is written through it.
   */
  enter(busyTimeout: number, inspect: (sqlite: Sqlite) => void, intent: Intent): Sqlite;
  leave(): void;
  /** Between calls: true if it is sure, at little cost, that no one has written since the last. */
  isUnchanged?(): boolean;

  /** Whether the location has come to hold another database, or none, since this was opened. */
  isReplaced?(): boolean;

  /** Lets a database that was opened read-only be written from the next call on. */
  allowWrites(): void;

  /** Names this user of the database, as the owner of volatile tables. */
  readonly owner: string;
  isAlive(owner: string): boolean;

  /** For a storage that others share, and whose SQLite handle therefore does not last. */
  copyTo?(draft: Draft, hold: Hold, busyTimeout: number): Promise<void>;
  /** For a storage that can be too damaged for `copy`, which writes the draft through its SQLite handle. */
  restore?(draft: Draft, hold: Hold, busyTimeout: number, copy: () => void): void;

  /** Puts every commit on durable storage. Called between `enter` and `leave`. */
  flush(): void | Promise<void>;
  close(busyTimeout: number): void;
}
