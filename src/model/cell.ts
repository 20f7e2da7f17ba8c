/** What one SQLite column of one row holds. Values and keys are cells below the codec layer. */
export type Cell = string | number | Uint8Array | null;

/** The stored form of a dict key or a set member. */
export type KeyCell = Exclude<Cell, null>;

/** Roughly the memory that a cell takes, for budgets. */
export function cellSize(cell: Cell): number {
  return 16 + (cell === null || typeof cell === 'number' ? 0 : cell.length);
}

export function bytesOf(cells: Cell[]): number {
  return cells.reduce((sum: number, cell) => sum + cellSize(cell), 0);
}

export function sameCell(a: Cell, b: Cell): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

const TYPE_ORDER = ['number', 'string', 'object'];

/** SQLite's order: numbers, then text by code point, then bytes. */
export function compareCells(a: KeyCell, b: KeyCell): number {
  if (typeof a !== typeof b) return TYPE_ORDER.indexOf(typeof a) - TYPE_ORDER.indexOf(typeof b);
  if (typeof a === 'number' || typeof b === 'number') return (a as number) - (b as number);
  const at = (cell: string | Uint8Array, i: number) =>
    typeof cell === 'string' ? cell.codePointAt(i)! : cell[i];
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] !== b[i]) return at(a, i) - at(b, i);
  }
  return a.length - b.length;
}

/** A primitive that is equal for equal cells, for use as a key of a built-in Map or Set. */
export function cellIdentity(cell: KeyCell): string | number {
  // No stored text holds a NUL, so the prefix keeps bytes apart from text.
  return typeof cell === 'object' ? `\0${cell.join()}` : cell;
}
