import type { Sqlite } from './sqlite.js';

/** Runs a part of a longer job with the database taken. Others have their turns between the parts. */
export type Hold = <R>(body: () => R) => R;

/** A database file in the making, which no one else knows of. */
export interface Draft {
  readonly path: string;
  /** Opens it for as long as `body` runs. */
  use<R>(body: (sqlite: Sqlite) => R): R;
  write(bytes: Uint8Array): void;
  /** Fills it from a database whose handle lasts, and lets the event loop turn meanwhile. */
  copyInSteps(source: Sqlite, hold: Hold): Promise<void>;
}

/** What a platform with files has for backups. */
export interface Backups {
  /** Puts the draft that `fill` makes of the database at `location` in the place of `target`. */
  write(
    location: string,
    target: string,
    timeout: number,
    fill: (draft: Draft) => Promise<void>,
  ): Promise<void>;
  /** Gives `use` a copy of `backup`, which is to become the database at `location`. */
  read(location: string, backup: string, timeout: number, use: (draft: Draft) => void): void;
}
