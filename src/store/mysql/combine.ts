// A page of the union or the intersection of some sets.
import type { CombineOptions, WeightRange } from '../../core.js';
import { readRange } from '../../model/weights.js';
import { StorageError } from '../../support/errors.js';
import { pageOf, type Cursor, type Page } from '../namespace/operations.js';
import { SETS } from './set-reads.js';
import type { Space } from './space.js';
import { beyond, chunksOfNames, direction, joined, sql, type Sql } from './sql.js';
import { sumsOf, type Operands } from './sums.js';
import {
  inBounds,
  pageSql,
  pairOf,
  RANGE_COLUMNS,
  skipOf,
  type Bounds,
  type PageRequest,
  type Pair,
  type PairRow,
} from './weights.js';

const MOST_SETS = 1000;
/** In a merge, each entry is looked up in every set. */
const MOST_MERGED = 16;
/** Large, since the sets are combined again for each page. */
const PAGE_PAIRS = 20_000;

const UNBOUNDED: Bounds = { min: -Infinity, max: Infinity };

type FoundSet = [id: number, size: number];

/** Those that exist, in the order given and as often. */
async function findSets(space: Space, names: string[]): Promise<FoundSet[]> {
  const found = new Map<string, FoundSet>();
  for (const chunk of chunksOfNames(names)) {
    const rows = await space.session.rows<[Buffer, ...FoundSet]>(
      sql`SELECT s.name, s.id, s.size FROM ${SETS} WHERE ${space.isNamed} AND s.name IN (${chunk})`,
    );
    for (const [name, ...set] of rows) found.set(name.toString(), set);
  }
  if (found.size === 0) await space.id();
  return names.filter((name) => found.has(name)).map((name) => found.get(name)!);
}

/** Joined to this, an entry is looked up in each set. With `IN`, a server scans the sets for it. */
const tableOf = (ids: number[]): Sql =>
  joined(
    ids.map((id, i) => sql`SELECT CAST(${i} AS SIGNED) AS place, CAST(${id} AS SIGNED) AS id`),
    ' UNION ALL ',
  );

function operandsOf(sets: FoundSet[], needsAll: boolean, bounds: Bounds): Operands {
  const ids = sets.map(([id]) => id);
  const places = tableOf(ids);
  const [smallest] = sets.reduce((a, b) => (b[1] < a[1] ? b : a));
  const source = needsAll
    ? sql`(SELECT entry AS candidate FROM collections_entries WHERE set_id = ${smallest}) c
        CROSS JOIN (${places}) p STRAIGHT_JOIN collections_entries e FORCE INDEX (PRIMARY)
        ON e.set_id = p.id AND e.entry = c.candidate`
    : sql`(${places}) p STRAIGHT_JOIN collections_entries e ON e.set_id = p.id`;
  return { ids, rows: sql`${source} WHERE ${inBounds(bounds)}`, needed: needsAll ? ids.length : 1 };
}

function extremesOf({ rows, needed }: Operands, isMax: boolean): Sql {
  const way = direction(isMax);
  return sql`SELECT entry, weight, exact FROM (
      SELECT entry, weight, exact, ROW_NUMBER() OVER w AS nth, COUNT(*) OVER (PARTITION BY entry) AS found
      FROM ${rows} WINDOW w AS (PARTITION BY entry ORDER BY weight ${way}, exact ${way})
    ) ranked WHERE nth = 1 AND found >= ${needed}`;
}

/** The least or greatest of an entry's weights is one of them, so each set is read only as far as the page goes. */
function mergeOf(ids: number[], isMax: boolean, bounds: Bounds, request: PageRequest): Sql {
  const beats = beyond(!isMax);
  const head = pageSql({ ...request, skip: 0, limit: skipOf(request) + request.limit });
  const branchOf = (id: number) =>
    sql`(SELECT ${RANGE_COLUMNS} FROM collections_entries e FORCE INDEX (by_weight)
      WHERE set_id = ${id} AND (
        SELECT COUNT(*) FROM (${tableOf(ids)}) p STRAIGHT_JOIN collections_entries o FORCE INDEX (PRIMARY)
        WHERE o.set_id = p.id AND o.entry = e.entry AND ${inBounds(bounds)}
          AND (o.weight, o.exact, o.set_id) ${beats} (e.weight, e.exact, e.set_id)
      ) = 0 AND ${head})`;
  return joined(ids.map(branchOf), ' UNION ALL ');
}

export function pageOfCombined(
  space: Space,
  cursor: Cursor<Pair>,
  method: 'union' | 'intersection',
  names: string[],
  aggregate: CombineOptions['aggregate'],
  range: WeightRange,
  boundsPerSet = false,
): Promise<Page<Pair>> {
  const whole = readRange(range);
  const limit = Math.min(PAGE_PAIRS, whole.limit - cursor.taken);
  const request = { ...whole, after: cursor.after, limit };
  const [before, after] = boundsPerSet ? [whole, UNBOUNDED] : [UNBOUNDED, whole];
  const [needsAll, isMax] = [method === 'intersection', aggregate !== 'min'];

  async function combined(sets: FoundSet[]): Promise<Sql> {
    if (aggregate === 'sum') return sumsOf(space.session, operandsOf(sets, needsAll, before));
    const ids = [...new Set(sets.map(([id]) => id))];
    if (!needsAll && ids.length <= MOST_MERGED) return mergeOf(ids, isMax, before, request);
    return extremesOf(operandsOf(sets, needsAll, before), isMax);
  }

  return space.session.snapshot(async () => {
    const sets = await findSets(space, names);
    if (sets.length === 0 || (needsAll && sets.length < names.length)) return { items: [] };
    if (sets.length > MOST_SETS) {
      throw new StorageError(
        'TOO_BIG',
        `On MySQL, ${method}() takes ${MOST_SETS} sets that have entries, not ${sets.length}.`,
      );
    }
    const rows = await space.session.rows<PairRow>(
      sql`SELECT entry, weight, exact FROM (${await combined(sets)}) combined
        WHERE ${pageSql({ ...request, min: after.min, max: after.max })}`,
    );
    const pairs = rows.map(pairOf);
    return pageOf(pairs, cursor, pairs.at(-1)?.slice(), pairs.length === PAGE_PAIRS);
  });
}
