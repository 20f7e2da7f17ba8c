// What is bundled. The published entries pick from it, and `embedWasm` is not among their exports.
export * from './core.js';
export { embedWasm } from './engine/engine.js';
