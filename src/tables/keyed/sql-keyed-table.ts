import { cellSize, type Cell, type KeyCell } from '../../model/cell.js';
import type { CatalogueEntry } from '../catalogue-entry.js';
import { lastIdOf, SqlTable, type TableHost } from '../sql-table.js';
import type { TableState } from '../table-state.js';
import {
  dumpKeyed,
  PAGE_BYTES,
  type KeyedRow,
  type KeyedTable,
  type PageRequest,
  type PrefixRequest,
} from '../table.js';
import { CellCache } from './cell-cache.js';
import { freeIdBefore } from './free-id.js';
import { SparseIndex } from './sparse-index.js';

/** A statement costs about as much as a row. This many stay within every host's limit of parameters. */
const BATCH = 32;

/** The column of the values, the SQL that reads it, and that which takes a parameter for it. */
const VALUE = { name: 'value', read: 'value', parameter: '?' };

/** A dict or set in SQL. Adding a key does not touch the catalogue: the table has the last id. */
export class SqlKeyedTable extends SqlTable implements KeyedTable {
  /** What reads a value, or `NULL` for a set. */
  readonly #value: string;
  readonly #queries;
  /** The columns that a new row fills, and their parameters. */
  readonly #inserted: [columns: string, parameters: string];
  #addMany: string | undefined;
  #recent: CellCache | undefined;
  #sparseIndex: SparseIndex | undefined;

  constructor(host: TableHost, entry: CatalogueEntry, state: TableState, column = VALUE) {
    super(host, entry, state, lastIdOf(host, entry));
    const { name } = this;
    const value = entry.kind === 'set' ? 'NULL' : column.name;
    const { parameter } = column;
    this.#value = entry.kind === 'set' ? 'NULL' : column.read;
    this.#inserted =
      value === 'NULL' ? ['id, key', '(?,?)'] : [`id, key, ${value}`, `(?,?,${parameter})`];
    this.#queries = {
      get: `SELECT ${this.#value} FROM ${name} WHERE key = ?`,
      id: `SELECT id FROM ${name} WHERE key = ?`,
      add:
        value === 'NULL'
          ? `INSERT OR IGNORE INTO ${name} (id, key) VALUES (?, ?)`
          : `INSERT INTO ${name} (id, key, ${value}) VALUES (?, ?, ${parameter}) ON CONFLICT (key) DO NOTHING`,
      update: `UPDATE ${name} SET ${value} = ${parameter} WHERE key = ?`,
      remove: `DELETE FROM ${name} WHERE key = ?`,
    };
  }

  has(key: KeyCell): boolean {
    return this.idOf(key) !== undefined;
  }

  get(key: KeyCell): Cell | undefined {
    const recent = this.#recent?.get(key);
    if (recent !== undefined) return recent;
    const value = this.sql.value(this.#queries.get, [key]);
    if (value !== undefined) (this.#recent ??= new CellCache()).offer(key, value);
    return value;
  }

  idOf(key: KeyCell): number | undefined {
    return this.sql.value(this.#queries.id, [key]) as number | undefined;
  }

  idAt(index: number): number {
    if (this.removed === 0) return index + 1;
    const id = (this.#sparseIndex ??= new SparseIndex(this.sql, this.name)).idAt(index, this.size);
    if (id === undefined) throw this.damaged();
    return id;
  }

  page(request: PageRequest): KeyedRow[] {
    return this.pageOf(request.values ? this.#value : 'NULL', request) as KeyedRow[];
  }

  keysByPrefix({ prefix, after, skip, limit }: PrefixRequest): string[] {
    // No UTF-8 has the byte FF, so the upper bound is just past all that starts with the prefix.
    const query =
      `SELECT key FROM ${this.name} WHERE key ${after === undefined ? '>=' : '>'} ? ` +
      "AND key < ? || CAST(x'ff' AS TEXT) ORDER BY key LIMIT ? + 0 OFFSET ? + 0";
    return this.sql
      .rows(query, [after ?? prefix, prefix, limit, skip])
      .map(([key]) => key as string);
  }

  add(key: KeyCell, value: Cell): boolean {
    if (this.sql.run(this.#queries.add, this.#row(this.lastId + 1, key, value)) === 0) return false;
    this.countAdded(1);
    this.log?.({ type: 'put', id: this.lastId, key, value });
    return true;
  }

  put(key: KeyCell, value: Cell, edit = false): void {
    if (this.add(key, value)) return;
    this.#recent?.delete(key);
    if (this.sql.run(this.#queries.update, [value, key]) === 0) throw this.damaged();
    this.changed();
    this.state.replaced(edit, () => this.idOf(key)!);
    this.log?.({ type: 'put', key, value, edit });
  }

  putAll(rows: Iterable<Cell[]>): void {
    const one = ([key, value]: Cell[]) =>
      this.#value === 'NULL' ? this.add(key!, null) : this.put(key!, value);
    let batch: Cell[][] = [];
    // Once a key has been met, more are likely. A unique index must refuse a row, and not skip it.
    let mayBatch = !this.log;
    for (const row of rows) {
      if (!mayBatch) one(row);
      else if (batch.push(row) === BATCH || cellSize(row.at(-1)!) > PAGE_BYTES / BATCH) {
        mayBatch = batch.length === BATCH && !this.hasUniqueIndex && this.#addAll(batch);
        if (!mayBatch) batch.forEach(one);
        batch = [];
      }
    }
    batch.forEach(one);
  }

  rekey(id: number, key: KeyCell): void {
    this.#recent = undefined;
    this.sql.run(`UPDATE ${this.name} SET key = ? WHERE id = ?`, [key, id]);
    this.changed();
    this.log?.({ type: 'rekey', id, key });
  }

  move(key: KeyCell, before?: KeyCell): void {
    const { sql, name, state } = this;
    const [from, next] = [this.idOf(key)!, before === undefined ? undefined : this.idOf(before)];
    if (from === next) return;
    // Only live values go by the ids of a dict.
    const ids = state.overwrites && new Map<number, number>();
    let highest = this.lastId;
    const moved = (old: number, id: number) => {
      ids?.set(old, id);
      highest = Math.max(highest, id);
    };
    this.changed();
    const to = next === undefined ? this.lastId + 1 : freeIdBefore(sql, name, next, moved);
    sql.run(`UPDATE ${name} SET id = ? WHERE key = ?`, [to, key]);
    moved(from, to);
    if (next === undefined) this.#sparseIndex?.removed(from);
    else this.#sparseIndex = undefined;
    const unused = highest - this.lastId;
    this.countAdded(unused);
    this.countRemoved(unused);
    state.reordered(ids);
    if (ids) {
      const onRollback = () => state.reordered(new Map([...ids].map(([old, id]) => [id, old])));
      this.host.onEnd({ onRollback });
    }
    this.log?.({ type: 'move', key, before });
  }

  remove(key: KeyCell): boolean {
    this.#recent?.delete(key);
    const id = this.#sparseIndex?.isEmpty === false ? this.idOf(key) : undefined;
    if (this.sql.run(this.#queries.remove, [key]) === 0) return false;
    if (id !== undefined) this.#sparseIndex!.removed(id);
    this.countRemoved(1);
    this.log?.({ type: 'delete', keys: [key] });
    return true;
  }

  override clear(): void {
    this.#recent = this.#sparseIndex = undefined;
    if (this.size > 0)
      this.log?.({ type: 'delete', keys: Array.from(this.dump(), (row) => row[1]) });
    super.clear();
  }

  override forgetValues(): void {
    this.#recent = undefined;
    super.forgetValues();
  }

  dump(): Iterable<KeyedRow> {
    return dumpKeyed(this);
  }

  restore(rows: Iterable<Cell[]>): void {
    this.#sparseIndex = undefined;
    for (const [id, key, value] of rows as Iterable<KeyedRow>) {
      this.sql.run(this.#queries.add, this.#row(id, key, value));
      this.countRemoved(-1);
      this.log?.({ type: 'put', id, key, value });
    }
  }

  override logContents(): void {
    if (!this.log) return;
    for (const [id, key, value] of this.dump()) this.log({ type: 'put', id, key, value });
  }

  /** Rows of the id, the key and `columns`. */
  protected pageOf(columns: string, { from, limit, backwards, join }: PageRequest): Cell[][] {
    const other = join && (join.table as SqlKeyedTable).name;
    const filter = join
      ? `AND ${join.present ? '' : 'NOT'} EXISTS (SELECT 1 FROM ${other} AS b WHERE b.key = a.key)`
      : '';
    // A bare `LIMIT ?` makes SQLite plan the statement again for each new number.
    const query =
      `SELECT id, key, ${columns} FROM ${this.name} AS a ` +
      `WHERE id ${backwards ? '<' : '>'} ? ${filter} ORDER BY id ${backwards ? 'DESC' : ''} LIMIT ? + 0`;
    return this.sql.rows(query, [from, limit], PAGE_BYTES);
  }

  /** Returns whether every key was new. The ids of the others are left unused. */
  #addAll(batch: Cell[][]): boolean {
    const cells: Cell[] = [];
    let id = this.lastId;
    for (const row of batch) {
      cells.push(++id, row[0]);
      if (this.#value !== 'NULL') cells.push(row[1]);
    }
    const [columns, row] = this.#inserted;
    this.#addMany ??= `INSERT OR IGNORE INTO ${this.name} (${columns}) VALUES ${Array(BATCH).fill(row).join()}`;
    const added = this.sql.run(this.#addMany, cells);
    if (added === 0) return false;
    this.countAdded(BATCH);
    if (added < BATCH) this.countRemoved(BATCH - added);
    return added === BATCH;
  }

  #row(id: number, key: KeyCell, value: Cell): Cell[] {
    return this.#value === 'NULL' ? [id, key] : [id, key, value];
  }
}
