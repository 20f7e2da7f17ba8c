// What is bundled. The published entries pick from it, and export neither of the last two.
export * from './core.js';
export { fromBase64 as decodeWasm } from './base64.js';
export { embedWasm } from './engine/engine.js';
