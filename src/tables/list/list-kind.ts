import { FIRST_FORMAT } from '../catalogue-entry.js';
import { BLOCKS } from '../names.js';
import { isLogged } from '../sql-table.js';
import { createTable, type TableKind } from '../table-kind.js';
import { LoggedListTable } from './logged-list-table.js';
import { MemoryListTable } from './memory-list-table.js';
import { SqlListTable } from './sql-list-table.js';

/** All the lists of a database keep the counts of their blocks in one more table. */
export const list: TableKind = {
  format: FIRST_FORMAT,
  definition: (entry) => [
    `CREATE TABLE IF NOT EXISTS ${entry.schema}.${BLOCKS} (list INTEGER, start INTEGER, ` +
      'count INTEGER NOT NULL, PRIMARY KEY (list, start)) WITHOUT ROWID',
    ...createTable(entry, 'position INTEGER PRIMARY KEY, id INTEGER NOT NULL, value'),
  ],
  open: (host, entry, state) =>
    new (isLogged(host, entry) ? LoggedListTable : SqlListTable)(host, entry, state),
  inMemory: (state) => new MemoryListTable(state),
  afterDrop(sql, { schema, id }) {
    sql.run(`DELETE FROM ${schema}.${BLOCKS} WHERE list = ?`, [id]);
  },
  afterCopy(sql, { schema, id }, source) {
    const blocks = `SELECT * FROM ${source.schema}.${BLOCKS} WHERE list = ?`;
    sql.run(`INSERT INTO ${schema}.${BLOCKS} ${blocks}`, [id]);
  },
};
