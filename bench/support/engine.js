// The library's engine and files with nothing on top: the floor under anything that a collection does.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const BUILT = fileURLToPath(new URL('../../node_modules/.cache/bare-engine.cjs', import.meta.url));

/** The engine is not exported, so this builds it from the source. */
export async function buildEngine() {
  const { buildSync } = await import('esbuild');
  const contents = `import './index.ts'; export { platform } from '#platform'; export * from './codec/iso-date.ts';`;
  const resolveDir = fileURLToPath(new URL('../../src', import.meta.url));
  buildSync({ stdin: { contents, resolveDir }, bundle: true, platform: 'node', outfile: BUILT });
}

/** An SQLite handle on a file, with the library's default settings. It keeps the lock until `close`. */
export function openEngine(file) {
  const { platform, toIso, fromIso } = createRequire(import.meta.url)(BUILT);
  const storage = platform.openStorage(file, false);
  const sqlite = storage.enter(0, () => {}, 'write');
  sqlite.run('PRAGMA synchronous = NORMAL');
  sqlite.run('PRAGMA cache_size = -32768');
  return { sqlite, toIso, fromIso, close: () => storage.close(0) };
}
