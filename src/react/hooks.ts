import { useEffect, useLayoutEffect, useRef, useState, useSyncExternalStore } from 'react';
import { Binding } from '../bindings/binding.js';
import { keyOf, openingDatabase, openingPersistent, type Opening } from '../bindings/opening.js';
import type { Database, DatabaseOptions, OptionsFor, Persistent } from '../core.js';

/**
 * Opens a database after the component has mounted. The result is `undefined` until then, and on
 * the server. A failure to open goes to the nearest error boundary. The database stays open for the
 * life of the page, and components that give the same name and options share it.
 *
 * @param name - The name of the database. While it is `undefined`, nothing is opened.
 * @example
 * ```tsx
 * function Status() {
 *   const db = useDatabase('app');
 *   return <p>{db ? `${db.byteSize} bytes` : 'Loading'}</p>;
 * }
 * ```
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
 *
 * @param collection - What to follow. While it is `undefined`, so is the result.
 * @throws {TypeError} when it is neither a collection nor a persistent object.
 * @example
 * ```tsx
 * function Log({ lines }: { lines: PList<string> }) {
 *   const log = useCollection(lines);
 *   return <pre>{log.slice(-20).join('\n')}</pre>;
 * }
 * ```
 */
export function useCollection<T extends object | undefined>(collection: T): T {
  const { subscribe, current } = collection ? Binding.of(collection) : NOTHING;
  return useSyncExternalStore<unknown>(subscribe, current, current) as T;
}

/**
 * Opens data as `persistent()` does, and renders the component whenever the data changes. The
 * result is `undefined` on the server and until the database is open. A failure to open goes to the
 * nearest error boundary.
 *
 * @param initial - The array, Set, Map or plain object to start from, as for `persistent()`.
 * @param database - The name of a database, or what {@link useDatabase} gives.
 * @param tableName - The name that the data is stored under.
 * @param options - The options of the collection. They are read when it opens.
 * @example
 * ```tsx
 * function Todos() {
 *   const todos = usePersistent<string[]>([], 'app', 'todos');
 *   if (!todos) return <p>Loading</p>;
 *   return <button onClick={() => todos.push('Milk')}>{todos.length} to do</button>;
 * }
 * ```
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
