// The writes in an entry of the journal. This is part of the stored format.
//
// A row that is not yet saved gets another id each time it is replayed. So it is referred to by a
// birth name instead: a random number for the tab and the table, plus the id that it first had. An
// id below zero is such a name, negated.
import { randomId } from '../../support/random.js';
import type { CatalogueEntry } from '../../tables/catalogue-entry.js';
import type { Kind } from '../../tables/kinds.js';
import type { Change, Operation, RowName } from '../../tables/operation-log.js';

export type WrittenTable = Pick<CatalogueEntry, 'id' | 'name' | 'codec'> & {
  kind: Kind;
  /** What the birth names of its rows start from. */
  base: number;
};

/** `table` is an index of the entry's tables. */
export type Write = Change & { table: number; isDefault?: boolean };

export interface Writes {
  /** An SQLite file that replaced the database before the transactions. */
  imported?: Uint8Array;
  tables: WrittenTable[];
  transactions: Write[][];
}

/** For each table, by id: the birth name of each row that is not yet saved, by its present id. */
export type UnsavedRows = Map<number, Map<number, number>>;

export function namesIn(unsaved: UnsavedRows, table: number): Map<number, number> {
  if (!unsaved.has(table)) unsaved.set(table, new Map());
  return unsaved.get(table)!;
}

/** Turns a tab's operations into writes. */
export class WritesMaker {
  unsaved: UnsavedRows = new Map();
  readonly #bases = new Map<number, number>();

  make(operations: Operation[]): Writes {
    const writes: Writes = { tables: [], transactions: [] };
    const indexes = new Map<CatalogueEntry, number>();
    let last: number | undefined;
    for (const operation of operations) {
      if (operation.type === 'import') {
        writes.imported = operation.bytes;
        this.unsaved.clear();
        this.#bases.clear();
        continue;
      }
      const { table, transaction } = operation;
      if (!indexes.has(table)) indexes.set(table, writes.tables.push(this.#describe(table)) - 1);
      if (transaction !== last) writes.transactions.push([]);
      last = transaction;
      const write = operation as unknown as Write & { transaction?: number };
      write.table = indexes.get(table)!;
      write.transaction = undefined;
      nameRows(write, namesIn(this.unsaved, table.id), writes.tables[write.table].base);
      writes.transactions.at(-1)!.push(write);
    }
    return writes;
  }

  #describe({ id, name, kind, codec }: CatalogueEntry): WrittenTable {
    if (!this.#bases.has(id)) this.#bases.set(id, randomId());
    return { id, name, kind: kind as Kind, codec, base: this.#bases.get(id)! };
  }
}

/** Notes the rows that a change adds, and puts birth names for the ids of the unsaved rows that it refers to. */
function nameRows(change: Change, names: Map<number, number>, base: number): void {
  const refer = (id: number) => -(names.get(id) ?? -id);
  const referTo = (row?: RowName) => row && (row.id = refer(row.id));
  switch (change.type) {
    case 'put':
      if (change.id !== undefined) names.set(change.id, base + change.id);
      return;
    case 'insert':
    case 'addEvents':
      if (change.type === 'insert') [change.previous, change.next].forEach(referTo);
      for (const [id] of change.rows as number[][]) names.set(id, base + id);
      return;
    case 'replace':
      return void referTo(change.row);
    case 'swap':
      return change.rows.forEach(referTo);
    case 'rekey':
      return void (change.id = refer(change.id));
    case 'remove':
    case 'reorder':
    case 'removeEvents':
      change.ids = change.ids.map(refer);
  }
}
