import { describe } from '../support/describe.js';

export const CATALOGUE = '_sqlite_collections';
export const BLOCKS = `${CATALOGUE}_blocks`;

/** A dict of ours: for each persistent object, by the id of its table, the defaults that it has been given. */
export const DEFAULTS = `${CATALOGUE}_defaults`;

/** A dict of ours, with the number of steps that `migrate()` has run. */
export const MIGRATIONS = `${CATALOGUE}_migrations`;

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function qualified({ schema, name }: { schema: string; name: string }): string {
  return `${schema}.${quote(name)}`;
}

/** Refuses a name that SQLite would alter or that is not ours to use. */
export function checkTableName(name: unknown): asserts name is string {
  if (typeof name !== 'string' || name === '') {
    throw new TypeError(`A table name must be a non-empty string, not ${describe(name)}.`);
  }
  if (/[\0\p{Surrogate}]/u.test(name)) {
    throw new TypeError(`The table name ${describe(name)} has a NUL or a lone surrogate in it.`);
  }
  const reserved = /^(sqlite_|_sqlite_collections)/i.exec(name);
  if (reserved) {
    throw new TypeError(
      `The table name ${describe(name)} is reserved. Choose one that does not start with ${reserved[0]}.`,
    );
  }
}

/** The name of an index or a trigger. It goes by the table's id, which outlasts a rename. */
export function helperName({ schema, id }: { schema: string; id: number }, label: string): string {
  return `${schema}.${CATALOGUE}_${label}_${id}`;
}
