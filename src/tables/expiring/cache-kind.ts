import { NEVER } from '../../support/limits.js';
import { FIRST_FORMAT, type CatalogueEntry } from '../catalogue-entry.js';
import { KEY_COLUMNS } from '../keyed/keyed-kinds.js';
import { CATALOGUE, helperName, quote } from '../names.js';
import { createTable, type TableKind } from '../table-kind.js';
import { MemoryCacheTable } from './memory-cache-table.js';
import { sizeOf, SqlCacheTable } from './sql-cache-table.js';

const COLUMNS = `${KEY_COLUMNS}, expires INTEGER NOT NULL DEFAULT ${NEVER}, used INTEGER NOT NULL DEFAULT 0, value`;
const INDEXES = { expires: 'expires', used: 'used', size: sizeOf('value') };

export const cache: TableKind = {
  format: FIRST_FORMAT,
  definition: (entry) => [...createTable(entry, COLUMNS, INDEXES), ...byteCounters(entry)],
  open: (host, entry, state) => new SqlCacheTable(host, entry, state),
  inMemory: (state) => new MemoryCacheTable(state),
};

/** Triggers keep a cache's total exact, whoever changes a value. */
function byteCounters(entry: CatalogueEntry): string[] {
  const [added, gone] = [`+ ${sizeOf('new.value')}`, `- ${sizeOf('old.value')}`];
  return [
    ['insert', 'INSERT', added],
    ['delete', 'DELETE', gone],
    ['update', 'UPDATE OF value', `${added} ${gone}`],
  ].map(
    ([label, event, change]) =>
      `CREATE TRIGGER ${helperName(entry, label)} AFTER ${event} ON ${quote(entry.name)} ` +
      `BEGIN UPDATE ${CATALOGUE} SET bytes = bytes ${change} WHERE id = ${entry.id}; END`,
  );
}
