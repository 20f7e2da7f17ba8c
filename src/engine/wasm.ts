type Pointer = number;

/** The part of SQLite's C API and of Emscripten's runtime that the engine calls. */
export interface SqliteApi {
  _sqlite3_open(name: Pointer, out: Pointer): number;
  _sqlite3_close_v2(db: Pointer): number;
  _sqlite3_errmsg(db: Pointer): Pointer;
  _sqlite3_changes(db: Pointer): number;
  _sqlite3_prepare_v2(db: Pointer, sql: Pointer, size: number, out: Pointer, tail: 0): number;
  _sqlite3_step(statement: Pointer): number;
  _sqlite3_reset(statement: Pointer): number;
  _sqlite3_finalize(statement: Pointer): number;
  _sqlite3_clear_bindings(statement: Pointer): number;
  _sqlite3_bind_int(statement: Pointer, index: number, value: number): number;
  _sqlite3_bind_int64(statement: Pointer, index: number, value: bigint): number;
  _sqlite3_bind_double(statement: Pointer, index: number, value: number): number;
  _sqlite3_bind_text(statement: Pointer, index: number, at: Pointer, size: number, free: 0): number;
  _sqlite3_bind_blob(statement: Pointer, index: number, at: Pointer, size: number, free: 0): number;
  _sqlite3_column_count(statement: Pointer): number;
  _sqlite3_column_type(statement: Pointer, column: number): number;
  _sqlite3_column_double(statement: Pointer, column: number): number;
  _sqlite3_column_blob(statement: Pointer, column: number): Pointer;
  _sqlite3_column_bytes(statement: Pointer, column: number): number;
  _sqlite3_backup_init(to: Pointer, toName: Pointer, from: Pointer, fromName: Pointer): Pointer;
  _sqlite3_backup_step(backup: Pointer, pages: number): number;
  _sqlite3_backup_finish(backup: Pointer): number;
  _malloc(size: number): Pointer;
  _free(pointer: Pointer): void;
  addFunction(callback: (...args: never[]) => number, signature: string): Pointer;
  UTF8ToString(pointer: Pointer): string;
  stringToNewUTF8(text: string): Pointer;
  stackSave(): Pointer;
  stackRestore(pointer: Pointer): void;
}

/** A running sql.js instance: its functions and its memory. */
export class Wasm {
  /** Room for a C function's out-parameter. */
  readonly out: Pointer;
  #bytes = new Uint8Array(0);
  #words = new Int32Array(0);

  constructor(
    readonly api: SqliteApi,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.out = api._malloc(8);
  }

  /** Never keep this across a call into SQLite: a view goes empty when the memory grows. */
  get bytes(): Uint8Array {
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.memory.buffer);
    return this.#bytes;
  }

  get words(): Int32Array {
    if (this.#words.length === 0) this.#words = new Int32Array(this.memory.buffer);
    return this.#words;
  }

  /** Runs `use` with `text` as a C string. */
  withString<R>(text: string, use: (pointer: Pointer) => R): R {
    const pointer = this.api.stringToNewUTF8(text);
    try {
      return use(pointer);
    } finally {
      this.api._free(pointer);
    }
  }
}
