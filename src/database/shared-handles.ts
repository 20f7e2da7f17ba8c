// What a `connection` option stands for. Collections that name one place share one handle on it.
import { databaseLink } from '../collections/core/database-link.js';
import { isBorrowable, liveConnection, MEMORY } from '../connection/handles/open-handle.js';
import type { DatabaseOptions } from './database-options.js';
import { Database } from './database.js';
import { locationOf } from './sources.js';

const byLocation = new Map<string, Database>();
const readers = new Map<string, Database>();
const byConnection = new WeakMap<object, Database>();

function pin(connection: unknown): string | object {
  if (connection instanceof Database || isBorrowable(connection)) return connection;
  const location = locationOf(connection);
  return location === MEMORY ? new Database(MEMORY) : location;
}

function resolve(connection: unknown): Database {
  const source = pin(connection);
  if (source instanceof Database) return source;
  if (typeof source === 'string') liveConnection(source);
  const shared = typeof source === 'string' ? byLocation : byConnection;
  return share(shared as Map<unknown, Database>, source);
}

function reader(location: string): Database {
  liveConnection(location);
  return share(readers, location, { readOnly: true });
}

function share(
  shared: Map<unknown, Database>,
  source: unknown,
  options?: DatabaseOptions,
): Database {
  const known = shared.get(source);
  if (known && !databaseLink.handleOf(known).closed) return known;
  const database = new Database(source as string, options);
  shared.set(source, database);
  databaseLink.handleOf(database).cleanups.add(() => shared.delete(source));
  return database;
}

Object.assign(databaseLink, { pin, resolve, reader });
