// What a `connection` option stands for. Collections that name one place share one handle on it.
import { databaseLink } from '../collections/database-link.js';
import { isBorrowable, liveConnection, MEMORY } from '../connection/open-handle.js';
import { Database } from './database.js';
import { locationOf } from './sources.js';

const byLocation = new Map<string, Database>();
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
  const shared = (typeof source === 'string' ? byLocation : byConnection) as Map<unknown, Database>;
  const known = shared.get(source);
  if (known && !databaseLink.handleOf(known).closed) return known;
  const database = new Database(source as string);
  shared.set(source, database);
  databaseLink.handleOf(database).cleanups.add(() => shared.delete(source));
  return database;
}

Object.assign(databaseLink, { pin, resolve });
