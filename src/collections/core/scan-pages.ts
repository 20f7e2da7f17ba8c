import type { CollectionStorage } from '../../connection/storage/collection-storage.js';
import { ValueError } from '../../support/errors.js';
import { PAGE_ROWS } from '../../support/limits.js';
import type { Table } from '../../tables/table.js';
import { DONE, iterate } from './iterator.js';

/** What `take` returns for a row that is to be left out. */
export const SKIP = Symbol('skip');

/**
 * Follows changes as a built-in's iterator does: `fetch` gives the rows after the last one that
 * `take` was given. Pages grow while nothing changes, and start small again when something does.
 */
export function scanPages<T extends Table, Row, R>(
  storage: CollectionStorage<T>,
  tag: string,
  fetch: (table: T, limit: number) => Row[],
  take: (row: Row) => R | typeof SKIP,
): ArrayIterator<R> {
  let page: Row[] = [];
  let next = 0;
  let source: T | undefined;
  let version = 0;
  let seen = { state: storage.state, reorders: 0 };
  let isFresh = () => false;
  /** Whether the last page lasted to its end. */
  let hasLasted = false;
  const refill = (table: T) => {
    const { state } = storage;
    if (source && state === seen.state && state.reorders !== seen.reorders) {
      throw new ValueError(
        'The dict was reordered during a loop over it. Loop over a copy of its keys.',
      );
    }
    if (!source) seen = { state, reorders: state.reorders };
    const unchanged = table === source && table.version === version;
    if (unchanged && next < page.length) return;
    page = fetch(table, unchanged || hasLasted ? Math.min(PAGE_ROWS, page.length * 4) : 1);
    [next, source, version, isFresh] = [0, table, table.version, storage.watch(table)];
  };
  // A closed collection refuses now, not at the first step.
  storage.read(() => {});
  return iterate(tag, () => {
    for (;;) {
      hasLasted = isFresh();
      if (next === page.length || !hasLasted) {
        storage.read(refill);
        // A listener may have written as that call ended.
        if (source!.version !== version) continue;
      }
      if (next === page.length) return DONE;
      const item = take(page[next++]);
      if (item !== SKIP) return item;
    }
  });
}
