import { messageOf, StorageError } from '../support/errors.js';
import { CellBridge } from './cell-bridge.js';
import loadSqlJs from './generated/loader.js';
import { Vfs } from './vfs.js';
import { Wasm, type SqliteApi } from './wasm.js';

/** This thread's SQLite. It is private: an app's own sql.js shares nothing with it. */
export interface Engine {
  readonly wasm: Wasm;
  readonly vfs: Vfs;
  readonly cells: CellBridge;
}

let running: Engine | undefined;
let embedded: (() => Uint8Array<ArrayBuffer>) | undefined;

/** The main entry calls this and `/core` does not, which is all that differs between them. */
export function embedWasm(bytes: NonNullable<typeof embedded>): void {
  embedded = bytes;
}

export function isRunning(): boolean {
  return running !== undefined;
}

export function embeddedWasm(): Uint8Array<ArrayBuffer> {
  if (embedded) return embedded();
  throw new StorageError(
    'UNSUPPORTED',
    'sqlite-collections/core has no wasm of its own. Call `await ready({ wasm })` first, ' +
      "or import from 'sqlite-collections'.",
  );
}

/** The engine, started now if this is its first use. */
export function engine(): Engine {
  if (running) return running;
  const bytes = embeddedWasm();
  let module: WebAssembly.Module;
  try {
    module = new WebAssembly.Module(bytes);
  } catch (cause) {
    throw new StorageError(
      'UNSUPPORTED',
      `SQLite could not be compiled synchronously (${messageOf(cause)}). Call \`await ready()\` first.`,
      { cause },
    );
  }
  return startEngine(module);
}

let refused = false;

/** False where there is no wasm, or it may not be compiled, as in Cloudflare Workers. */
export function canStart(): boolean {
  try {
    if (!refused) engine();
  } catch {
    refused = true;
  }
  return isRunning();
}

export function startEngine(module: WebAssembly.Module): Engine {
  if (running) return running;
  let exports: WebAssembly.Exports = {};
  const api = loadSqlJs({
    useOldExtensionFunctions: false,
    instantiateWasm(imports, receive) {
      const instance = new WebAssembly.Instance(module, imports);
      exports = instance.exports;
      receive(instance);
    },
  }) as SqliteApi;
  const memory = Object.values(exports).find((item) => item instanceof WebAssembly.Memory)!;
  const wasm = new Wasm(api, memory);
  return (running = { wasm, vfs: new Vfs(wasm), cells: new CellBridge(wasm) });
}
