import type { Cell } from '../cell.js';
import type { Sql } from '../drivers/driver.js';
import { CATALOGUE } from './names.js';

const SHELF = `${CATALOGUE}_shelf`;

/** Cells put aside in a scratch database, by number. */
export class ShelfTable {
  #lastId = 0;

  constructor(private readonly sql: Sql) {
    sql.run(`CREATE TABLE IF NOT EXISTS ${SHELF} (id INTEGER PRIMARY KEY, cell)`);
  }

  put(cell: Cell): number {
    this.sql.run(`INSERT INTO ${SHELF} VALUES (?, ?)`, [++this.#lastId, cell]);
    return this.#lastId;
  }

  get(id: number): Cell {
    return this.sql.value(`SELECT cell FROM ${SHELF} WHERE id = ?`, [id]) as Cell;
  }

  remove(id: number): void {
    this.sql.run(`DELETE FROM ${SHELF} WHERE id = ?`, [id]);
  }
}
