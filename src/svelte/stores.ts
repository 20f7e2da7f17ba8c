// A store is a contract and not a class, so nothing here imports Svelte.
import { Binding } from '../bindings/binding.js';
import { openingDatabase, openingPersistent, type Opening } from '../bindings/opening.js';
import { notOpen } from '../bindings/replace-contents.js';
import type { Database, DatabaseOptions, OptionsFor, Persistent } from '../core.js';
import { reportUncaught } from '../support/errors.js';

/** A store that `$` can read. It fits Svelte's `Readable`. */
export interface ReadableStore<T> {
  /**
   * Calls `run` now and soon after each change, and returns a function that stops that.
   *
   * @example
   * ```ts
   * const log = collectionStore(new PList(['started']));
   * const stop = log.subscribe((lines) => console.log(lines.length));
   * stop();
   * ```
   */
  subscribe(run: (value: T) => void): () => void;
}

/** A store that `bind:` and assignments can also write. */
export interface WritableStore<T, Contents = T> extends ReadableStore<T> {
  /**
   * Replaces the stored contents. Given the store's own value, it stores the edits of that.
   *
   * @param value - An array for a list, a Set for a set, a Map for a dict, or a plain object for a
   *   persistent object.
   * @throws {TypeError} when `value` is of another kind, or the data is not open yet.
   * @example
   * ```ts
   * const list = new PList(['started']);
   * collectionStore(list).set(['stopped']);
   * [...list]; // => [ 'stopped' ]
   * ```
   */
  set(value: T | Contents): void;
}

/**
 * Returns a Svelte store that opens a database for its first subscriber. It holds `undefined` until
 * then, and on the server. A failure to open goes to the option `onError`, or else is uncaught. The
 * database stays open for the life of the page.
 *
 * @example
 * ```ts
 * const db = databaseStore('app');
 * const todos = persistentStore<string[]>([], db, 'todos');
 * ```
 */
export function databaseStore(
  name: string,
  options?: DatabaseOptions,
): ReadableStore<Database | undefined> {
  return openedStore(openingDatabase(name, options), options);
}

/**
 * Returns a Svelte store of a collection or a persistent object. Its value is another object after
 * each change, as is each changed item.
 *
 * @throws {TypeError} when `collection` is neither a collection nor a persistent object.
 * @example
 * ```ts
 * const log = collectionStore(new PList(['started']));
 * // In a component, read it as $log.
 * const stop = log.subscribe((lines) => console.log(lines.at(-1)));
 * stop();
 * ```
 */
export function collectionStore<T extends object>(collection: T): WritableStore<T, object> {
  const binding = Binding.of(collection);
  return {
    subscribe(run) {
      // Not at once, so that `$store` is one view, with the same items, for a whole handler.
      let [isDue, isStopped] = [false, false];
      const unsubscribe = binding.subscribe(() => {
        if (!isDue) queueMicrotask(() => ((isDue = false), isStopped || run(binding.current())));
        isDue = true;
      });
      run(binding.current());
      return () => ((isStopped = true), unsubscribe());
    },
    set: (value) => binding.assign(value),
  };
}

/**
 * Opens data as `persistent()` does, and returns a Svelte store of it. The store holds `undefined`
 * on the server and until the database is open. A failure to open goes to the option `onError`, or
 * else is uncaught.
 *
 * @param initial - The array, Set, Map or plain object to start from, as for `persistent()`.
 * @param database - The name of a database, a `Database`, or what {@link databaseStore} gives.
 * @param tableName - The name that the data is stored under.
 * @param options - The options of the collection. They are read when it opens.
 * @example
 * ```ts
 * const todos = persistentStore<string[]>([], 'app', 'todos');
 * // In a component, write $todos?.push('Milk').
 * const stop = todos.subscribe((list) => console.log(list?.length ?? 'Loading'));
 * stop();
 * ```
 */
export function persistentStore<T extends object>(
  initial: T,
  database: string | Database | ReadableStore<Database | undefined>,
  tableName: string,
  options?: OptionsFor<T>,
): WritableStore<Persistent<T> | undefined, T> {
  let latest: WritableStore<Persistent<T> & object, object> | undefined;
  const opening: Opening<Persistent<T> | undefined> = (deliver, fail) => {
    const stops: (() => void)[] = [];
    const stop = () => stops.splice(0).forEach((each) => each());
    const openIn = (connection: string | Database | undefined) => {
      stop();
      if (connection === undefined) return deliver((latest = undefined));
      const open = openingPersistent(initial, connection, tableName, options);
      const follow = (opened: Persistent<T> & object) =>
        stops.push((latest = collectionStore(opened)).subscribe(deliver));
      stops.push(open(follow, fail));
    };
    const isStore = typeof database === 'object' && 'subscribe' in database;
    const unsubscribe = isStore ? database.subscribe(openIn) : void openIn(database);
    return () => (unsubscribe?.(), stop());
  };
  return {
    ...openedStore(opening, options),
    set: (value) => void (value === undefined || (latest ?? notOpen()).set(value as object)),
  };
}

/** Follows `open` while it has subscribers. */
function openedStore<T>(
  open: Opening<T>,
  options: Pick<DatabaseOptions, 'onError'> | undefined,
): ReadableStore<T | undefined> {
  const subscribers = new Set<{ run: (value: T | undefined) => void }>();
  let value: T | undefined;
  let stop: (() => void) | undefined;

  function deliver(next: T): void {
    value = next;
    for (const { run } of subscribers) run(value);
  }

  function start(): void {
    if (subscribers.size > 0) stop ??= open(deliver, options?.onError ?? reportUncaught);
  }

  return {
    subscribe(run) {
      const subscriber = { run };
      subscribers.add(subscriber);
      run(value);
      // Svelte subscribes on the server too. In a page, hydration must see what the server saw.
      if (typeof document === 'object') queueMicrotask(start);
      return () => {
        if (!subscribers.delete(subscriber) || subscribers.size > 0) return;
        stop?.();
        stop = undefined;
      };
    },
  };
}
