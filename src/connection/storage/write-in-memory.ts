import { checkStackRoom } from '../../support/stack-room.js';
import type { Table } from '../../tables/table.js';
import type { TableRef } from './table-ref.js';

/** A write of rows that are in memory, where no commit comes to give them a new revision. */
export function writeInMemory<T extends Table, R>(ref: TableRef<T>, body: (table: T) => R): R {
  checkStackRoom();
  return ref.read((table) => {
    const { version } = table;
    const result = body(table);
    if (table.version !== version) ref.state.revise();
    return result;
  });
}
