import type { Sql } from '../drivers/driver.js';
import type { Cell } from '../model/cell.js';
import { describe } from '../support/describe.js';
import { StorageError } from '../support/errors.js';
import { checksum, FIRST_FORMAT, FORMAT, type CatalogueEntry } from './catalogue-entry.js';
import { isKind, tableKind } from './kinds.js';
import { CATALOGUE, qualified, quote } from './names.js';

const SELECT = 'SELECT id, name, kind, codec, owner, last_id, removed, stamp, format, checksum';

/** The SQL of the catalogue, and of making, renaming and dropping the tables that it lists. */
export class CatalogueTable {
  readonly #name: string;

  constructor(
    private readonly sql: Sql,
    private readonly location: string,
    readonly schema = 'main',
  ) {
    this.#name = `${schema}.${CATALOGUE}`;
  }

  /** Refuses a database that a later release has written to. */
  checkFormat(): void {
    if (!this.#exists()) return;
    const newest = `SELECT max(format) FROM ${this.#name} WHERE typeof(format) = 'integer'`;
    this.#checkFormat(this.sql.value(newest));
  }

  /** SQLite's complaints about the whole database. */
  checkIntegrity(): string[] {
    return this.sql
      .rows('PRAGMA integrity_check(20)')
      .flat()
      .map(String)
      .filter((line) => line !== 'ok');
  }

  all(): CatalogueEntry[] {
    return this.#select('');
  }

  volatile(): CatalogueEntry[] {
    return this.#select('WHERE owner IS NOT NULL');
  }

  byId(id: number): CatalogueEntry | undefined {
    return this.#select('WHERE id = ?', id)[0];
  }

  stampOf({ id }: CatalogueEntry): Cell | undefined {
    try {
      return this.sql.value(`SELECT stamp FROM ${this.#name} WHERE id = ?`, [id]);
    } catch (error) {
      // Asking first would be slow, and only a rollback of the very first table removes the catalogue.
      if (this.#exists()) throw error;
    }
  }

  /** Ignores ASCII case, as SQLite does for table names. */
  byName(name: string): CatalogueEntry | undefined {
    return this.#select('WHERE name = ?', name)[0];
  }

  /** Whether any table, view or index has this name. */
  isTaken(name: string): boolean {
    const query = `SELECT 1 FROM ${this.schema}.sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'`;
    return this.sql.value(query, [name]) !== undefined;
  }

  checkTableExists({ name }: CatalogueEntry): void {
    if (this.isTaken(name)) return;
    throw new StorageError(
      'CORRUPT',
      `${this.location} lists the collection ${describe(name)} but has no such table. ` +
        `If it was dropped on purpose, delete its row from ${CATALOGUE}.`,
    );
  }

  create(entry: CatalogueEntry): void {
    const { sql } = this;
    sql.run(
      `CREATE TABLE IF NOT EXISTS ${this.#name} (id INTEGER PRIMARY KEY, ` +
        'name TEXT NOT NULL UNIQUE COLLATE NOCASE, kind TEXT NOT NULL, format INTEGER NOT NULL, ' +
        'codec TEXT NOT NULL, owner TEXT, last_id INTEGER NOT NULL, removed INTEGER NOT NULL, ' +
        'stamp TEXT NOT NULL, checksum INTEGER NOT NULL, bytes INTEGER NOT NULL)',
    );
    for (const statement of tableKind(entry).definition(entry)) sql.run(statement);
    const {
      id,
      name,
      kind,
      format = tableKind(entry).format,
      codec,
      owner,
      lastId,
      removed,
      stamp,
    } = entry;
    const row = [id, name, kind, format, codec, owner, lastId, removed, stamp, checksum(entry)];
    sql.run(`INSERT INTO ${this.#name} VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0)`, row);
  }

  rename(entry: CatalogueEntry, to: string, stamp: string): void {
    // By way of another name, since SQLite refuses a change of case alone.
    const between = `${CATALOGUE}_renaming`;
    this.sql.run(`ALTER TABLE ${qualified(entry)} RENAME TO ${between}`);
    this.sql.run(`ALTER TABLE ${this.schema}.${between} RENAME TO ${quote(to)}`);
    this.sql.run(`UPDATE ${this.#name} SET name = ?, stamp = ? WHERE id = ?`, [
      to,
      stamp,
      entry.id,
    ]);
  }

  setOwner(entry: CatalogueEntry, owner: string | null, stamp: string): void {
    const row = [owner, stamp, checksum({ ...entry, owner }), entry.id];
    this.sql.run(`UPDATE ${this.#name} SET owner = ?, stamp = ?, checksum = ? WHERE id = ?`, row);
  }

  drop(entry: CatalogueEntry): void {
    this.sql.run(`DROP TABLE IF EXISTS ${qualified(entry)}`);
    tableKind(entry).afterDrop?.(this.sql, entry);
    this.sql.run(`DELETE FROM ${this.#name} WHERE id = ?`, [entry.id]);
  }

  /** Makes `entry` here, as a copy of a table of another schema. */
  createCopy(entry: CatalogueEntry, source: CatalogueEntry): void {
    this.create(entry);
    this.sql.run(`INSERT INTO ${qualified(entry)} SELECT * FROM ${qualified(source)}`);
    tableKind(entry).afterCopy?.(this.sql, entry, source);
  }

  /** Drops the volatile tables of a copy, leaving none of their bytes in it. */
  eraseVolatile(): void {
    const entries = this.volatile();
    for (const entry of entries) this.drop(entry);
    if (entries.length > 0) this.sql.run('VACUUM');
  }

  #exists(): boolean {
    return this.isTaken(CATALOGUE);
  }

  #select(clause: string, ...parameters: Cell[]): CatalogueEntry[] {
    if (!this.#exists()) return [];
    return this.sql
      .rows(`${SELECT} FROM ${this.#name} ${clause}`, parameters)
      .map((row) => this.#toEntry(row));
  }

  #toEntry([
    id,
    name,
    kind,
    codec,
    owner,
    lastId,
    removed,
    stamp,
    format,
    sum,
  ]: Cell[]): CatalogueEntry {
    this.#checkFormat(format);
    const { schema } = this;
    const entry = {
      id,
      schema,
      name,
      kind,
      format,
      codec,
      owner,
      lastId,
      removed,
      stamp,
    } as CatalogueEntry;
    const sound =
      Number.isInteger(format) &&
      entry.format! >= FIRST_FORMAT &&
      [name, kind, codec, stamp, owner ?? ''].every((cell) => typeof cell === 'string') &&
      isKind(entry.kind) &&
      // An owner becomes part of a path.
      /^[\w-]*$/.test(entry.owner ?? '') &&
      sum === checksum(entry);
    if (sound) return entry;
    throw new StorageError(
      'CORRUPT',
      `The row for ${describe(name)} in the table ${CATALOGUE} of ${this.location} is damaged. ` +
        'Undo any edit of it, or restore a backup.',
    );
  }

  #checkFormat(format: Cell | undefined): void {
    if (typeof format !== 'number' || format <= FORMAT) return;
    throw new StorageError(
      'NEWER_FORMAT',
      `${this.location} is in format ${format}, and this release reads formats up to ${FORMAT}. ` +
        'Upgrade sqlite-collections.',
    );
  }
}
