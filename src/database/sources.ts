import { kindOf } from '../codec/kind-of.js';
import type { HandleOptions } from '../connection/handles/connection.js';
import { DEFAULT_OPTIONS, type Handle } from '../connection/handles/handle.js';
import * as open from '../connection/handles/open-handle.js';
import { viewedBytes } from '../support/bytes.js';
import {
  aBoolean,
  aFunction,
  checkOptions,
  numberBetween,
  oneOf,
} from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { warnOnce } from '../support/warn.js';

export const DATABASE_CHECKS = {
  readOnly: aBoolean,
  busyTimeout: numberBetween(0, Infinity),
  synchronous: oneOf('normal', 'full', 'off'),
  cacheSize: numberBetween(0, 2 ** 30),
  onError: aFunction,
};

export function readDatabaseOptions(options: unknown): HandleOptions {
  return { ...DEFAULT_OPTIONS, ...checkOptions('Database', options, DATABASE_CHECKS) };
}

/** The bytes of a buffer or a view, or `undefined` for anything else. */
export function bytesOf(source: unknown): Uint8Array | undefined {
  const isBinary = typeof source === 'object' && source !== null && kindOf(source) === 'binary';
  return isBinary ? viewedBytes(source) : undefined;
}

/** A source that is given as `undefined` is most likely a variable that is not set. */
export function warnIfUnset(args: unknown[]): void {
  if (args.length === 0 || args[0] !== undefined) return;
  warnOnce(
    'The path of a Database is undefined, so this connection is to the temporary database, which is gone at exit. ' +
      `If that is meant, pass '${open.TEMPORARY}'.`,
  );
}

/** The one name of the database at a path or URL. */
export function locationOf(source: unknown): string {
  if (source === undefined) return open.TEMPORARY;
  const text = typeof source === 'string' ? source : (source as { href?: unknown } | null)?.href;
  if (text === open.MEMORY || text === open.TEMPORARY) return text;
  if (typeof text === 'string' && text !== '') return open.resolveLocation(text);
  if (
    Object.prototype.toString.call(source) === '[object Database]' &&
    'collections' in Object(source)
  ) {
    throw new TypeError(
      'This Database is from another copy of sqlite-collections, and copies cannot share a transaction. ' +
        'Pass its location instead, or keep one copy: `npm ls sqlite-collections` shows them.',
    );
  }
  const hint =
    'then' in Object(source) ? 'Await it first.' : 'Asynchronous clients cannot be used.';
  throw new TypeError(
    "A connection must be a Database, a path, a file URL, ':memory:', an open database of sql.js, " +
      "better-sqlite3, node:sqlite or bun:sqlite, or a Durable Object's ctx.storage, " +
      `not ${describe(source)}. ${hint}`,
  );
}

/** The one path of a backup. */
export function pathOf(method: string, path: unknown): string {
  const text = typeof path === 'string' ? path : (path as { href?: unknown } | null)?.href;
  const isFile = typeof text === 'string' && !/^$|[\\/]$/.test(text);
  if (isFile && text !== open.MEMORY && text !== open.TEMPORARY) return open.resolveLocation(text);
  throw new TypeError(`${method}() needs the path of a file, not ${describe(path)}.`);
}

export function openSource(source: unknown, options: HandleOptions): Handle {
  if (open.isBorrowable(source)) return open.openBorrowed(source, options);
  const bytes = bytesOf(source);
  if (bytes) return open.openMemory(bytes, options);
  const location = locationOf(source);
  if (location === open.MEMORY) return open.openMemory(undefined, options);
  if (location === open.TEMPORARY) return open.openTemporary(options);
  return open.openLocation(location, options);
}
