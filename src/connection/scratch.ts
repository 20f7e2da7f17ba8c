import type { Cell } from '../cell.js';
import { ShelfTable } from '../tables/shelf-table.js';
import type { Handle } from './handle.js';
import { openScratch } from './open-handle.js';

/** Without an engine there is no scratch storage, and everything stays in memory. */
export { hasEngine as hasScratch } from '../drivers/open-driver.js';

const CACHE_SIZE = 16 * 1024 * 1024;
/** The shelf is written and read in sequence, which a cache does not help. */
const SHELF_CACHE_SIZE = 1024 * 1024;

let tables: Handle | undefined;
let shelved: { handle: Handle; table: ShelfTable } | undefined;

/** The private database of this thread's large derived collections. */
export function scratchHandle(): Handle {
  return (tables ??= openScratch(CACHE_SIZE));
}

/** The shelf has a database to itself, so that a failed write of a collection cannot undo it. */
function onShelf<R>(use: (table: ShelfTable) => R): R {
  if (!shelved) {
    const handle = openScratch(SHELF_CACHE_SIZE);
    shelved = { handle, table: handle.write(() => new ShelfTable(handle.connection.driver)) };
  }
  const { handle, table } = shelved;
  return handle.read(() => use(table), 'write');
}

/** Cells put aside for the length of one call, to keep them out of memory. */
export class Shelf {
  #ids: number[] = [];

  put(cell: Cell): number {
    const id = onShelf((table) => table.put(cell));
    this.#ids.push(id);
    return id;
  }

  get(id: number): Cell {
    return onShelf((table) => table.get(id));
  }

  clear(): void {
    try {
      for (const id of this.#ids.splice(0)) onShelf((table) => table.remove(id));
    } catch {
      // This only frees room, and must not make a call that has done its work look failed.
    }
  }
}
