/** The sql.js wasm binary in base64, written by scripts/generate.js. */
declare const wasm: string;
export default wasm;
