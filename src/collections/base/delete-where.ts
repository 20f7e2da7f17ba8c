import { Spool } from '../../connection/scratch/spool.js';
import type { Cell } from '../../model/cell.js';
import { ValueError } from '../../support/errors.js';
import { filter } from '../../support/iterables.js';
import type { KeyedRow } from '../../tables/table.js';
import { checkComputed } from '../callbacks/synchronous.js';
import type { KeyedCore } from '../core/keyed-core.js';
import type { ListCore } from '../list/list-core.js';

/** Every row is judged before any is removed. A promise would count as true, and is refused. */
export function deleteKeyedWhere(core: KeyedCore, test: (row: KeyedRow) => unknown): number {
  return core.storage.update(() => {
    const judged = core.scan('', { values: true }, (row): Cell[] =>
      checkComputed(test(row)) ? [row[1]] : [],
    );
    return Spool.with(
      filter(judged, (row) => row.length > 0),
      (rows) => core.deleteRows(rows),
    );
  });
}

export function deleteItemsWhere(
  list: ListCore,
  test: (item: unknown, index: number) => unknown,
): number {
  /** Each run of items to remove, as its index and its length. */
  function* runs(size: number): Generator<Cell[]> {
    for (let index = 0, first = 0; index <= size; index++) {
      if (index < size && checkComputed(test(list.get(index), index))) continue;
      if (index > first) yield [first, index - first];
      first = index + 1;
    }
  }
  return list.storage.update((source) => {
    const { size } = source;
    const { highestId } = list.storage.state;
    return Spool.with(runs(size), (rows) =>
      list.storage.write((table) => {
        if (table.size !== size || list.storage.state.highestId !== highestId) {
          throw new ValueError('deleteWhere(): the callback added or removed items.');
        }
        for (const [first, count] of rows as Iterable<number[]>)
          table.remove(first - (size - table.size), count);
        return size - table.size;
      }),
    );
  });
}
