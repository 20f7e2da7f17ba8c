import { useEffect, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react';
import { Binding } from '../bindings/binding.js';
import { keyOf, openingDatabase, openingPersistent, type Opening } from '../bindings/opening.js';
import type { Database, DatabaseOptions, OptionsFor, Persistent } from '../core.js';

/**
 * Opens a database after the component has mounted, and is `undefined` until then, on the server,
 * and while `name` is. A failure goes to the nearest error boundary. It stays open for the life of the page.
 */
export function useDatabase(
  name: string | undefined,
  options?: DatabaseOptions,
): Database | undefined {
  return useOpened(openingDatabase(name, useLatestOnError(options)), [keyOf(name, options)]);
}

/**
 * Renders the component whenever a collection or a persistent object changes. The result is a view
 * of it that is another object after each change, as is each changed item, so memoizing is safe.
 */
export function useCollection<T extends object | undefined>(collection: T): T {
  const { subscribe, current } = collection ? Binding.of(collection) : NOTHING;
  return useSyncExternalStore<unknown>(subscribe, current, current) as T;
}

/**
 * `persistent()` for a component, which renders whenever the data changes. It is `undefined` on the
 * server and until the database is open. A failure goes to the nearest error boundary.
 */
export function usePersistent<T extends object>(
  initial: T,
  database: string | Database | undefined,
  tableName: string,
  options?: OptionsFor<T>,
): Persistent<T> | undefined {
  const opening = openingPersistent(initial, database, tableName, useLatestOnError(options));
  return useCollection(useOpened(opening, [database, tableName]));
}

const NOTHING = { subscribe: () => () => {}, current: () => undefined };

// What is open already shows before the first paint. React 18 warns of a layout effect on the server.
const useEarlyEffect = typeof document === 'object' ? useLayoutEffect : useEffect;

function useOpened<T>(open: Opening<T>, keys: unknown[]): T | undefined {
  const [state, setState] = useState<{ keys: unknown[]; value?: T; error?: unknown }>();
  useEarlyEffect(
    () =>
      open(
        (value) => setState({ keys, value }),
        (error) => setState({ keys, error }),
      ),
    keys,
  );
  if (!state?.keys.every((key, i) => key === keys[i])) return undefined;
  if ('error' in state) throw state.error;
  return state.value;
}

/** Options are read at opening, but `onError` must see the component's present state. */
function useLatestOnError<O extends object | undefined>(options: O): O {
  const onError = (options as DatabaseOptions | undefined)?.onError;
  const latest = useRef(onError);
  useEarlyEffect(() => void (latest.current = onError ?? latest.current));
  if (typeof onError !== 'function') return options;
  return { ...options, onError: (error: Error) => latest.current!(error) };
}
