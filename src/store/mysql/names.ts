import { ALL_ROWS } from '../../support/limits.js';
import type { KeysOptions } from '../api/objects.js';
import { pageOf, room, type Cursor, type Page } from '../namespace/operations.js';
import type { Space } from './space.js';
import { digits, sql, type Sql } from './sql.js';

/** A page of the keys of objects, or of the names of sets. */
export async function namesOf(
  space: Space,
  table: Sql,
  cursor: Cursor<string>,
  { prefix = '', start = 0, count = Infinity }: KeysOptions,
): Promise<Page<string>> {
  const { after } = cursor;
  // UTF-8 never has this byte, so it sorts after all that can follow the prefix.
  const end = Buffer.concat([Buffer.from(prefix), Buffer.of(0xff)]);
  const rows = await space.rows<[Buffer]>(
    sql`SELECT t.name FROM collections_namespaces n
      JOIN ${table} t FORCE INDEX (PRIMARY) ON t.namespace_id = n.id
      WHERE ${space.isNamed} AND t.name < ${end}
        AND ${after === undefined ? sql`t.name >= ${prefix}` : sql`t.name > ${after}`}
      ORDER BY t.name LIMIT ${digits(room(cursor, count))}
      OFFSET ${digits(after === undefined ? Math.min(start, ALL_ROWS) : 0)}`,
  );
  const names = rows.map(([name]) => name.toString());
  return pageOf(names, cursor, names.at(-1));
}
