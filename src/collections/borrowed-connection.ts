// The connections that can be borrowed, each described by just enough members to tell it apart.

/** A `Database` of sql.js. */
export interface SqlJsDatabase {
  prepare(sql: string): unknown;
  getRowsModified(): number;
}

/** A `Database` of better-sqlite3 or of `bun:sqlite`. */
export interface NativeDatabase {
  prepare(sql: string): unknown;
  readonly inTransaction: boolean;
}

/** A `DatabaseSync` of `node:sqlite`. */
export interface NodeSqliteDatabase {
  prepare(sql: string): unknown;
  createSession(): unknown;
}

/** The `ctx.storage` of a Cloudflare Durable Object that is backed by SQLite. */
export interface DurableObjectStorageLike {
  readonly sql: { exec(query: string): unknown };
  transactionSync(body: () => unknown): unknown;
}

/** An open SQLite connection of the app's own. The collections use it, and never close it. */
export type BorrowedConnection =
  SqlJsDatabase | NativeDatabase | NodeSqliteDatabase | DurableObjectStorageLike;
