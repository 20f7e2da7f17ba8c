import { sameCell } from '../../model/cell.js';
import { findCore } from '../core/core.js';
import { ListCore } from './list-core.js';

export function listEquals(list: ListCore, other: unknown): boolean {
  const { values } = list.setup;
  const twin = findCore(other);
  const sameCells = twin instanceof ListCore && twin.setup.values.identity === values.identity;
  list.saveEdits();
  if (sameCells) twin.saveEdits();
  return list.storage.read(({ size }) => {
    if (!Array.isArray(other) || other.length !== size) return false;
    for (let index = 0; index < size; index++) {
      const row = list.rowAt(index);
      if (!row) return false;
      const theirs = sameCells ? twin.rowAt(index) : undefined;
      if (theirs && sameCell(row.value, theirs.value)) continue;
      if (!list.holds(row, index, values.matcher([other[index]]))) return false;
    }
    return true;
  });
}
