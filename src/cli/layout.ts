import type { Cell } from '../model/cell.js';

/** The text of a dump, in pieces. */
export interface Layout {
  start?: string;
  row(row: Cell[], index: number): string;
  end?: string;
}
