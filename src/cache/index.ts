/**
 * Expiring caches, readable files, signing and a caching `fetch`.
 *
 * @module sqlite-collections/cache
 */
import { files } from './fetch/cache-database.js';
import { tableNamesIn } from './node/table-names.js';

files.tableNamesIn = tableNamesIn;

export * from './portable.js';
export type { FileDictOptions } from './node/file-dict-options.js';
export { FileDict } from './node/file-dict.js';
export { cachePath, tempPath } from './node/paths.js';
