/**
 * Hooks that render a React component when a collection changes, in this tab or another.
 *
 * @module sqlite-collections/react
 */
import '../index.js';

export { useCollection, useDatabase, usePersistent } from './hooks.js';
