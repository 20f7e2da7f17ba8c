import { OBJECT_PAGE_BYTES, type Cursor, type Page } from '../namespace/operations.js';
import type { Space } from './space.js';
import { chunksOf, chunksOfNames, listOf, sql } from './sql.js';

type ObjectRow = [key: string, value: Uint8Array];

/** So many of the longest keys fit in a megabyte. */
const KEYS_AT_ONCE = 400;

export async function storeObjects(space: Space, entries: ObjectRow[]): Promise<undefined> {
  const insert = sql`INSERT INTO collections_objects (namespace_id, name, content)`;
  const orReplace = sql`ON DUPLICATE KEY UPDATE content = VALUES(content)`;
  if (entries.length === 1) {
    const [[key, value]] = entries;
    const count = await space.session.change(
      sql`${insert} SELECT id, ${key}, ${value} FROM collections_namespaces n
        WHERE ${space.isNamed} ${orReplace}`,
    );
    if (count === 0) throw space.missing();
    return;
  }
  const id = await space.id();
  // Batches that lock their keys in one order do not deadlock.
  const inOrder = [...new Map(entries)].sort(([a], [b]) => (a < b ? -1 : 1));
  await space.session.changeEach(
    chunksOf(inOrder, ([key, value]) => sql`(${id}, ${key}, ${value})`),
    (rows) => sql`${insert} VALUES ${rows} ${orReplace}`,
  );
}

export async function deleteObjects(space: Space, keys: string[]): Promise<number> {
  const id = await space.id();
  return space.session.changeEach(
    chunksOfNames(keys.toSorted()),
    (names) =>
      sql`DELETE FROM collections_objects WHERE namespace_id = ${id} AND name IN (${names})`,
  );
}

/** The contents or the sizes of those keys that exist. */
async function lookUp<T>(space: Space, keys: string[], what: 'content' | 'size') {
  const rows = await space.session.rows<[Buffer | null, T]>(
    sql`SELECT o.name, ${what === 'size' ? sql`LENGTH(o.content)` : sql`o.content`}
      FROM collections_namespaces n
      LEFT JOIN collections_objects o ON o.namespace_id = n.id AND o.name IN (${listOf(keys)})
      WHERE ${space.isNamed}`,
  );
  if (rows.length === 0) throw space.missing();
  return new Map(rows.flatMap(([name, value]) => (name ? [[name.toString(), value]] : [])));
}

async function entriesOf(space: Space, keys: string[]): Promise<ObjectRow[]> {
  const found = await lookUp<Buffer>(space, keys, 'content');
  // A copy, since the driver's buffer holds other data too.
  return keys.filter((key) => found.has(key)).map((key) => [key, new Uint8Array(found.get(key)!)]);
}

export async function getObjects(space: Space, keys: string[]): Promise<ObjectRow[]> {
  if (keys.length > 0 && keys.length <= KEYS_AT_ONCE) return entriesOf(space, keys);
  return space.session.snapshot(async () => {
    await space.id();
    const entries: ObjectRow[] = [];
    for (let at = 0; at < keys.length; at += KEYS_AT_ONCE)
      entries.push(...(await entriesOf(space, keys.slice(at, at + KEYS_AT_ONCE))));
    return entries;
  });
}

/** Asks for the sizes first, so that a page of large objects is a short one. */
export function pageOfObjects(
  space: Space,
  { taken }: Cursor,
  keys: string[],
): Promise<Page<ObjectRow>> {
  return space.session.snapshot(async () => {
    await space.id();
    const items: ObjectRow[] = [];
    for (let bytes = 0; taken < keys.length;) {
      if (bytes >= OBJECT_PAGE_BYTES) return { items, next: { taken } };
      const some = keys.slice(taken, taken + KEYS_AT_ONCE);
      const sizes = await lookUp<number>(space, some, 'size');
      const last = some.findIndex((key) => (bytes += sizes.get(key) ?? 0) >= OBJECT_PAGE_BYTES);
      if (last >= 0) some.length = last + 1;
      items.push(...(await entriesOf(space, some)));
      taken += some.length;
    }
    return { items };
  });
}
