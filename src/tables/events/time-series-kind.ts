import { FIRST_FORMAT } from '../catalogue-entry.js';
import { createTable, type TableKind } from '../table-kind.js';
import { MemoryEventTable } from './memory-event-table.js';
import { SqlEventTable } from './sql-event-table.js';

const COLUMNS =
  'id INTEGER PRIMARY KEY, timestamp INTEGER NOT NULL, metadata TEXT NOT NULL, ' +
  'dimensions TEXT NOT NULL, payload';

export const timeSeries: TableKind = {
  format: FIRST_FORMAT,
  definition: (entry) => createTable(entry, COLUMNS, { time: 'timestamp' }),
  open: (host, entry, state) => new SqlEventTable(host, entry, state),
  inMemory: (state) => new MemoryEventTable(state),
};
