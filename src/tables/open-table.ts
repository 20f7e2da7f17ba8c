import { MemoryCacheTable } from './expiring/memory-cache-table.js';
import { SqlCacheTable } from './expiring/sql-cache-table.js';
import type { Entry } from './catalogue-table.js';
import { MemoryEventTable } from './events/memory-event-table.js';
import { SqlEventTable } from './events/sql-event-table.js';
import { MemoryKeyedTable } from './keyed/memory-keyed-table.js';
import { SqlKeyedTable } from './keyed/sql-keyed-table.js';
import { LoggedListTable } from './list/logged-list-table.js';
import { MemoryListTable } from './list/memory-list-table.js';
import { SqlListTable } from './list/sql-list-table.js';
import { MemoryRankedTable } from './ranked/memory-ranked-table.js';
import { SqlRankedTable } from './ranked/sql-ranked-table.js';
import { isLogged, type SqlTable, type TableHost } from './sql-table.js';
import type { TableState } from './table-state.js';
import type { Kind, Table } from './table.js';

export type StoredTable = SqlTable & Table;
export type MemoryTable = Table & { readonly bytes: number };

type Twins = [
  stored: new (host: TableHost, entry: Entry, state: TableState) => StoredTable,
  inMemory: new (state: TableState) => MemoryTable,
];

const CLASSES: Record<Kind, Twins> = {
  list: [SqlListTable, MemoryListTable],
  set: [SqlKeyedTable, MemoryKeyedTable],
  dict: [SqlKeyedTable, MemoryKeyedTable],
  sortedSet: [SqlRankedTable, MemoryRankedTable],
  sortedSets: [SqlRankedTable, MemoryRankedTable],
  timeSeries: [SqlEventTable, MemoryEventTable],
  cache: [SqlCacheTable, MemoryCacheTable],
};

export function openTable(host: TableHost, entry: Entry, state: TableState): StoredTable {
  const isLoggedList = entry.kind === 'list' && isLogged(host, entry);
  return new (isLoggedList ? LoggedListTable : CLASSES[entry.kind][0])(host, entry, state);
}

export function memoryTable(kind: Kind, state: TableState): MemoryTable {
  return new CLASSES[kind][1](state);
}
