/**
 * Array, Set and Map, sorted sets and time series, in SQLite.
 *
 * @module sqlite-collections
 */
import { embedWasm } from './engine/engine.js';
import wasm from './engine/generated/wasm.js';

embedWasm(wasm);

export * from './core.js';
