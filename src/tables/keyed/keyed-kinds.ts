import { FIRST_FORMAT } from '../catalogue-entry.js';
import { createTable, type TableKind } from '../table-kind.js';
import { MemoryKeyedTable } from './memory-keyed-table.js';
import { SqlKeyedTable } from './sql-keyed-table.js';

export const KEY_COLUMNS = 'id INTEGER PRIMARY KEY, key NOT NULL UNIQUE';

export const set: TableKind = {
  format: FIRST_FORMAT,
  definition: (entry) => createTable(entry, KEY_COLUMNS),
  open: (host, entry, state) => new SqlKeyedTable(host, entry, state),
  inMemory: (state) => new MemoryKeyedTable(state),
};

export const dict: TableKind = {
  ...set,
  definition: (entry) => createTable(entry, `${KEY_COLUMNS}, value`),
};
