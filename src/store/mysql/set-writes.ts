// Every write locks the row of its set first, so writes to one set take turns. SKIP LOCKED would let a
// pop pass over an entry that is only being incremented, and find a set empty that is not.
import type { WeightRange } from '../../core.js';
import type { Weight } from '../../model/weight-cell.js';
import { addWeights, readRange } from '../../model/weights.js';
import type { Session } from './session.js';
import type { Space } from './space.js';
import { chunksOf, chunksOfNames, sql } from './sql.js';
import {
  columnsOf,
  pageSql,
  pairOf,
  weightOf,
  type PageRequest,
  type Pair,
  type PairRow,
  type WeightColumns,
} from './weights.js';

const DELETED_AT_ONCE = 2000;

/** Whoever changes the entries keeps `size` right. */
interface LockedSet {
  readonly session: Session;
  readonly id: number;
  size: number;
}

type SetRow = [namespaceId: number, id: number, size: number];

async function lock(space: Space, name: string, mayCreate: boolean): Promise<SetRow | undefined> {
  const { session } = space;
  // In a subquery, the row of the namespace is not locked with it.
  const select = () =>
    session.rows<SetRow>(
      sql`SELECT namespace_id, id, size FROM collections_sets WHERE name = ${name}
        AND namespace_id = (SELECT id FROM collections_namespaces n WHERE ${space.isNamed}) FOR UPDATE`,
    );
  let [row] = await select();
  if (row) return row;
  const namespaceId = await space.id();
  if (!mayCreate) return undefined;
  await session.change(
    sql`INSERT INTO collections_sets (namespace_id, name, size) VALUES (${namespaceId}, ${name}, 0)
      ON DUPLICATE KEY UPDATE size = size`,
  );
  [row] = await select();
  if (row?.[0] !== namespaceId) throw space.missing();
  return row;
}

/** Without `ifAbsent`, a set that does not exist is made. */
function changeSet<R>(
  space: Space,
  name: string,
  change: (set: LockedSet) => Promise<R>,
  ifAbsent?: R,
): Promise<R> {
  const { session } = space;
  return session.transaction(async () => {
    const row = await lock(space, name, ifAbsent === undefined);
    if (!row) return ifAbsent!;
    const [namespaceId, id, size] = row;
    const set = { session, id, size };
    const result = await change(set);
    const isThis = sql`namespace_id = ${namespaceId} AND name = ${name}`;
    if (set.size === 0) await session.change(sql`DELETE FROM collections_sets WHERE ${isThis}`);
    else if (set.size !== size)
      await session.change(sql`UPDATE collections_sets SET size = ${set.size} WHERE ${isThis}`);
    return result;
  });
}

async function put({ session, id }: LockedSet, pairs: Iterable<Pair>): Promise<void> {
  const now = Date.now();
  await session.changeEach(
    chunksOf(pairs, ([entry, weight]) => {
      const [near, exact] = columnsOf(weight);
      return sql`(${id}, ${entry}, ${near}, ${exact}, ${now})`;
    }),
    (rows) =>
      sql`INSERT INTO collections_entries (set_id, entry, weight, exact, written) VALUES ${rows}
        ON DUPLICATE KEY UPDATE weight = VALUES(weight), exact = VALUES(exact), written = VALUES(written)`,
  );
}

async function remove(set: LockedSet, entries: string[]): Promise<number> {
  const count = await set.session.changeEach(
    chunksOfNames(entries),
    (names) =>
      sql`DELETE FROM collections_entries WHERE set_id = ${set.id} AND entry IN (${names})`,
  );
  set.size -= count;
  return count;
}

export const addEntries = (space: Space, name: string, pairs: Pair[]): Promise<void> =>
  changeSet(space, name, async (set) => {
    const weights = new Map(pairs);
    for (const names of set.size > 0 ? chunksOfNames([...weights.keys()]) : []) {
      const [[replaced]] = await set.session.rows<[number]>(
        sql`SELECT COUNT(*) FROM collections_entries FORCE INDEX (PRIMARY)
          WHERE set_id = ${set.id} AND entry IN (${names})`,
      );
      set.size -= replaced;
    }
    set.size += weights.size;
    await put(set, weights);
  });

export const incrementEntry = (space: Space, name: string, entry: string, by: Weight) =>
  changeSet(space, name, async (set) => {
    const [row] = await set.session.rows<WeightColumns>(
      sql`SELECT weight, exact FROM collections_entries WHERE set_id = ${set.id} AND entry = ${entry}`,
    );
    const weight = addWeights(row ? weightOf(row) : 0, by);
    if (!row) set.size++;
    await put(set, [[entry, weight]]);
    return weight;
  });

export const deleteEntries = (space: Space, name: string, entries: string[]): Promise<number> =>
  changeSet(space, name, (set) => remove(set, entries), 0);

/** Selects first, since a DELETE can be given neither an offset nor the index to use. */
async function take(set: LockedSet, request: PageRequest): Promise<Pair[]> {
  const rows = await set.session.rows<PairRow>(
    sql`SELECT entry, weight, exact FROM collections_entries FORCE INDEX (by_weight)
      WHERE set_id = ${set.id} AND ${pageSql(request)}`,
  );
  const pairs = rows.map(pairOf);
  const entries = pairs.map(([entry]) => entry);
  await remove(set, entries);
  return pairs;
}

export const popEntries = (space: Space, name: string, range: WeightRange): Promise<Pair[]> =>
  changeSet(space, name, (set) => take(set, { ...readRange(range, 1), after: undefined }), []);

export function deleteRange(space: Space, name: string, range: WeightRange): Promise<number> {
  const request = readRange(range);
  async function removeRange(set: LockedSet): Promise<number> {
    for (let count = 0, after: Pair | undefined; ;) {
      const limit = Math.min(DELETED_AT_ONCE, request.limit - count);
      const pairs = await take(set, { ...request, after, limit });
      count += pairs.length;
      if (pairs.length < DELETED_AT_ONCE) return count;
      after = pairs.at(-1);
    }
  }
  return changeSet(space, name, removeRange, 0);
}
