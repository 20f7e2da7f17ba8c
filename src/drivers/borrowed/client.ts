import type { Cell } from '../../cell.js';

/** What differs from one SQLite library to the next. Errors are thrown as the library throws them. */
export interface Client {
  run(sql: string, parameters: readonly Cell[]): number;
  rows(sql: string, parameters: readonly Cell[]): unknown[][];
  /** Whether a transaction is open. `undefined` if the library cannot say. */
  inTransaction(): boolean | undefined;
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

const MAX_STATEMENTS = 512;

/** Prepared statements by their SQL. */
export class StatementCache<S> {
  readonly #statements = new Map<string, S>();

  constructor(
    private readonly prepare: (sql: string) => S,
    private readonly free?: (statement: S) => void,
  ) {}

  get(sql: string): S {
    let statement = this.#statements.get(sql);
    if (statement !== undefined) return statement;
    if (this.#statements.size >= MAX_STATEMENTS) {
      const [[oldestSql, oldest]] = this.#statements;
      this.#statements.delete(oldestSql);
      this.free?.(oldest);
    }
    this.#statements.set(sql, (statement = this.prepare(sql)));
    return statement;
  }

  /** For when the library has freed them all itself. */
  forget(): void {
    this.#statements.clear();
  }
}
