import type { Entry } from './catalogue-table.js';
import { LoggedKeyedTable, LoggedListTable } from './logged-tables.js';
import { MemoryKeyedTable } from './memory-keyed-table.js';
import { MemoryListTable } from './memory-list-table.js';
import { SqlKeyedTable } from './sql-keyed-table.js';
import { SqlListTable } from './sql-list-table.js';
import type { SqlTable, TableHost } from './sql-table.js';
import type { TableState } from './table-state.js';
import type { Kind, Table } from './table.js';

export type StoredTable = SqlTable & Table & { logContents?(): void };
export type MemoryTable = Table & { readonly bytes: number };

export function openTable(host: TableHost, entry: Entry, state: TableState): StoredTable {
  const logged = host.log !== undefined && entry.owner === null;
  const [List, Keyed] = logged
    ? [LoggedListTable, LoggedKeyedTable]
    : [SqlListTable, SqlKeyedTable];
  return new (entry.kind === 'list' ? List : Keyed)(host, entry, state);
}

export function memoryTable(kind: Kind, state: TableState): MemoryTable {
  return new (kind === 'list' ? MemoryListTable : MemoryKeyedTable)(state);
}
