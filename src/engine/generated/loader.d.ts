/** The sql.js loader, made synchronous by scripts/generate.js. Each call gives a new instance. */
export default function loadSqlJs(options: {
  useOldExtensionFunctions: boolean;
  instantiateWasm(
    imports: WebAssembly.Imports,
    receive: (instance: WebAssembly.Instance) => void,
  ): void;
}): unknown;
