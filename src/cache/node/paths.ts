import { join } from 'node:path';
import envPaths from 'env-paths';
import { describe } from '../../library.js';

function pathIn(place: 'cache' | 'temp', name: unknown): string {
  const parts = typeof name === 'string' ? name.split(/[/\\]/) : [''];
  if (parts.some((part) => /^\.{0,2}$|\0/.test(part))) {
    throw new TypeError(
      `${place}Path() needs a relative name such as 'app/http.db', not ${describe(name)}.`,
    );
  }
  return join(envPaths(parts[0], { suffix: '' })[place], ...parts.slice(1));
}

/** The platform's place for a cache of this name, such as `~/.cache/app/http.db` for `'app/http.db'`. Nothing is made. */
export function cachePath(name: string): string {
  return pathIn('cache', name);
}

/** The platform's place for temporary files of this name. Nothing is made. */
export function tempPath(name: string): string {
  return pathIn('temp', name);
}
