/** What one SQLite column of one row holds. Values and keys are cells below the codec layer. */
export type Cell = string | number | Uint8Array | null;

/** The stored form of a dict key or a set member. */
export type KeyCell = Exclude<Cell, null>;

/** Roughly the memory that a cell takes, for budgets. */
export function cellSize(cell: Cell): number {
  return 16 + (cell === null || typeof cell === 'number' ? 0 : cell.length);
}

export function sameCell(a: Cell, b: Cell): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

/** A primitive that is equal for equal cells, for use as a key of a built-in Map or Set. */
export function cellIdentity(cell: KeyCell): string | number {
  // No stored text holds a NUL, so the prefix keeps bytes apart from text.
  return typeof cell === 'object' ? `\0${cell.join()}` : cell;
}
