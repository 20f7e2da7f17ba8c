// A store is a contract and not a class, so nothing here imports Svelte.
import { Binding } from '../bindings/binding.js';
import { openingDatabase, openingPersistent, type Opening } from '../bindings/opening.js';
import { notOpen } from '../bindings/replace-contents.js';
import type { Database, DatabaseOptions, OptionsFor, Persistent } from '../core.js';
import { reportUncaught } from '../library.js';

/** A store that `$` can read. It fits Svelte's `Readable`. */
export interface ReadableStore<T> {
  /** Calls `run` now and soon after each change. Returns a function that stops it. */
  subscribe(run: (value: T) => void): () => void;
}

/** A store that `bind:` and assignments can also write. */
export interface WritableStore<T, Contents = T> extends ReadableStore<T> {
  /** Given the store's own value, stores its edits. An array, a Set, a Map or an object replaces the contents. */
  set(value: T | Contents): void;
}

/**
 * Opens a database for its first subscriber, and holds `undefined` until then and on the server.
 * A failure goes to `onError`, or is uncaught. It stays open for the life of the page.
 */
export function databaseStore(
  name: string,
  options?: DatabaseOptions,
): ReadableStore<Database | undefined> {
  return openedStore(openingDatabase(name, options), options);
}

/** A store of a collection or a persistent object. Its value is another object after each change, as is each changed item. */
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
 * `persistent()` as a store, which holds `undefined` on the server and until the database is open.
 * A failure to open goes to `onError`, or is uncaught.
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
