import { createTemporaryFile } from '#temporary-file';
import { StorageError } from '../support/errors.js';
import * as rc from './result-codes.js';
import type { Part, VfsFile, Volume } from './volume.js';
import type { Wasm } from './wasm.js';

// Word offsets in `sqlite3_vfs`: https://www.sqlite.org/c3ref/vfs.html
const VFS = { version: 0, name: 4, open: 6, delete: 7, access: 8, fullPathname: 9 };
const OPEN_READONLY = 0x1;
const OPEN_READWRITE = 0x2;
const POWERSAFE_OVERWRITE = 0x1000;
const SECTOR_SIZE = 4096;

/**
 * Routes the file operations of our private SQLite to volumes. SQLite sees only made-up names,
 * so no path is ever re-encoded or cut short on its way.
 */
export class Vfs {
  readonly #wasm: Wasm;
  readonly #volumes = new Map<number, Volume>();
  readonly #files = new Map<number, VfsFile>();
  #mounts = 0;
  #failure: unknown;

  constructor(wasm: Wasm) {
    this.#wasm = wasm;
    const vfs = findDefaultVfs(wasm);
    const methods = this.#ioMethods();
    const install = (field: number, callback: number) => (wasm.words[vfs + field] = callback);

    install(
      VFS.open,
      this.#callback('iiiiii', (_: number, name: number, file: number, flags: number, out) =>
        this.#open(name, file, methods, flags, out),
      ),
    );
    install(
      VFS.delete,
      this.#callback('iiii', (_: number, name: number) => {
        const [volume, part] = this.#resolve(name);
        volume.remove(part);
      }),
    );
    install(
      VFS.access,
      this.#callback('iiiii', (_: number, name: number, _flags: number, out: number) => {
        const [volume, part] = this.#resolve(name);
        wasm.words[out >> 2] = volume.exists(part) ? 1 : 0;
      }),
    );
    install(
      VFS.fullPathname,
      this.#callback('iiiii', (_: number, name: number, _size: number, out: number) => {
        wasm.bytes.copyWithin(out, name, wasm.bytes.indexOf(0, name) + 1);
      }),
    );
  }

  /** Returns the name under which SQLite can open the volume. */
  mount(volume: Volume): string {
    this.#volumes.set(++this.#mounts, volume);
    return String(this.#mounts);
  }

  unmount(name: string): void {
    this.#volumes.delete(Number(name));
  }

  /** What a file threw since the last call of this, which SQLite knows only as an error code. */
  takeFailure(): unknown {
    const failure = this.#failure;
    this.#failure = undefined;
    return failure;
  }

  #resolve(name: number): [Volume, Part] {
    const [, id, part] = /^(\d+)(.*)$/.exec(this.#wasm.api.UTF8ToString(name))!;
    return [this.#volumes.get(Number(id))!, part as Part];
  }

  #open(name: number, file: number, methods: number, flags: number, outFlags: number): void {
    const { words } = this.#wasm;
    words[file >> 2] = 0;
    if (name === 0) {
      this.#files.set(file, createTemporaryFile());
    } else {
      const [volume, part] = this.#resolve(name);
      this.#files.set(file, volume.open(part));
      if (volume.readOnly) flags = (flags & ~OPEN_READWRITE) | OPEN_READONLY;
    }
    words[file >> 2] = methods;
    if (outFlags !== 0) words[outFlags >> 2] = flags;
  }

  /** Version 1 of `sqlite3_io_methods`, which is enough for WAL under an exclusive lock. */
  #ioMethods(): number {
    const wasm = this.#wasm;
    const files = this.#files;
    const close = (file: number) => {
      const closing = files.get(file)!;
      files.delete(file);
      closing.close();
    };
    const read = (file: number, at: number, length: number, position: bigint) => {
      const got = files.get(file)!.read(wasm.bytes, at, length, Number(position));
      if (got === length) return rc.OK;
      wasm.bytes.fill(0, at + got, at + length);
      return rc.IOERR_SHORT_READ;
    };
    const write = (file: number, at: number, length: number, position: bigint) =>
      files.get(file)!.write(wasm.bytes, at, length, Number(position));
    const size = (file: number, out: number) => {
      const bytes = files.get(file)!.size();
      wasm.words[out >> 2] = bytes | 0;
      wasm.words[(out >> 2) + 1] = Math.floor(bytes / 2 ** 32);
    };
    // Locking is done above SQLite, for whole calls.
    const lock = this.#callback('iii', () => rc.OK);
    const fields = [
      1,
      this.#callback('ii', close),
      this.#callback('iiiij', read),
      this.#callback('iiiij', write),
      this.#callback('iij', (file: number, to: bigint) => files.get(file)!.truncate(Number(to))),
      this.#callback('iii', (file: number) => files.get(file)!.sync()),
      this.#callback('iii', size),
      lock,
      lock,
      this.#callback('iii', (_: number, reserved: number) => void (wasm.words[reserved >> 2] = 0)),
      this.#callback('iiii', () => rc.NOTFOUND),
      this.#callback('ii', () => SECTOR_SIZE),
      this.#callback('ii', () => POWERSAFE_OVERWRITE),
    ];
    const methods = wasm.api._malloc(fields.length * 4);
    wasm.words.set(fields, methods >> 2);
    return methods;
  }

  /** An exception must never unwind through SQLite, so it becomes a result code here. */
  #callback(signature: string, body: (...args: never[]) => number | void): number {
    return this.#wasm.api.addFunction((a, b, c, d, e) => {
      try {
        return body(a, b, c, d, e) ?? rc.OK;
      } catch (error) {
        this.#failure = error;
        return rc.IOERR;
      }
    }, signature);
  }
}

/**
 * Returns the word offset of the default VFS. sql.js exports no `sqlite3_vfs_find`, so this relies
 * on one private fact of the pinned binary: a `sqlite3` handle starts with a pointer to its VFS.
 */
function findDefaultVfs(wasm: Wasm): number {
  const { api, out } = wasm;
  wasm.withString(':memory:', (name) => api._sqlite3_open(name, out));
  const db = wasm.words[out >> 2];
  const vfs = wasm.words[db >> 2] >> 2;
  const known =
    wasm.words[vfs + VFS.version] === 3 && api.UTF8ToString(wasm.words[vfs + VFS.name]) === 'unix';
  api._sqlite3_close_v2(db);
  if (known) return vfs;
  throw new StorageError(
    'UNSUPPORTED',
    'This wasm is not laid out as expected. Use sql-wasm.wasm from sql.js 1.17.0.',
  );
}
