import type { Draft, Hold } from '../engine/draft.js';
import { leaveWalMode } from '../engine/header.js';
import { MemoryFile } from '../engine/memory-file.js';
import { imageOf } from '../engine/private-storage.js';
import * as rc from '../engine/result-codes.js';
import { sqliteError } from '../engine/sqlite-error.js';
import type { Sqlite } from '../engine/sqlite.js';
import type { DatabaseStorage } from '../engine/storage.js';
import type { Cell } from '../model/cell.js';
import {
  byteSizeOf,
  checkEncoding,
  checkImage,
  editImage,
  runTransaction,
  withImage,
} from './common.js';
import type { Driver, Inspector, Intent, Settings, Sql } from './driver.js';

/** The driver for our own engine, on any of its storages. */
export class EngineDriver implements Driver {
  readonly #storage: DatabaseStorage;
  readonly #inspector: Inspector;
  #sqlite!: Sqlite;
  #settings: Settings | undefined;
  #configured = false;
  #depth = 0;

  constructor(storage: DatabaseStorage, inspector: Inspector) {
    this.#storage = storage;
    this.#inspector = inspector;
  }

  get location(): string {
    return this.#storage.location;
  }

  get background(): DatabaseStorage['background'] {
    return this.#storage.background;
  }

  get owner(): string {
    return this.#storage.owner;
  }

  isAlive(owner: string): boolean {
    return this.#storage.isAlive(owner);
  }

  isReplaced(): boolean {
    return this.#storage.isReplaced?.() ?? false;
  }

  run(sql: string, parameters?: readonly Cell[]): number {
    return this.#sqlite.run(sql, parameters);
  }

  value(sql: string, parameters?: readonly Cell[]): Cell | undefined {
    return this.#sqlite.value(sql, parameters);
  }

  rows(sql: string, parameters?: readonly Cell[], budget?: number): Cell[][] {
    return this.#sqlite.rows(sql, parameters, budget);
  }

  enter(busyTimeout: number, intent: Intent): boolean {
    const sqlite = this.#storage.enter(busyTimeout, this.#inspect, intent);
    const changed = sqlite !== this.#sqlite;
    try {
      if (changed || !this.#configured) this.#applySettings(sqlite);
      sqlite.keepReading(intent === 'read');
    } catch (error) {
      this.leave();
      throw error;
    }
    this.#sqlite = sqlite;
    return changed;
  }

  isUnchanged(): boolean {
    return this.#storage.isUnchanged?.() ?? false;
  }

  leave(): void {
    this.#storage.leave();
  }

  transaction<R>(body: () => R): R {
    this.#sqlite.keepReading(false);
    try {
      return runTransaction(this.#sqlite, this.#depth++ > 0, body);
    } finally {
      this.#depth--;
    }
  }

  /** Takes effect with the next call, since SQLite refuses these pragmas in a transaction. */
  configure(settings: Settings): void {
    if (!settings.readOnly) this.#storage.allowWrites();
    this.#settings = settings;
    this.#configured = false;
  }

  byteSize(): number {
    return byteSizeOf(this);
  }

  vacuum(): void {
    const emptyWal = () => this.run('PRAGMA wal_checkpoint(TRUNCATE)');
    try {
      this.run('VACUUM');
    } catch (error) {
      // What it wrote before the disk was full would keep it so.
      try {
        emptyWal();
      } catch {
        // The first error names the cause.
      }
      throw error;
    }
    emptyWal();
  }

  export(edit: (copy: Sql) => void): Uint8Array<ArrayBuffer> {
    const file = new MemoryFile();
    withImage(this.location, file, (copy) => copy.copyFrom(this.#sqlite));
    leaveWalMode(file);
    return editImage(this.location, file, edit);
  }

  import(bytes: Uint8Array): void {
    const name = 'The imported data';
    if (bytes.length === 0) throw sqliteError(name, rc.NOTADB, 'it is empty');
    withImage(name, imageOf(bytes), (source) => {
      checkImage(source, name, this.#inspector);
      this.#copyFrom(source);
    });
  }

  copyTo(draft: Draft, hold: Hold, busyTimeout: number): Promise<void> {
    return (
      this.#storage.copyTo?.(draft, hold, busyTimeout) ??
      draft.copyInSteps(
        hold(() => this.#sqlite),
        hold,
      )
    );
  }

  restore(draft: Draft, hold: Hold, busyTimeout: number): void {
    const copy = () => draft.use((source) => this.#copyFrom(source));
    if (this.#storage.restore) this.#storage.restore(draft, hold, busyTimeout, copy);
    else hold(copy);
  }

  flush(): void | Promise<void> {
    return this.#storage.flush();
  }

  close(busyTimeout: number): void {
    this.#storage.close(busyTimeout);
  }

  readonly #inspect = (sqlite: Sqlite): void => {
    checkEncoding(sqlite, this.location);
    this.#inspector(sqlite, this.location);
  };

  #copyFrom(source: Sqlite): void {
    // A database in WAL mode cannot change its page size.
    const pageSize = Number(this.value('PRAGMA page_size'));
    if (source.value('PRAGMA page_size') !== pageSize) {
      source.run(`PRAGMA page_size = ${pageSize}`);
      source.run('VACUUM');
    }
    this.#sqlite.copyFrom(source);
  }

  #applySettings(sqlite: Sqlite): void {
    if (this.#settings) {
      sqlite.keepReading(false);
      sqlite.run(`PRAGMA synchronous = ${this.#settings.synchronous}`);
      sqlite.run(`PRAGMA cache_size = -${Math.ceil(this.#settings.cacheSize / 1024)}`);
    }
    this.#configured = true;
  }
}
