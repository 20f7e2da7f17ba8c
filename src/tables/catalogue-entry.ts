import type { Sql } from '../drivers/driver.js';
import { CATALOGUE } from './names.js';

/** A table has the first format until it holds what needs a later one. */
export const FIRST_FORMAT = 1;
export const WIDE_WEIGHTS = 2;
/** The newest that this release reads. */
export const FORMAT = WIDE_WEIGHTS;

export function raiseFormat(sql: Sql, entry: CatalogueEntry, format: number): void {
  if ((entry.format ?? FIRST_FORMAT) >= format) return;
  sql.run(`UPDATE ${entry.schema}.${CATALOGUE} SET format = ? WHERE id = ?`, [format, entry.id]);
  entry.format = format;
}

/** Which of a collection's parts have a serializer of the user's own. */
export type CodecLabel = 'default' | 'custom' | 'custom values';

/** A row of the catalogue. */
export interface CatalogueEntry {
  /** Random, so that it names the same table through renames and in every process. */
  id: number;
  /** The SQLite schema that the table is in. It is not stored. */
  schema: string;
  name: string;
  /** A key of `TABLE_KINDS`. */
  kind: string;
  codec: CodecLabel;
  format?: number;
  /** Who has the table open, if it is volatile. */
  owner: string | null;
  /** The size of the table is `lastId - removed`. */
  lastId: number;
  removed: number;
  /** Set anew by each connection that starts to change the table. */
  stamp: string;
}

/** Covers the columns in which damage would otherwise pass for an empty or a volatile table. */
export function checksum(
  { id, owner, lastId, removed }: CatalogueEntry,
  last = lastId,
  gone = removed,
) {
  const sum = (id % 65_521) + 3 * (last % 65_521) + 7 * (gone % 65_521) + (owner === null ? 0 : 1);
  return sum % 65_521;
}
