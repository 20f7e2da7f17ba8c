import type { Cell } from '../../model/cell.js';
import { SpillTable } from '../../tables/spill-table.js';
import type { Handle } from '../handles/handle.js';
import { openScratch } from '../handles/open-handle.js';

/** Without an engine there is no scratch storage, and everything stays in memory. */
export { hasEngine as hasScratch } from '../../drivers/open-driver.js';

const CACHE_SIZE = 16 * 1024 * 1024;
/** The spill area is written and read in sequence, which a cache does not help. */
const SPILL_CACHE_SIZE = 1024 * 1024;

let tables: Handle | undefined;
let spilled: { handle: Handle; table: SpillTable } | undefined;

/** The private database of this thread's large derived collections. */
export function scratchHandle(): Handle {
  return (tables ??= openScratch(CACHE_SIZE));
}

/** The spill area has a database to itself, so that a failed write of a collection cannot undo it. */
function withSpillTable<R>(use: (table: SpillTable) => R): R {
  if (!spilled) {
    const handle = openScratch(SPILL_CACHE_SIZE);
    spilled = { handle, table: handle.write(() => new SpillTable(handle.connection.driver)) };
  }
  const { handle, table } = spilled;
  return handle.read(() => use(table), 'write');
}

/** Cells put aside for the length of one call, to keep them out of memory. */
export class SpillArea {
  #ids: number[] = [];

  put(cell: Cell): number {
    const id = withSpillTable((table) => table.put(cell));
    this.#ids.push(id);
    return id;
  }

  get(id: number): Cell {
    return withSpillTable((table) => table.get(id));
  }

  clear(): void {
    try {
      for (const id of this.#ids.splice(0)) withSpillTable((table) => table.remove(id));
    } catch {
      // This only frees room, and must not make a call that has done its work look failed.
    }
  }
}
