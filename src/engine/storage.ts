import type { Sqlite } from './sqlite.js';

export type Synchronous = 'off' | 'normal' | 'full';

/** What the handles on one database ask of it, taken together. */
export interface Settings {
  readOnly: boolean;
  synchronous: Synchronous;
  cacheSize: number;
}

/** Where the engine keeps one database, and how it takes turns with that place's other users. */
export interface Storage {
  readonly location: string;

  /**
   * Takes the database for one call and returns its SQLite handle. That is a new one whenever
   * someone else may have written, and `inspect` sees it before anything is written through it.
   */
  enter(busyTimeout: number, inspect: (sqlite: Sqlite) => void): Sqlite;
  leave(): void;

  /** Whether the location has come to hold another database, or none, since this was opened. */
  isReplaced?(): boolean;

  /** Lets a database that was opened read-only be written from the next call on. */
  allowWrites(): void;

  /** Names this user of the database, as the owner of volatile tables. */
  readonly owner: string;
  isAlive(owner: string): boolean;

  /** Puts every commit on durable storage. Called between `enter` and `leave`. */
  flush(): void | Promise<void>;
  close(busyTimeout: number): void | Promise<void>;
}
