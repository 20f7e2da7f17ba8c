import type { Family } from '../family.js';
import { ERRNO, errnoOf } from './errors.js';
import type { Session } from './session.js';
import { digits, listOf, sql, type Sql } from './sql.js';

/** Rows for each transaction of a drop. */
const PURGE_ROWS = 2000;

export async function createNamespace(session: Session, family: Family, name: string) {
  await session.change(
    sql`INSERT INTO collections_namespaces (family, name) VALUES (${family}, ${name})
      ON DUPLICATE KEY UPDATE id = id`,
  );
}

export async function listNamespaces(session: Session, family: Family): Promise<string[]> {
  const rows = await session.rows<[Buffer]>(
    sql`SELECT name FROM collections_namespaces WHERE family = ${family} AND name IS NOT NULL`,
  );
  return rows.map(([name]) => name.toString()).sort();
}

/** Taking its name away drops a namespace at one stroke. */
export async function unnameNamespace(session: Session, family: Family, name: string) {
  await session.change(
    sql`UPDATE collections_namespaces SET name = NULL WHERE family = ${family} AND name = ${name}`,
  );
}

/** Removes the rows of every namespace that has no name, and so also those of an interrupted drop. */
export async function purgeUnnamed(session: Session): Promise<void> {
  const unnamed = await session.rows<[number, Buffer]>(
    sql`SELECT id, family FROM collections_namespaces
      WHERE family IN ('objects', 'sets', 'events') AND name IS NULL`,
  );
  for (const [id, family] of unnamed) {
    do while (await PURGES[family.toString() as Family](session, id));
    while (!(await forget(session, id)));
  }
}

/** False if a write that began before the drop has added rows since. */
async function forget(session: Session, id: number): Promise<boolean> {
  try {
    await session.change(sql`DELETE FROM collections_namespaces WHERE id = ${id}`);
    return true;
  } catch (error) {
    if (errnoOf(error) === ERRNO.stillReferenced) return false;
    throw error;
  }
}

const purgeOf = (table: Sql) => (session: Session, id: number) =>
  session.change(sql`DELETE FROM ${table} WHERE namespace_id = ${id} LIMIT ${digits(PURGE_ROWS)}`);

/** Each removes some rows, and gives 0 once there are none. */
const PURGES: Record<Family, (session: Session, id: number) => Promise<number>> = {
  objects: purgeOf(sql`collections_objects`),
  events: purgeOf(sql`collections_events`),
  sets: (session, id) =>
    session.transaction(async () => {
      const sets = await session.rows<[number]>(
        sql`SELECT id FROM collections_sets WHERE namespace_id = ${id} ORDER BY name LIMIT 100 FOR UPDATE`,
      );
      if (sets.length === 0) return 0;
      const ids = listOf(sets.flat());
      const count = await session.change(
        sql`DELETE FROM collections_entries WHERE set_id IN (${ids}) LIMIT ${digits(PURGE_ROWS)}`,
      );
      if (count < PURGE_ROWS)
        await session.change(sql`DELETE FROM collections_sets WHERE id IN (${ids})`);
      return sets.length;
    }),
};
