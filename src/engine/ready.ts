import { platform } from '#platform';
import { messageOf, StorageError } from '../support/errors.js';
import { embeddedWasm, isRunning, startEngine } from './engine.js';

/** These are the options of {@link ready}. */
export interface ReadyOptions {
  /**
   * The file `sql-wasm.wasm` of sql.js 1.17.0, as a URL, a path in Node, its bytes, or a compiled
   * `WebAssembly.Module`. The default is the embedded copy, which `sqlite-collections/core` lacks.
   */
  wasm?: string | ArrayBuffer | Uint8Array | object;
}

/**
 * Starts the SQLite engine ahead of time, without blocking. Only `sqlite-collections/core` needs
 * this, since otherwise the engine starts by itself on first use. Once the engine runs, it does
 * nothing.
 *
 * @throws {StorageError} with the code `IO` when the wasm cannot be loaded, or `UNSUPPORTED` when
 *   `sqlite-collections/core` is given none. It can then be called again.
 * @example
 * ```ts
 * await ready();
 * new PList([1, 2]).length; // => 2
 * ```
 */
export async function ready(options: ReadyOptions = {}): Promise<void> {
  if (isRunning()) return;
  const source = options.wasm ?? embeddedWasm();
  try {
    startEngine(await compile(source));
  } catch (cause) {
    if (cause instanceof StorageError) throw cause;
    throw new StorageError(
      'IO',
      `The SQLite wasm could not be loaded (${messageOf(cause)}). ` +
        'Check that it is sql-wasm.wasm from sql.js 1.17.0, then call ready() again.',
      { cause },
    );
  }
}

async function compile(source: string | object): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) return source;
  const isLocation = typeof source === 'string' || 'href' in source;
  return WebAssembly.compile(
    isLocation ? await platform.loadBytes(String(source)) : (source as ArrayBuffer),
  );
}
