import { isUtf8 } from 'node:buffer';
import { databaseLink, type Database } from '../../library.js';
import type { Cell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { messageOf } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';

const PAGE_BYTES = 1024 * 1024;

const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

export function query(
  db: Database,
  sql: string,
  parameters: Cell[] = [],
  budget?: number,
): Cell[][] {
  const handle = databaseLink.handleOf(db);
  return handle.read(() => handle.connection.driver.rows(sql, parameters, budget));
}

/** A virtual table or a view may need an extension, which would otherwise be called damage. */
function withModules<R>(table: string, read: () => R): R {
  try {
    return read();
  } catch (cause) {
    const missing = /no such ((?:module|function): \w+)/.exec(messageOf(cause))?.[1];
    if (!missing) throw cause;
    throw new TypeError(
      `${describe(table)} needs the SQLite ${missing.replace(':', '')}, which is not built in. Copy it to a plain table first`,
      { cause },
    );
  }
}

/** A table or view of another program, in a copy of its file. */
export class ForeignTable {
  readonly columns: { name: string; type: string }[];
  /** Has the rows in order, with ids to page by, which views and some tables lack. */
  readonly #staged = quoted(`staged-${randomToken()}`);

  constructor(
    private readonly db: Database,
    name: string,
  ) {
    const sql = 'SELECT name, type FROM pragma_table_xinfo(?) WHERE hidden != 1';
    this.columns = withModules(name, () => query(db, sql, [name])).map(([name, type]) => ({
      name: String(name),
      type: String(type),
    }));
    const handle = databaseLink.handleOf(db);
    const { driver } = handle.connection;
    handle.write(() => {
      driver.run(`CREATE TABLE ${this.#staged} (${this.columns.map((_, i) => `c${i}`).join()})`);
      driver.run(`INSERT INTO ${this.#staged} SELECT * FROM ${quoted(name)} NOT INDEXED`);
    });
  }

  /** The cells of each row. An integer that a number would round is a bigint. */
  *rows(reach: (number: number) => void = () => {}): Generator<unknown[]> {
    const most = Number.MAX_SAFE_INTEGER;
    const cells = this.columns.map(
      (_, i) =>
        `c${i}, iif(typeof(c${i}) = 'integer' AND c${i} NOT BETWEEN -${most} AND ${most}, CAST(c${i} AS TEXT), NULL)`,
    );
    const sql = `SELECT rowid, ${cells.join()} FROM ${this.#staged} WHERE rowid > ? ORDER BY rowid`;
    for (let id = 0, page; (page = query(this.db, sql, [id], PAGE_BYTES)).length > 0;) {
      for (const row of page) {
        reach((id = row[0] as number));
        yield this.columns.map((_, i) => {
          const [cell, digits] = [row[2 * i + 1], row[2 * i + 2]];
          if (typeof cell === 'string' && cell.includes('\uFFFD')) this.#checkText(id, i);
          return digits === null ? cell : BigInt(digits as string);
        });
      }
    }
  }

  #checkText(id: number, column: number): void {
    const sql = `SELECT CAST(c${column} AS BLOB) FROM ${this.#staged} WHERE rowid = ?`;
    if (!isUtf8(query(this.db, sql, [id])[0][0] as Uint8Array))
      throw new TypeError(
        `the text in its column ${describe(this.columns[column].name)} is not UTF-8`,
      );
  }
}
