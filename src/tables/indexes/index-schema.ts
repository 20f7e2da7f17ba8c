// Making, finding and dropping the indexes of a table. SQLite keeps them right, whoever writes.
import type { Sql } from '../../drivers/driver.js';
import { describe } from '../../support/describe.js';
import { messageOf, StorageError, ValueError } from '../../support/errors.js';
import type { CatalogueEntry } from '../catalogue-entry.js';
import { CATALOGUE, quote } from '../names.js';
import { columnsOf } from './key-sql.js';

export type IndexKind = 'index' | 'unique';

/** The paths are in hex, since names ignore case. */
export function indexName(
  { id }: CatalogueEntry,
  paths: readonly string[],
  kind: IndexKind,
): string {
  const bytes = new TextEncoder().encode(JSON.stringify(paths));
  return `${CATALOGUE}_${kind}_${id}_${Array.from(bytes, (byte) => byte.toString(16)).join('')}`;
}

export function indexNames(sql: Sql, { schema, name }: CatalogueEntry): string[] {
  const query = `SELECT name FROM ${schema}.sqlite_master WHERE type = 'index' AND tbl_name = ?`;
  return sql.rows(query, [name]).flat() as string[];
}

export const isUniqueName = (name: string): boolean => name.startsWith(`${CATALOGUE}_unique_`);

/** Gives the table an index of this kind on the paths, in the place of any other, or none. */
export function setIndex(
  sql: Sql,
  entry: CatalogueEntry,
  paths: readonly string[],
  kind?: IndexKind,
): void {
  const qualified = (each: IndexKind) => `${entry.schema}.${indexName(entry, paths, each)}`;
  if (kind) {
    const columns = columnsOf(paths, kind === 'unique').join(', ');
    const index = `${kind === 'unique' ? 'UNIQUE ' : ''}INDEX IF NOT EXISTS ${qualified(kind)}`;
    sql.run(`CREATE ${index} ON ${quote(entry.name)} (${columns})`);
  }
  for (const other of ['index', 'unique'] as const) {
    if (other !== kind) sql.run(`DROP INDEX IF EXISTS ${qualified(other)}`);
  }
}

/** Our error for a write that a unique index has refused, if that is what `error` is. */
export function uniqueError(error: unknown, tableName: string): ValueError | undefined {
  if (!(error instanceof StorageError)) return undefined;
  const message = messageOf(error.cause);
  const table = describe(tableName);
  if (/malformed JSON/.test(message)) {
    return new ValueError(
      `A unique index of ${table} cannot look into an object that is in a value twice. Copy that object.`,
    );
  }
  const hex = /UNIQUE constraint failed: index '\w+_unique_\d+_(\w+)'/.exec(message)?.[1];
  if (!hex) return undefined;
  const paths = JSON.parse(decodeURIComponent(hex.replace(/../g, '%$&'))) as string[];
  return new ValueError(
    `Two values of ${table} would have the same ${paths.map((path) => describe(path)).join(' and ')}, which its index says is unique.`,
    { cause: error },
  );
}

export const isUniqueError = (error: unknown): boolean =>
  error instanceof ValueError && uniqueError(error.cause, '') !== undefined;

/** A value that is in no index. Rows that trade their keys hold it in between. */
export const VACANT = 'null';
