import type { Handle } from '../../connection/handles/handle.js';
import type { LinkedDatabase as Database } from '../database-type.js';

/** What collections need of `Database`. */
export interface DatabaseLink {
  /** The database that a `connection` option stands for. */
  resolve(connection: unknown): Database;
  /** A `connection` that means the same database however often and whenever it is used. */
  pin(connection: unknown): unknown;
  /** A read-only database that all who ask for this location share. */
  reader(location: string): Database;
  handleOf(database: Database): Handle;
}

export const databaseLink = {} as DatabaseLink;
