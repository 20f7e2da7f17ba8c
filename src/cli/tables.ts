// Opening any table of a file, whatever its kind and its serializer.
import fs from 'node:fs';
import { CACHE } from '../cache/cache-type.js';
import type { CollectionKind } from '../core.js';
import {
  construct,
  Database,
  databaseLink,
  describeTables,
  DICT,
  LIST,
  SET,
  SORTED_SET,
  type SortedSetCore,
  TIME_SERIES,
  type CollectionType,
  type Core,
  type TableInfo,
} from '../library.js';
import type { Cell } from '../model/cell.js';
import { SORTED_SETS } from '../store/namespace/sorted-sets-type.js';
import { describe } from '../support/describe.js';

const TYPES = {
  list: LIST,
  set: SET,
  dict: DICT,
  sortedSet: SORTED_SET,
  sortedSets: SORTED_SETS,
  timeSeries: TIME_SERIES,
  cache: CACHE,
} satisfies Record<CollectionKind, unknown>;

export const KINDS = Object.keys(TYPES);

export function openToRead(file: string): Database {
  if (!fs.existsSync(file)) throw new Error(`${file} does not exist.`);
  return new Database(file, { readOnly: true });
}

export const tablesOf = (db: Database): TableInfo[] => describeTables(databaseLink.handleOf(db));

export function findTable(db: Database, name: string): TableInfo {
  const table = tablesOf(db).find((each) => each.name === name);
  if (table) return table;
  throw new Error(
    `${db.location} has no collection ${describe(name)}. "sqlite-collections ls" lists those that it has.`,
  );
}

const same = (data: unknown) => data;

/** A custom serializer is not at hand, so what it wrote is taken as it is: a string or bytes. */
export function openTable(db: Database, { name, kind, codec }: Omit<TableInfo, 'size'>): Core {
  const hasKeys = kind === 'dict' || kind === 'cache';
  const options = {
    connection: db,
    tableName: name,
    ...(codec !== 'default' && { serializer: same, deserializer: same }),
    ...(codec === 'custom' && hasKeys && { keySerializer: same, keyDeserializer: same }),
  };
  return construct(TYPES[kind] as unknown as CollectionType, options, undefined);
}

/** The rows in the order in which the collection gives them. */
export const rowsInOrder = (core: Core): Iterable<Cell[]> =>
  core.setup.kind === 'sortedSet' ? (core as SortedSetCore).inOrder((row) => row) : core.rows();
