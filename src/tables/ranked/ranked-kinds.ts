import { FIRST_FORMAT } from '../catalogue-entry.js';
import { KEY_COLUMNS } from '../keyed/keyed-kinds.js';
import { createTable, type TableKind } from '../table-kind.js';
import { MemoryRankedTable } from './memory-ranked-table.js';
import { GROUP, SqlRankedTable } from './sql-ranked-table.js';

const rankedBy = (rank: string): TableKind => ({
  format: FIRST_FORMAT,
  definition: (entry) => createTable(entry, `${KEY_COLUMNS}, weight NOT NULL`, { rank }),
  open: (host, entry, state) => new SqlRankedTable(host, entry, state),
  inMemory: (state) => new MemoryRankedTable(state),
});

export const sortedSet = rankedBy('weight, key');

/** Many sorted sets in one table, each under a prefix of its keys. */
export const sortedSets = rankedBy(`${GROUP}, weight, key`);
