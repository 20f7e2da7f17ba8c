/**
 * Stores that render a Svelte component when a collection changes, in this tab or another.
 *
 * @module sqlite-collections/svelte
 */
import '../index.js';

export {
  collectionStore,
  databaseStore,
  persistentStore,
  type ReadableStore,
  type WritableStore,
} from './stores.js';
