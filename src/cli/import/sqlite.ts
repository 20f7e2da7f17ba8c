import type { Database, TableInfo } from '../../library.js';
import { describe } from '../../support/describe.js';
import { escaped, lineOf } from '../lines.js';
import { openTable, rowsInOrder, tablesOf } from '../tables.js';
import { ENMAP_COUNTERS, readEnmap } from './enmap.js';
import { isKeyv, readKeyv } from './keyv.js';
import { findName, listed } from './names.js';
import type { Options } from './options.js';
import type { RowCollector } from './row-collector.js';
import { withCopy } from './sqlite-copy.js';
import { ForeignTable, query } from './sqlite-table.js';

function chooseTable(names: string[], at: string | undefined, target: string): string {
  if (names.length === 0) throw new TypeError('it has no tables');
  if (at === undefined && names.length === 1) return names[0];
  const name = findName(at ?? target, names);
  if (name !== undefined) return name;
  throw new TypeError(
    `it has no table ${describe(at ?? target)}. Choose from ${listed(names)} with --at`,
  );
}

function readCollection(db: Database, table: TableInfo, collector: RowCollector): void {
  collector.begin(table.kind, table.codec);
  if (collector.table.codec !== table.codec)
    throw new TypeError(`${describe(table.name)} has another serializer than the collection`);
  const core = openTable(db, table);
  for (const row of rowsInOrder(core)) {
    collector.at('row', collector.count + 1);
    collector.add(JSON.parse(lineOf(row, core.setup)));
  }
}

function readRecords(table: ForeignTable, collector: RowCollector): void {
  collector.begin('list');
  for (const cells of table.rows((number) => collector.at('row', number)))
    collector.add(
      escaped(Object.fromEntries(table.columns.map(({ name }, i) => [name, cells[i]]))),
    );
}

export function readSqlite(
  source: string,
  collector: RowCollector,
  options: Options,
): Promise<void> {
  return withCopy(source, (db) => {
    const all = query(db, `SELECT name FROM sqlite_schema WHERE type IN ('table', 'view')`).map(
      ([name]) => String(name),
    );
    const names = all.filter(
      (name) => name !== ENMAP_COUNTERS && !/^(sqlite_|_sqlite_collections)/.test(name),
    );
    const name = chooseTable(names, options.at, collector.name);
    const collection = tablesOf(db).find((each) => each.name === name);
    const table = collection ? undefined : new ForeignTable(db, name);
    const hasPairs =
      !options.verbatim && table?.columns.map(({ name }) => name).join() === 'key,value';
    if (hasPairs && isKeyv(table)) return readKeyv(table, collector, options.namespace);
    if (options.namespace !== undefined)
      throw new TypeError(
        `--namespace is for keyv's tables, and ${describe(name)} is not read as one`,
      );
    if (!table) readCollection(db, collection!, collector);
    else if (hasPairs && all.includes(ENMAP_COUNTERS)) readEnmap(table, collector);
    else readRecords(table, collector);
  });
}
