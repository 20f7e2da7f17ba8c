import { embedWasm } from './engine/engine.js';
import wasm from './engine/generated/wasm.js';

embedWasm(wasm);

export * from './core.js';
