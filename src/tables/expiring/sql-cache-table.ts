import type { Cell, KeyCell } from '../../model/cell.js';
import { SqlKeyedTable } from '../keyed/sql-keyed-table.js';
import { CATALOGUE } from '../names.js';
import type { KeyedRow, PageRequest } from '../table.js';
import type { CacheRow, CacheTable, Listing } from './cache-table.js';

/** The bytes of a cache's value. Queries must spell it as the index does. */
export const sizeOf = (value: string): string => `coalesce(length(CAST(${value} AS BLOB)), 0)`;

/** A cache in SQL, with an index for each order that it is read in. */
export class SqlCacheTable extends SqlKeyedTable implements CacheTable {
  readonly #lastUse = `(SELECT max(used) FROM ${this.name})`;
  readonly #queries = {
    bytes: `SELECT bytes FROM ${this.entry.schema}.${CATALOGUE} WHERE id = ?`,
    find: `SELECT id, key, value, expires FROM ${this.name} WHERE key = ?`,
    renew: `UPDATE ${this.name} SET expires = ? WHERE key = ?`,
    renewAndUse: `UPDATE ${this.name} SET expires = ?, used = ${this.#lastUse} + 1 WHERE key = ?`,
    touch: `UPDATE ${this.name} SET used = ${this.#lastUse} + 1 WHERE key = ? AND used < ${this.#lastUse}`,
    expired: `SELECT count(*) FROM ${this.name} WHERE expires <= ?`,
  };

  get valueBytes(): number {
    return this.sql.value(this.#queries.bytes, [this.entry.id]) as number;
  }

  find(key: KeyCell): CacheRow | undefined {
    return this.sql.rows(this.#queries.find, [key])[0] as CacheRow | undefined;
  }

  renew(key: KeyCell, expires: number, used: boolean): void {
    const query = used ? this.#queries.renewAndUse : this.#queries.renew;
    if (this.sql.run(query, [expires, key]) === 0) return;
    this.changed();
    this.log?.({ type: 'renew', key, expires, used });
  }

  touch(key: KeyCell): void {
    this.sql.run(this.#queries.touch, [key]);
  }

  countExpired(now: number): number {
    return this.sql.value(this.#queries.expired, [now]) as number;
  }

  listing({ by, backwards, limit, liveAt = -Number.MAX_VALUE, values }: Listing): CacheRow[] {
    const order = backwards ? ' DESC' : '';
    // The `+` keeps SQLite on the index that gives the order.
    const query =
      `SELECT id, key, ${values ? 'value' : 'NULL'}, expires FROM ${this.name} ` +
      `WHERE ${by === 'expires' ? '' : '+'}expires > ? ` +
      `ORDER BY ${by === 'size' ? sizeOf('value') : by}${order}, id${order} LIMIT ? + 0`;
    return this.sql.rows(query, [liveAt, limit]) as CacheRow[];
  }

  override page(request: PageRequest): KeyedRow[] {
    return this.pageOf(`${request.values ? 'value' : 'NULL'}, expires`, request) as KeyedRow[];
  }

  override restore(rows: Iterable<Cell[]>): void {
    for (const row of rows as Iterable<CacheRow>) {
      super.restore([row]);
      this.renew(row[1], row[3], true);
    }
  }

  override logContents(): void {
    super.logContents();
    if (!this.log) return;
    for (const [, key, , expires] of this.dump() as Iterable<Cell[]> as Iterable<CacheRow>) {
      this.log({ type: 'renew', key, expires, used: true });
    }
  }
}
