import { ValueError } from '../../support/errors.js';
import { mapLazily } from '../../support/iterables.js';
import { orderingOf } from '../sorting/ordering.js';
import { Sorter } from '../sorting/sorter.js';
import type { ListCore } from './list-core.js';

/** Works out the whole new order first, so that a sort that throws or is killed changes nothing. */
export function sortList(list: ListCore, argument: unknown): void {
  const ordering = orderingOf(argument);
  const { storage, setup } = list;
  storage.update((source) => {
    const { size, version } = source;
    const isUnchanged = () =>
      storage.read((table) => table === source && table.version === version);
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
      if (isUnchanged()) return storage.write((table) => table.reorder(rows));
      // As in ECMAScript, the sorted items overwrite the start of what the comparator left.
      storage.write((table) => {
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
