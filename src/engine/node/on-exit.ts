/** Runs `tidy` when this thread ends by itself or by `process.exit()`. Signals are left alone. */
export function onExit(tidy: () => void): void {
  process.on('exit', tidy);
}
