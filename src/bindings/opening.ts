import {
  Database,
  databaseLink,
  persistent,
  type DatabaseOptions,
  type OptionsFor,
  type Persistent,
} from '../library.js';
import { reportUncaught } from '../support/errors.js';

/** Starts to open something, and returns what stops it from being delivered. If it is open, that happens at once. */
export type Opening<T> = (deliver: (value: T) => void, fail: (error: Error) => void) => () => void;

interface Shared {
  opened: Promise<Database>;
  database?: Database;
  /** The options of the components that use it now. */
  users: Set<DatabaseOptions>;
}

// These stay open for the life of the page. Opening loads the whole database, and a handler may
// still write after its component has gone.
const handles = new Map<string, Shared>();

/** Equal for the options that can share a handle. */
export function keyOf(name: string | undefined, options: DatabaseOptions = {}): string {
  const given = Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([option, value]) => `${option}: ${typeof value === 'function' || value}`);
  return JSON.stringify([name, given.sort()]);
}

function share(name: string, options: DatabaseOptions): Shared {
  const key = keyOf(name, options);
  const known = handles.get(key);
  if (known && !(known.database && hasEnded(known.database))) return known;
  const users = new Set<DatabaseOptions>();
  const onError = (error: Error) =>
    users.size > 0 ? users.forEach((user) => user.onError!(error)) : reportUncaught(error);
  const shared: Shared = {
    users,
    opened: Database.open(
      name,
      typeof options.onError === 'function' ? { ...options, onError } : options,
    ),
  };
  shared.opened.then(
    (database) => (shared.database = database),
    () => handles.delete(key),
  );
  handles.set(key, shared);
  return shared;
}

function hasEnded(database: Database): boolean {
  const { closed, connection } = databaseLink.handleOf(database);
  return closed || connection.driver.isReplaced();
}

/** With no name yet, nothing is delivered. */
export function openingDatabase(
  name: string | undefined,
  options?: DatabaseOptions,
): Opening<Database> {
  return (deliver, fail) => {
    if (name === undefined) return () => {};
    const user = { ...options };
    const { database, opened, users } = share(name, user);
    users.add(user);
    if (database) deliver(database);
    else {
      opened.then(
        (database) => users.has(user) && deliver(database),
        (error) => users.has(user) && fail(error),
      );
    }
    return () => void users.delete(user);
  };
}

export function openingPersistent<T extends object>(
  initial: T,
  database: string | Database | undefined,
  tableName: string,
  options?: OptionsFor<T>,
): Opening<Persistent<T> & object> {
  return (deliver, fail) => {
    function openIn(connection: Database): void {
      let opened;
      try {
        opened = persistent(initial, connection, tableName, options);
      } catch (error) {
        return fail(error as Error);
      }
      deliver(opened as Persistent<T> & object);
    }
    if (typeof database !== 'object') return openingDatabase(database)(openIn, fail);
    openIn(database);
    return () => {};
  };
}
