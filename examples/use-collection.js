import { useCallback, useSyncExternalStore } from 'react';

/** Renders the component again whenever the collection changes, in this tab or another. */
export function useCollection(collection) {
  const subscribe = useCallback((listener) => collection.subscribe(listener), [collection]);
  useSyncExternalStore(subscribe, () => collection.revision);
  return collection;
}
