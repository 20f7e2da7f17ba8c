import { cellSize, type Cell } from '../model/cell.js';
import { messageOf, type StorageError } from '../support/errors.js';
import { systemError } from '../support/system-error.js';
import { engine } from './engine.js';
import * as rc from './result-codes.js';
import { sqliteError } from './sqlite-error.js';
import { StatementCache } from './statement-cache.js';
import type { Volume } from './volume.js';

const NONE: Cell[] = [];

/** One open SQLite handle. Every statement is cached, and is reset before its call returns. */
export class Sqlite {
  readonly #engine = engine();
  readonly #api = this.#engine.wasm.api;
  readonly #stackTop = this.#api.stackSave();
  readonly #statements = new StatementCache(
    (sql) => this.#prepare(sql),
    this.#api._sqlite3_finalize,
  );
  readonly #location: string;
  readonly #mounts: string[] = [];
  readonly #db: number;
  #isReading = false;

  /** Without a volume it is a temporary database, which gets a file when it outgrows its cache. */
  constructor(location: string, volume?: Volume) {
    const { wasm } = this.#engine;
    this.#location = location;
    const mount = volume ? this.#mount(volume) : '';
    const result = wasm.withString(mount, (name) => this.#api._sqlite3_open(name, wasm.out));
    this.#db = wasm.words[wasm.out >> 2];
    if (result !== rc.OK) {
      const error = this.#error(result);
      this.close();
      throw error;
    }
  }

  /** Returns the number of rows changed. */
  run(sql: string, parameters: readonly Cell[] = NONE): number {
    const statement = this.#statements.get(sql);
    try {
      this.#bind(statement, parameters);
      while (this.#step(statement));
      return this.#api._sqlite3_changes(this.#db);
    } catch (error) {
      throw this.#unwound(error);
    } finally {
      this.#finish(statement);
    }
  }

  /** The first column of the first row. */
  value(sql: string, parameters: readonly Cell[] = NONE): Cell | undefined {
    const statement = this.#statements.get(sql);
    try {
      this.#bind(statement, parameters);
      return this.#step(statement) ? this.#column(statement, 0) : undefined;
    } catch (error) {
      throw this.#unwound(error);
    } finally {
      this.#finish(statement);
    }
  }

  /** Stops early, after at least one row, once the rows take `budget` bytes. */
  rows(sql: string, parameters: readonly Cell[] = NONE, budget = Infinity): Cell[][] {
    const statement = this.#statements.get(sql);
    const rows: Cell[][] = [];
    try {
      this.#bind(statement, parameters);
      if (!this.#step(statement)) return rows;
      const columns = this.#api._sqlite3_column_count(statement);
      do {
        const row = new Array<Cell>(columns);
        for (let i = 0; i < columns; i++) budget -= cellSize((row[i] = this.#column(statement, i)));
        rows.push(row);
      } while (budget > 0 && this.#step(statement));
      return rows;
    } catch (error) {
      throw this.#unwound(error);
    } finally {
      this.#finish(statement);
    }
  }

  /**
   * Opens or ends a transaction that only reads. No one else can write while we have the handle,
   * so it can span many calls, which saves each of them a begin, an end and a look at the file's size.
   */
  keepReading(reading: boolean): void {
    if (reading === this.#isReading) return;
    this.#isReading = reading;
    try {
      this.run(reading ? 'BEGIN' : 'COMMIT');
    } catch (error) {
      // A failed read may have ended it.
      if (!/no transaction is active/.test(messageOf(error))) throw error;
    }
  }

  /** Adds a second database, which takes part in transactions but need not survive a crash. */
  attach(schema: string, volume: Volume): void {
    this.run(`ATTACH ? AS ${schema}`, [this.#mount(volume)]);
    // Otherwise a commit to both would make a journal of journals.
    this.run(`PRAGMA ${schema}.journal_mode = MEMORY`);
  }

  /** Replaces this database with a copy of `source`, page by page, in one transaction. */
  copyFrom(source: Sqlite): void {
    const copying = this.startCopy(source);
    copying.step(-1);
    copying.finish();
  }

  /** The same in parts. `step` copies some pages, or with -1 all, and returns whether to go on. */
  startCopy(source: Sqlite): { step(pages: number): boolean; finish(): void } {
    const api = this.#api;
    const backup = this.#engine.wasm.withString('main', (main) =>
      api._sqlite3_backup_init(this.#db, main, source.#db, main),
    );
    if (backup === 0) throw this.#error(rc.BUSY);
    return {
      step: (pages) => api._sqlite3_backup_step(backup, pages) === rc.OK,
      finish: () => {
        const result = api._sqlite3_backup_finish(backup);
        if (result !== rc.OK) throw this.#error(result);
      },
    };
  }

  close(): void {
    this.#statements.freeAll();
    this.#api._sqlite3_close_v2(this.#db);
    for (const mount of this.#mounts) this.#engine.vfs.unmount(mount);
    this.#engine.vfs.takeFailure();
  }

  #mount(volume: Volume): string {
    const mount = this.#engine.vfs.mount(volume);
    this.#mounts.push(mount);
    return mount;
  }

  #bind(statement: number, parameters: readonly Cell[]): void {
    const result = this.#engine.cells.bind(statement, parameters);
    if (result !== rc.OK) throw sqliteError(this.#location, result, 'cannot bind a parameter');
  }

  /** Returns whether there is a row. */
  #step(statement: number): boolean {
    const result = this.#api._sqlite3_step(statement);
    if (result !== rc.ROW && result !== rc.DONE) throw this.#error(result);
    return result === rc.ROW;
  }

  #column(statement: number, column: number): Cell {
    const cell = this.#engine.cells.read(statement, column);
    if (cell === undefined) throw this.#error(rc.NOMEM);
    return cell;
  }

  #finish(statement: number): void {
    this.#api._sqlite3_reset(statement);
    this.#engine.cells.release();
  }

  /** A JavaScript stack overflow unwinds through the wasm without popping its own stack. */
  #unwound(error: unknown): unknown {
    this.#api.stackRestore(this.#stackTop);
    return error;
  }

  /** SQLite carries out many pragmas while it prepares them, and prepares those anew on each run. */
  #prepare(sql: string): number {
    const { wasm } = this.#engine;
    const result = wasm.withString(sql, (text) =>
      text === 0 ? rc.NOMEM : this.#api._sqlite3_prepare_v2(this.#db, text, -1, wasm.out, 0),
    );
    if (result !== rc.OK) throw this.#error(result);
    return wasm.words[wasm.out >> 2];
  }

  #error(result: number): StorageError {
    const failure = this.#engine.vfs.takeFailure();
    if (failure !== undefined && (result & 0xff) === rc.IOERR) {
      return systemError(this.#location, failure);
    }
    const message = this.#api.UTF8ToString(this.#api._sqlite3_errmsg(this.#db));
    return sqliteError(this.#location, result, message);
  }
}
