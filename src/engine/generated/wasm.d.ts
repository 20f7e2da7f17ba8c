/** The embedded sql.js wasm binary, written by scripts/generate.js. */
export default function wasm(): Uint8Array<ArrayBuffer>;
