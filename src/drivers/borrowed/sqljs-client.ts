import { StatementCache } from '../../engine/statement-cache.js';
import type { Cell } from '../../model/cell.js';
import type { Client } from './client.js';

interface SqlJsStatement {
  bind(parameters: readonly Cell[]): void;
  step(): boolean;
  get(): unknown[];
  reset(): void;
  free(): void;
}

export interface SqlJsConnection {
  prepare(sql: string): SqlJsStatement;
  getRowsModified(): number;
  export(): Uint8Array;
  exec(sql: string): unknown;
}

export function sqlJsClient(db: SqlJsConnection): Client {
  const statements = new StatementCache(
    (sql) => {
      // On a closed database `exec` says so, where `prepare` gives a misleading error.
      db.exec('');
      return db.prepare(sql);
    },
    (statement) => statement.free(),
  );

  function bound(sql: string, parameters: readonly Cell[]): SqlJsStatement {
    try {
      statements.get(sql).bind(parameters);
    } catch (error) {
      // Its `export()` frees every statement.
      if (!/Statement closed/.test(String(error))) throw error;
      statements.forget();
      statements.get(sql).bind(parameters);
    }
    return statements.get(sql);
  }

  function rows(sql: string, parameters: readonly Cell[]): unknown[][] {
    const statement = bound(sql, parameters);
    const found: unknown[][] = [];
    try {
      while (statement.step()) found.push(statement.get());
      return found;
    } finally {
      statement.reset();
    }
  }

  return {
    isShared: false,
    inTransaction: () => undefined,
    serialize: () => db.export(),
    rows,
    run(sql, parameters) {
      rows(sql, parameters);
      return db.getRowsModified();
    },
  };
}
