import type { Cell } from '../model/cell.js';
import * as rc from './result-codes.js';
import type { Wasm } from './wasm.js';

const ARENA_SIZE = 256 * 1024;
/** Up to this length, a loop copies ASCII faster than a call of TextEncoder. */
const SHORT_TEXT = 48;
/** What Buffer's `toString` and `write` call. They are not documented, so are used only if there. */
type RawBuffer = Buffer & {
  utf8Slice(start: number, end: number): string;
  utf8Write(text: string, at: number, room: number): number;
};
const HAS_BUFFER =
  typeof Buffer === 'function' &&
  'utf8Slice' in Buffer.prototype &&
  'utf8Write' in Buffer.prototype;

const TEXT = 3;
const BLOB = 4;
const NULL = 5;

/**
 * Moves cells into parameters and out of columns. One statement runs at a time, so all of them
 * bind from one arena, which SQLite reads in place.
 */
export class CellBridge {
  readonly #wasm: Wasm;
  readonly #arena: number;
  readonly #encoder = new TextEncoder();
  readonly #decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  readonly #oversized: number[] = [];
  #view: RawBuffer | undefined;
  #used = 0;

  constructor(wasm: Wasm) {
    this.#wasm = wasm;
    this.#arena = wasm.api._malloc(ARENA_SIZE);
  }

  /** Returns a result code. Call `release` when the statement is done, whatever it was. */
  bind(statement: number, cells: readonly Cell[]): number {
    // sql.js exports no `sqlite3_bind_null`.
    if (cells.includes(null)) this.#wasm.api._sqlite3_clear_bindings(statement);
    for (let i = 0; i < cells.length; i++) {
      const result = this.#bindOne(statement, i + 1, cells[i]);
      if (result !== rc.OK) return result;
    }
    return rc.OK;
  }

  release(): void {
    this.#used = 0;
    while (this.#oversized.length > 0) this.#wasm.api._free(this.#oversized.pop()!);
  }

  /** Returns `undefined` if SQLite had no memory for the cell. */
  read(statement: number, column: number): Cell | undefined {
    const { api } = this.#wasm;
    const type = api._sqlite3_column_type(statement, column);
    if (type === NULL) return null;
    if (type !== TEXT && type !== BLOB) return api._sqlite3_column_double(statement, column);
    // For text too: unlike `sqlite3_column_text`, this makes no copy to add a terminator.
    const at = api._sqlite3_column_blob(statement, column);
    const size = api._sqlite3_column_bytes(statement, column);
    if (at === 0 && size > 0) return undefined;
    return type === TEXT ? this.#text(at, at + size) : this.#wasm.bytes.slice(at, at + size);
  }

  /** A Buffer converts a range without a view for each, in about half the time. */
  get #buffer(): RawBuffer {
    if (!this.#view?.length) this.#view = Buffer.from(this.#wasm.bytes.buffer) as RawBuffer;
    return this.#view;
  }

  #text(start: number, end: number): string {
    if (HAS_BUFFER) return this.#buffer.utf8Slice(start, end);
    return this.#decoder.decode(this.#wasm.bytes.subarray(start, end));
  }

  #bindOne(statement: number, index: number, cell: Cell): number {
    const { api } = this.#wasm;
    if (typeof cell === 'string') return this.#bindText(statement, index, cell);
    if (typeof cell === 'number') {
      if ((cell | 0) === cell) return api._sqlite3_bind_int(statement, index, cell);
      return Number.isSafeInteger(cell)
        ? api._sqlite3_bind_int64(statement, index, BigInt(cell))
        : api._sqlite3_bind_double(statement, index, cell);
    }
    if (cell === null) return rc.OK;
    const at = this.#reserve(cell.length);
    if (at === 0) return rc.NOMEM;
    this.#wasm.bytes.set(cell, at);
    return api._sqlite3_bind_blob(statement, index, at, cell.length, 0);
  }

  #bindText(statement: number, index: number, text: string): number {
    // Wasm memory never shrinks, so huge text gets its exact size instead of the worst case.
    const exact = text.length > ARENA_SIZE ? this.#encoder.encode(text) : undefined;
    const room = exact ? exact.length : text.length * 3;
    const at = this.#reserve(room);
    if (at === 0) return rc.NOMEM;
    const { api, bytes } = this.#wasm;
    let size = text.length;
    if (exact) {
      bytes.set(exact, at);
      size = room;
    } else if (size > SHORT_TEXT || !copyAscii(text, bytes, at)) {
      size = HAS_BUFFER
        ? this.#buffer.utf8Write(text, at, room)
        : this.#encoder.encodeInto(text, bytes.subarray(at, at + room)).written;
    }
    return api._sqlite3_bind_text(statement, index, at, size, 0);
  }

  #reserve(size: number): number {
    if (this.#used + size <= ARENA_SIZE) {
      this.#used += size;
      return this.#arena + this.#used - size;
    }
    const at = this.#wasm.api._malloc(size);
    this.#oversized.push(at);
    return at;
  }
}

function copyAscii(text: string, target: Uint8Array, at: number): boolean {
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return false;
    target[at + i] = unit;
  }
  return true;
}
