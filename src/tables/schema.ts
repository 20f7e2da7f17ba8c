import { CATALOGUE, qualified, quote } from './names.js';
import type { Kind } from './table.js';

interface Named {
  id: number;
  schema: string;
  name: string;
  kind: Kind;
}

/** What a cache stores as the expiry of an entry that has none. */
export const NEVER = Number.MAX_SAFE_INTEGER;

/** The prefix that the keys of one set share in a table of many. Queries must spell it as the index does. */
export const GROUP = "substr(key, 1, instr(key, '/'))";

/** The bytes of a cache's value. Queries must spell it as the index does. */
export const sizeOf = (value: string): string => `coalesce(length(CAST(${value} AS BLOB)), 0)`;

// `key`, `value` and `weight` have no type, so that SQLite converts nothing that is put in them.
const KEYED = 'id INTEGER PRIMARY KEY, key NOT NULL UNIQUE';

const TABLES: Record<Kind, { columns: string; indexes?: Record<string, string> }> = {
  list: { columns: 'position INTEGER PRIMARY KEY, id INTEGER NOT NULL, value' },
  set: { columns: KEYED },
  dict: { columns: `${KEYED}, value` },
  sortedSet: { columns: `${KEYED}, weight NOT NULL`, indexes: { rank: 'weight, key' } },
  sortedSets: { columns: `${KEYED}, weight NOT NULL`, indexes: { rank: `${GROUP}, weight, key` } },
  timeSeries: {
    columns:
      'id INTEGER PRIMARY KEY, timestamp INTEGER NOT NULL, metadata TEXT NOT NULL, ' +
      'dimensions TEXT NOT NULL, payload',
    indexes: { time: 'timestamp' },
  },
  cache: {
    columns: `${KEYED}, expires INTEGER NOT NULL DEFAULT ${NEVER}, used INTEGER NOT NULL DEFAULT 0, value`,
    indexes: { expires: 'expires', used: 'used', size: sizeOf('value') },
  },
};

export const isKind = (kind: string): boolean => Object.hasOwn(TABLES, kind);

/** The statements that make a collection's table. */
export function definitionOf(entry: Named): string[] {
  const { columns, indexes = {} } = TABLES[entry.kind];
  return [
    `CREATE TABLE ${qualified(entry)} (${columns})`,
    ...Object.entries(indexes).map(
      ([label, on]) => `CREATE INDEX ${helperName(entry, label)} ON ${quote(entry.name)} (${on})`,
    ),
    ...(entry.kind === 'cache' ? byteCounters(entry) : []),
  ];
}

/** The name of an index or a trigger. It goes by the table's id, which outlasts a rename. */
export function helperName({ schema, id }: Named, label: string): string {
  return `${schema}.${CATALOGUE}_${label}_${id}`;
}

/** Triggers keep a cache's total exact, whoever changes a value. */
function byteCounters(entry: Named): string[] {
  const [added, gone] = [`+ ${sizeOf('new.value')}`, `- ${sizeOf('old.value')}`];
  return [
    ['insert', 'INSERT', added],
    ['delete', 'DELETE', gone],
    ['update', 'UPDATE OF value', `${added} ${gone}`],
  ].map(
    ([label, event, change]) =>
      `CREATE TRIGGER ${helperName(entry, label)} AFTER ${event} ON ${quote(entry.name)} ` +
      `BEGIN UPDATE ${CATALOGUE} SET bytes = bytes ${change} WHERE id = ${entry.id}; END`,
  );
}
