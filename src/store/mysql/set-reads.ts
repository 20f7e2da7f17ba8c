import type { WeightRange } from '../../core.js';
import type { Weight } from '../../model/weight-cell.js';
import { readRange } from '../../model/weights.js';
import { pageOf, room, type Cursor, type Page } from '../namespace/operations.js';
import type { Space } from './space.js';
import { sql, type Sql } from './sql.js';
import {
  pageSql,
  pairOf,
  RANGE_COLUMNS,
  weightOf,
  type Pair,
  type PairRow,
  type WeightColumns,
} from './weights.js';

export const SETS = sql`collections_namespaces n JOIN collections_sets s ON s.namespace_id = n.id`;

async function entryOf<Row extends unknown[]>(
  space: Space,
  set: string,
  entry: string,
  columns: Sql,
): Promise<Row | undefined> {
  const [row] = await space.rows<Row>(
    sql`SELECT ${columns} FROM ${SETS} JOIN collections_entries e ON e.set_id = s.id
      WHERE ${space.isNamed} AND s.name = ${set} AND e.entry = ${entry}`,
  );
  return row;
}

export async function readWeight(
  space: Space,
  set: string,
  entry: string,
): Promise<Weight | undefined> {
  const row = await entryOf<WeightColumns>(space, set, entry, sql`weight, exact`);
  return row && weightOf(row);
}

export const readTimestamp = async (space: Space, set: string, entry: string) =>
  (await entryOf<[number]>(space, set, entry, sql`written`))?.[0];

export async function readSize(space: Space, set: string): Promise<number> {
  const [row] = await space.rows<[number]>(
    sql`SELECT s.size FROM ${SETS} WHERE ${space.isNamed} AND s.name = ${set}`,
  );
  return row?.[0] ?? 0;
}

export async function pageOfRange(
  space: Space,
  cursor: Cursor<Pair>,
  set: string,
  range: WeightRange,
): Promise<Page<Pair>> {
  const request = readRange(range);
  const rows = await space.rows<PairRow>(
    sql`SELECT ${RANGE_COLUMNS} FROM ${SETS}
      JOIN collections_entries e FORCE INDEX (by_weight) ON e.set_id = s.id
      WHERE ${space.isNamed} AND s.name = ${set}
      AND ${pageSql({ ...request, after: cursor.after, limit: room(cursor, request.limit) })}`,
  );
  const pairs = rows.map(pairOf);
  return pageOf(pairs, cursor, pairs.at(-1)?.slice());
}
