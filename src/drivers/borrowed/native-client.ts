import { StatementCache } from '../../engine/statement-cache.js';
import type { Cell } from '../../model/cell.js';
import type { Client } from './client.js';

type Parameter = Cell | bigint;

interface NativeStatement {
  run(...parameters: Parameter[]): { changes: number | bigint };
  all(...parameters: Parameter[]): object[];
  get(): unknown;
  /** bun:sqlite, whose `raw` is another method than better-sqlite3's. */
  values?(...parameters: Parameter[]): unknown[][];
  /** better-sqlite3 */
  reader?: boolean;
  raw?(on: boolean): unknown;
  pluck?(): unknown;
  /** node:sqlite */
  setReturnArrays?(on: boolean): void;
}

export interface NativeConnection {
  prepare(sql: string): NativeStatement;
  inTransaction?: boolean;
  isTransaction?: boolean;
  serialize?(): Uint8Array;
}

/** These libraries bind every number as a float, and a bigint as an integer. */
const toParameter = (cell: Cell) => (Number.isSafeInteger(cell) ? BigInt(cell as number) : cell);

/** better-sqlite3, and `bun:sqlite` and `node:sqlite`, which were modelled on it. */
export function nativeClient(db: NativeConnection): Client {
  const statements = new StatementCache((sql) => {
    const statement = db.prepare(sql);
    if (statement.reader && !statement.values) statement.raw?.(true);
    statement.setReturnArrays?.(true);
    return statement;
  });
  let counter: NativeStatement | undefined;
  return {
    totalChanges() {
      if (!counter) (counter = db.prepare('SELECT total_changes() AS n')).pluck?.();
      const row = counter.get();
      return typeof row === 'object' ? (row as { n: unknown }).n : row;
    },
    isShared: true,
    inTransaction: () => db.inTransaction ?? db.isTransaction,
    serialize: db.serialize?.bind(db),
    run: (sql, cells) => Number(statements.get(sql).run(...cells.map(toParameter)).changes),
    rows(sql, cells) {
      const statement = statements.get(sql);
      const parameters = cells.map(toParameter);
      const rows = statement.values?.(...parameters) ?? statement.all(...parameters);
      return rows.map((row) => (Array.isArray(row) ? row : Object.values(row)));
    },
  };
}
