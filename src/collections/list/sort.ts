import { ValueError } from '../../errors.js';
import { mapLazily } from '../iterables.js';
import type { ListCore } from './list-core.js';
import { orderingOf } from './ordering.js';
import { Sorter } from './sorter.js';

/** Works out the whole new order first, so that a sort that throws or is killed changes nothing. */
export function sortList(list: ListCore, argument: unknown): void {
  const ordering = orderingOf(argument);
  const { backing, setup } = list;
  backing.update((source) => {
    const { size, version } = source;
    const isUnchanged = () =>
      backing.read((table) => table === source && table.version === version);
    const checkUnchanged = () => {
      if (!isUnchanged()) throw new ValueError('sort(): the list was changed during the sort.');
    };
    // A lone item is never converted to a string or compared.
    if (size < 2 && !ordering.natural) return;

    // The other strategies would compare copies.
    const strategy = list.tracker ? 'fastest' : setup.sortingStrategy;
    const sorter = new Sorter(strategy, ordering, (cell) => setup.values.decode(cell));
    try {
      for (let index = 0; index < size; index++) {
        checkUnchanged();
        const row = source.row(index);
        sorter.add(row.id, row.value, list.own(row, index));
      }
      const rows = sorter.finish();
      if (ordering.natural || list.tracker) checkUnchanged();
      if (size < 2) return;
      if (isUnchanged()) return backing.write((table) => table.reorder(rows));
      // As in ECMAScript, the sorted items overwrite the start of what the comparator left.
      backing.write((table) => {
        table.remove(0, Math.min(size, table.size));
        table.insert(
          0,
          mapLazily(rows, (row) => row[1]),
          size,
        );
      });
    } finally {
      sorter.dispose();
    }
  });
}
