/**
 * Array, Set and Map, sorted sets and time series, in SQLite.
 *
 * @module sqlite-collections
 */
import { useEmbeddedWasm } from './embedded-wasm.js';

useEmbeddedWasm();

export * from './core.js';
