import type { Cell } from '../../model/cell.js';

/** What differs from one SQLite library to the next. Errors are thrown as the library throws them. */
export interface Client {
  run(sql: string, parameters: readonly Cell[]): number;
  rows(sql: string, parameters: readonly Cell[]): unknown[][];
  /** Whether a transaction is open. `undefined` if the library cannot say. */
  inTransaction(): boolean | undefined;
  /** How many rows the connection has ever changed, where that is cheap to ask. */
  totalChanges?(): unknown;
  /** Whether other processes can have the database open too. */
  readonly isShared: boolean;
  serialize?(): Uint8Array;
  /** For a host that refuses transactions and pragmas in SQL. */
  readonly managed?: {
    readonly location: string;
    transaction<R>(body: () => R): R;
    byteSize(): number;
    flush(): Promise<void>;
  };
}
