import type { Cell } from '../../model/cell.js';
import type { Client } from './client.js';

export interface DurableObjectConnection {
  sql: {
    exec(sql: string, ...parameters: Cell[]): { raw(): Iterable<unknown[]> };
    databaseSize: number;
  };
  transactionSync<R>(body: () => R): R;
  sync(): Promise<void>;
}

export function durableObjectClient(storage: DurableObjectConnection): Client {
  const rows: Client['rows'] = (sql, parameters) => [...storage.sql.exec(sql, ...parameters).raw()];
  return {
    isShared: false,
    inTransaction: () => undefined,
    rows,
    run(sql, parameters) {
      rows(sql, parameters);
      // The cursor's own `rowsWritten` counts index entries too.
      return rows('SELECT changes()', [])[0][0] as number;
    },
    managed: {
      location: ':durable-object:',
      transaction: (body) => storage.transactionSync(body),
      byteSize: () => storage.sql.databaseSize,
      flush: () => storage.sync(),
    },
  };
}
