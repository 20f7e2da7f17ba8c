/**
 * Expiring caches, readable files, signing and a caching `fetch`.
 *
 * @module sqlite-collections/cache
 */
import { AsyncLocalStorage } from 'node:async_hooks';
import { files } from './fetch/cache-database.js';
import { platform } from './fetch/pauses.js';
import { tableNamesIn } from './node/table-names.js';

files.tableNamesIn = tableNamesIn;
platform.context = new AsyncLocalStorage<object[]>();

export * from './portable.js';
export type { FileDictOptions } from './node/file-dict-options.js';
export { FileDict } from './node/file-dict.js';
export { cachePath, tempPath } from './node/paths.js';
