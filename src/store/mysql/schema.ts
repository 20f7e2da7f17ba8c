import { StorageError } from '../../support/errors.js';
import { ERRNO, errnoOf } from './errors.js';
import type { Session } from './session.js';
import { sql } from './sql.js';

const VERSION = 1;

/** The foreign keys keep a write that races with a drop from leaving rows behind. */
const TABLES = [
  sql`collections_namespaces (
    id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
    family VARBINARY(7) NOT NULL,
    name VARBINARY(255),
    UNIQUE KEY by_name (family, name))`,
  sql`collections_objects (
    namespace_id BIGINT NOT NULL,
    name VARBINARY(2048) NOT NULL,
    content LONGBLOB NOT NULL,
    PRIMARY KEY (namespace_id, name),
    FOREIGN KEY (namespace_id) REFERENCES collections_namespaces (id))`,
  sql`collections_sets (
    namespace_id BIGINT NOT NULL,
    name VARBINARY(1024) NOT NULL,
    id BIGINT NOT NULL AUTO_INCREMENT,
    size BIGINT NOT NULL,
    PRIMARY KEY (namespace_id, name),
    UNIQUE KEY by_id (id),
    FOREIGN KEY (namespace_id) REFERENCES collections_namespaces (id))`,
  sql`collections_entries (
    set_id BIGINT NOT NULL,
    entry VARBINARY(2048) NOT NULL,
    weight DOUBLE NOT NULL,
    exact DECIMAL(19, 0) NOT NULL,
    written BIGINT NOT NULL,
    PRIMARY KEY (set_id, entry),
    KEY by_weight (set_id, weight, exact, entry))`,
  sql`collections_events (
    namespace_id BIGINT NOT NULL,
    millis BIGINT NOT NULL,
    id BIGINT NOT NULL AUTO_INCREMENT,
    metadata LONGBLOB NOT NULL,
    dimensions LONGBLOB NOT NULL,
    payload LONGBLOB,
    PRIMARY KEY (namespace_id, millis, id),
    UNIQUE KEY by_id (id),
    FOREIGN KEY (namespace_id) REFERENCES collections_namespaces (id))`,
  sql`collections_schema (version INT NOT NULL PRIMARY KEY)`,
];

async function versionOf(session: Session): Promise<number | null> {
  try {
    const [[version]] = await session.rows<[number | null]>(
      sql`SELECT MAX(version) FROM collections_schema`,
    );
    return version;
  } catch (error) {
    if (errnoOf(error) === ERRNO.noSuchTable) return null;
    throw error;
  }
}

/** The version is written last, so whoever comes after an interrupted start finishes it. */
export async function ensureSchema(session: Session): Promise<void> {
  const version = await versionOf(session);
  if (version === null) {
    for (const table of TABLES)
      await session.rows(sql`CREATE TABLE IF NOT EXISTS ${table} ENGINE=InnoDB ROW_FORMAT=DYNAMIC`);
    await session.change(
      sql`INSERT INTO collections_schema VALUES (${VERSION}) ON DUPLICATE KEY UPDATE version = version`,
    );
  } else if (version > VERSION) {
    throw new StorageError(
      'NEWER_FORMAT',
      `This MySQL database has version ${version} of the store's tables, and this release knows only ${VERSION}. Upgrade sqlite-collections.`,
    );
  }
}
