import type { Cell, KeyCell } from '../model/cell.js';
import type { CatalogueEntry } from './catalogue-entry.js';
import type { IndexKind } from './indexes/index-schema.js';

/** Which list row is meant. The position is only a hint. */
export interface RowName {
  id: number;
  position?: number;
}

/** A write, in terms of the rows that it touched, so that it can be done again on other data. It is part of the stored format. */
export type Change =
  | { type: 'create' | 'drop' }
  | { type: 'rename'; name: string }
  // With no `kind`, the index is dropped.
  | { type: 'index'; paths: readonly string[]; kind?: IndexKind }
  | { type: 'put'; id?: number; key: KeyCell; value: Cell; edit?: boolean }
  | { type: 'rekey'; id: number; key: KeyCell }
  // With no `before`, it goes last.
  | { type: 'move'; key: KeyCell; before?: KeyCell }
  | { type: 'delete'; keys: KeyCell[] }
  // With no `next`, it is an append; with no `previous`, it goes at the start.
  | { type: 'insert'; index: number; previous?: RowName; next?: RowName; rows: Cell[][] }
  | { type: 'replace'; row: RowName; value: Cell; edit: boolean }
  | { type: 'remove'; position?: number; ids: number[] }
  | { type: 'swap'; rows: RowName[] }
  | { type: 'reorder'; ids: number[] }
  | { type: 'renew'; key: KeyCell; expires: number; used: boolean }
  | { type: 'addEvents'; rows: Cell[][] }
  | { type: 'removeEvents'; ids: number[] };

export type TableOperation = Change & {
  table: CatalogueEntry;
  /** The same for the operations of one outermost transaction. */
  transaction: number;
  /** It is part of the `defaults` of a new table. */
  isDefault?: boolean;
};

export type Operation = TableOperation | { type: 'import'; bytes: Uint8Array };

/** The newest writes, oldest first, until they are made into an entry of the journal. */
export class OperationLog {
  operations: Operation[] = [];
  /** Raised as each outermost transaction begins. */
  transaction = 0;

  add(table: CatalogueEntry, change: Change): void {
    this.operations.push({ ...change, table, transaction: this.transaction });
  }

  /** Marks what `fill` writes as defaults. */
  asDefaults(fill: () => void): void {
    const start = this.operations.length;
    fill();
    for (const operation of this.operations.slice(start)) {
      (operation as TableOperation).isDefault = true;
    }
  }
}
