const MAX_STATEMENTS = 512;

/** Prepared statements by their SQL. The oldest is freed to make room. */
export class StatementCache<S> {
  readonly #statements = new Map<string, S>();

  constructor(
    private readonly prepare: (sql: string) => S,
    private readonly free?: (statement: S) => void,
  ) {}

  get(sql: string): S {
    return this.#statements.get(sql) ?? this.#add(sql);
  }

  freeAll(): void {
    for (const statement of this.#statements.values()) this.free?.(statement);
    this.forget();
  }

  /** For when they have been freed by other means. */
  forget(): void {
    this.#statements.clear();
  }

  #add(sql: string): S {
    const statement = this.prepare(sql);
    if (this.#statements.size >= MAX_STATEMENTS) {
      const [[oldestSql, oldest]] = this.#statements;
      this.#statements.delete(oldestSql);
      this.free?.(oldest);
    }
    this.#statements.set(sql, statement);
    return statement;
  }
}
