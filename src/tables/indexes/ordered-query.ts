// Reads a table in the order of some columns, a page at a time.
import type { Sql } from '../../drivers/driver.js';
import type { Cell } from '../../model/cell.js';
import { PAGE_BYTES } from '../table.js';

/** A piece of SQL with its parameters. */
export type Clause = [sql: string, ...parameters: Cell[]];

/** `rowid`, the key of a dict or the id of a list's row, and the value. */
export type OrderedRow = [rowid: number, name: Cell, value: Cell];

export interface Ordering {
  /** The table, and its index if it has one. */
  from: string;
  name: 'key' | 'id';
  columns: string[];
}

/** What is asked for: the first `equal` columns are fixed, and the bounds are on those that follow. */
export interface Selection {
  equal: Clause[];
  low: Clause[];
  high: Clause[];
  /** What else must hold. No seek is made on it. */
  filters: Clause[];
  backwards: boolean;
}

function where(clauses: Clause[]): Clause {
  const sql = clauses.map(([text]) => text).join(' AND ');
  return [sql ? `WHERE ${sql}` : '', ...clauses.flatMap(([, ...parameters]) => parameters)];
}

export function rowsWhere(
  sql: Sql,
  { from, name }: Ordering,
  [text, ...parameters]: Clause,
): OrderedRow[] {
  return sql.rows(
    `SELECT rowid, ${name}, value FROM ${from} WHERE ${text}`,
    parameters,
  ) as OrderedRow[];
}

/** The query for the first row whose columns equal its parameters. */
export function lookupSql({ from, name, columns }: Ordering): string {
  const equal = columns.map((column) => `${column} = ?`).join(' AND ');
  return `SELECT rowid, ${name}, value FROM ${from} WHERE ${equal} ORDER BY rowid LIMIT 1`;
}

export function countRows(
  sql: Sql,
  { from }: Ordering,
  { equal, low, high, filters }: Selection,
): number {
  const [text, ...parameters] = where([...equal, ...low, ...high, ...filters]);
  return sql.value(`SELECT count(*) FROM ${from} ${text}`, parameters) as number;
}

/** The rows that follow `after`, or else those that follow the first `skip`. Only an empty page is the end. */
export function orderedPage(
  sql: Sql,
  { from, name, columns }: Ordering,
  { equal, low, high, filters, backwards }: Selection,
  page: { after?: OrderedRow; skip: number; limit: number },
): OrderedRow[] {
  // Keys are unique, and all else is told apart by its place in the table.
  const order = columns[0] === 'key' ? columns : [...columns, 'rowid'];
  const select = (clauses: Clause[], fixed: number, skip: number) => {
    const [text, ...parameters] = where([...clauses, ...filters]);
    const by = order.slice(fixed).map((column) => (backwards ? `${column} DESC` : column));
    const query = `SELECT rowid, ${name}, value FROM ${from} ${text} ORDER BY ${by.join(', ')} LIMIT ? + 0 OFFSET ? + 0`;
    return sql.rows(query, [...parameters, page.limit, skip], PAGE_BYTES) as OrderedRow[];
  };
  const { after } = page;
  if (!after) return select([...equal, ...low, ...high], equal.length, page.skip);

  // SQLite works out the keys of the last row again, so that they are exactly its own.
  const compare = (column: string, operator: string): Clause =>
    column === 'rowid' || column === 'key'
      ? [`${column} ${operator} ?`, after[column === 'rowid' ? 0 : 1]]
      : [`${column} ${operator} (SELECT ${column} FROM (SELECT ? AS value))`, after[2]];
  // The ties and the rest are asked for apart, so that each query is one seek in the index.
  for (let fixed = order.length - 1; fixed >= equal.length; fixed--) {
    const same = order.slice(0, fixed).map((column) => compare(column, '='));
    const beyond = compare(order[fixed], backwards ? '<' : '>');
    const far = fixed > equal.length ? [] : backwards ? low : high;
    const rows = select([...same, beyond, ...far], fixed, 0);
    if (rows.length > 0) return rows;
  }
  return [];
}
