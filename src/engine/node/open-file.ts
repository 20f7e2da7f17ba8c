import type { Sqlite } from '../sqlite.js';
import type { DatabaseStorage } from '../storage.js';
import type { FileVolume } from './file-volume.js';
import type { FileLock } from './lock/file-lock.js';
import type { NativeGuard } from './lock/native-guard.js';

/** What one unbroken stretch of access has open. */
export interface Turn {
  sqlite: Sqlite;
  volume: FileVolume;
  /** Without the guard others can write at any time, so each call first compares this. */
  fingerprint?: string;
  /** False for a reader who has no right, or no room, to take the lock. */
  isLocked: boolean;
}

/** A database file as closing and restoring it need it. */
export interface OpenFile extends DatabaseStorage {
  readonly lock: FileLock;
  readonly guard: NativeGuard;
  /** The device and the inode, which are unknown until the file exists. */
  identity: string | undefined;
  turn: Turn | undefined;
  isReplaced(): boolean;
  /** Closes SQLite's handle without writing, since the file may be someone else's by now. */
  endTurn(): void;
}
