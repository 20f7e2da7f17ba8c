import type { Sql } from '../drivers/driver.js';
import type { Cell } from '../model/cell.js';
import { CATALOGUE } from './names.js';

const SPILL = `${CATALOGUE}_spill`;

/** Cells put aside in a scratch database, by number. */
export class SpillTable {
  #lastId = 0;

  constructor(private readonly sql: Sql) {
    sql.run(`CREATE TABLE IF NOT EXISTS ${SPILL} (id INTEGER PRIMARY KEY, cell)`);
  }

  put(cell: Cell): number {
    this.sql.run(`INSERT INTO ${SPILL} VALUES (?, ?)`, [++this.#lastId, cell]);
    return this.#lastId;
  }

  get(id: number): Cell {
    return this.sql.value(`SELECT cell FROM ${SPILL} WHERE id = ?`, [id]) as Cell;
  }

  remove(id: number): void {
    this.sql.run(`DELETE FROM ${SPILL} WHERE id = ?`, [id]);
  }
}
