// Other tabs and processes know an item by its row. So new contents are reached with the fewest new rows.
import { sameCell, type Cell } from '../../model/cell.js';
import { VACANT } from '../../tables/indexes/index-schema.js';
import type { ListTable } from '../../tables/table.js';

/** Reordering rewrites the whole list, which is not worth it for a small part of a long one. */
const isWorthReordering = (count: number, size: number) => size <= 1000 + 10 * count;

/** The rows to replace, and the objects of those that are held. */
interface Span {
  first: number;
  count: number;
  old: unknown[];
  /** Whether a unique index watches the rows. */
  isUnique: boolean;
}

/** Gives a span of a list these `items`, which are stored as `cells`. */
export function rearrange(table: ListTable, span: Span, items: unknown[], cells: Cell[]): void {
  const { first, count, old } = span;
  const sources = sourcesOf(span, items, isWorthReordering(count, table.size));
  const kept = sources.filter((offset) => offset >= 0);
  const ascending = kept.toSorted((a, b) => a - b);

  for (let i = ascending.length - 1, end = count; i >= -1; end = ascending[i--]) {
    const start = i < 0 ? 0 : ascending[i] + 1;
    table.remove(first + start, end - start);
  }
  if (kept.some((offset, i) => offset !== ascending[i])) {
    const rows = [...table.dump()];
    const byOffset = new Map(ascending.map((offset, i) => [offset, rows[first + i]]));
    kept.forEach((offset, i) => (rows[first + i] = byOffset.get(offset)!));
    table.reorder(rows);
  }
  if (span.isUnique) {
    const keptCells = cells.filter((_, i) => sources[i] >= 0);
    keptCells.forEach((cell, i) => {
      if (!sameCell(table.row(first + i).value, cell)) table.replace(first + i, VACANT, true);
    });
  }
  for (let i = 0, end; i < items.length; i = end) {
    for (end = i; sources[end] === -1;) end++;
    if (end > i) {
      table.insert(first + i, cells.slice(i, end), end - i);
      continue;
    }
    const isEdit = old[sources[i]] === items[i];
    if (!isEdit || !sameCell(table.row(first + i).value, cells[i]))
      table.replace(first + i, cells[i], isEdit);
    end++;
  }
}

/** For each item, the offset of the row that it is to have, or -1 for a new row. */
function sourcesOf({ count, old }: Span, items: unknown[], mayReorder: boolean): number[] {
  const offsets = new Map<unknown, number>();
  for (let i = old.length - 1; i >= 0; i--) if (old[i] !== undefined) offsets.set(old[i], i);
  let last = -1;
  const sources = items.map((item) => {
    const offset = offsets.get(item) ?? -1;
    offsets.delete(item);
    return offset >= 0 && (mayReorder || offset > last) ? (last = offset) : -1;
  });
  // Where nothing has moved, as after a `map`, a new object takes the row of the one that it replaces.
  const isInPlace =
    items.length === count && sources.every((offset, i) => offset === -1 || offset === i);
  return isInPlace ? sources.map((offset, i) => (old[i] === undefined ? offset : i)) : sources;
}
