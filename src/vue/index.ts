/**
 * Composables that render a Vue component when a collection changes, in this tab or another.
 *
 * @module sqlite-collections/vue
 */
import '../index.js';

export { useCollection, useDatabase, usePersistent } from './composables.js';
