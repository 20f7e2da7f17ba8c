import wasm from './engine/generated/wasm.js';
import { embedWasm } from './library.js';

/** A call and not an effect of the import, so that a bundler can leave the wasm out where nothing makes it. */
export function useEmbeddedWasm(): void {
  embedWasm(wasm);
}
