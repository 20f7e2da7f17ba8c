import { missingNamespace, type Family } from '../family.js';
import type { Session } from './session.js';
import { sql, type Sql } from './sql.js';

/** A namespace during one call. Its id is never kept, since anyone may drop it and make another. */
export class Space {
  /** Picks its row of `collections_namespaces n`. */
  readonly isNamed: Sql;

  constructor(
    readonly session: Session,
    private readonly family: Family,
    private readonly name: string,
  ) {
    this.isNamed = sql`n.family = ${family} AND n.name = ${name}`;
  }

  missing(): Error {
    return missingNamespace(this.family, this.name);
  }

  async id(): Promise<number> {
    const [row] = await this.session.rows<[number]>(
      sql`SELECT id FROM collections_namespaces n WHERE ${this.isNamed}`,
    );
    if (!row) throw this.missing();
    return row[0];
  }

  /** For a statement that joins the namespace, and so has no rows if that is missing. */
  async rows<Row extends unknown[]>(statement: Sql): Promise<Row[]> {
    const rows = await this.session.rows<Row>(statement);
    if (rows.length === 0) await this.id();
    return rows;
  }

  /** How many rows of a table are its own. */
  async count(table: Sql): Promise<number> {
    const [[count]] = await this.session.rows<[number]>(
      sql`SELECT COUNT(*) FROM collections_namespaces n JOIN ${table} t ON t.namespace_id = n.id
        WHERE ${this.isNamed}`,
    );
    if (count === 0) await this.id();
    return count;
  }
}
