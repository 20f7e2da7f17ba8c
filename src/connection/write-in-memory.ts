import { checkStackRoom } from '../stack-room.js';
import type { Table } from '../tables/table.js';
import type { Place } from './place.js';

/** A write of rows that are in memory, where no commit comes to give them a new revision. */
export function writeInMemory<T extends Table, R>(place: Place<T>, body: (table: T) => R): R {
  checkStackRoom();
  return place.read((table) => {
    const { version } = table;
    const result = body(table);
    if (table.version !== version) place.state.revise();
    return result;
  });
}
