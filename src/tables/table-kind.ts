import type { Sql } from '../drivers/driver.js';
import type { CatalogueEntry } from './catalogue-entry.js';
import { helperName, qualified, quote } from './names.js';
import type { SqlTable, TableHost } from './sql-table.js';
import type { TableState } from './table-state.js';
import type { Table } from './table.js';

export type StoredTable = SqlTable & Table;
export type MemoryTable = Table & { readonly bytes: number };

/** How one kind of collection is stored. */
export interface TableKind {
  /** The first stored format that has this kind. Releases from before it refuse the database. */
  format: number;
  /** The statements that make its table. */
  definition(entry: CatalogueEntry): string[];
  open(host: TableHost, entry: CatalogueEntry, state: TableState): StoredTable;
  /** An empty table with the same operations, for derived and small temporary collections. */
  inMemory(state: TableState): MemoryTable;
  /** These two are for a kind that also keeps rows outside its own table. */
  afterDrop?(sql: Sql, entry: CatalogueEntry): void;
  afterCopy?(sql: Sql, entry: CatalogueEntry, source: CatalogueEntry): void;
}

/** A table and its indexes. Give a column of users' data no type, so that SQLite converts nothing in it. */
export function createTable(
  entry: CatalogueEntry,
  columns: string,
  indexes: Record<string, string> = {},
): string[] {
  return [
    `CREATE TABLE ${qualified(entry)} (${columns})`,
    ...Object.entries(indexes).map(
      ([label, on]) => `CREATE INDEX ${helperName(entry, label)} ON ${quote(entry.name)} (${on})`,
    ),
  ];
}
