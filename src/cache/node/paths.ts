import { join } from 'node:path';
import envPaths from 'env-paths';
import { describe } from '../../support/describe.js';

function pathIn(place: 'cache' | 'temp', name: unknown): string {
  const parts = typeof name === 'string' ? name.split(/[/\\]/) : [''];
  if (parts.some((part) => /^\.{0,2}$|\0/.test(part))) {
    throw new TypeError(
      `${place}Path() needs a relative name such as 'app/http.db', not ${describe(name)}.`,
    );
  }
  return join(envPaths(parts[0], { suffix: '' })[place], ...parts.slice(1));
}

/**
 * Returns a path under the platform's folder for caches, such as `~/.cache/app/http.db` on Linux.
 * It makes no file or folder.
 *
 * @param name - A relative path that starts with the name of your app, such as `'app/http.db'`.
 * @throws {TypeError} when `name` is empty, starts or ends with a slash, or has a part that is `.`
 *   or `..`.
 * @example
 * ```ts
 * const path = cachePath('my-app/http.db');
 * path.endsWith('http.db'); // => true
 * ```
 */
export function cachePath(name: string): string {
  return pathIn('cache', name);
}

/**
 * Returns a path under the platform's folder for temporary files. It makes no file or folder.
 *
 * @param name - A relative path that starts with the name of your app, such as `'app/http.db'`.
 * @throws {TypeError} when `name` is empty, starts or ends with a slash, or has a part that is `.`
 *   or `..`.
 * @example
 * ```ts
 * const path = tempPath('my-app/http.db');
 * path.endsWith('http.db'); // => true
 * ```
 */
export function tempPath(name: string): string {
  return pathIn('temp', name);
}
