import type { Cell } from '../../model/cell.js';
import { uniqueError, VACANT } from '../../tables/indexes/index-schema.js';
import type { Edit, HeldRow } from './held-row.js';

/** The rows of one table, as its tracker reads and writes them. */
export interface Rewriter<Locator> {
  tableName: string;
  /** Whether the table has changed since these edits were last tried. */
  hasChanged(): boolean;
  read(rows: HeldRow<Locator>[]): (Cell | undefined)[];
  write(row: HeldRow<Locator>, cell: Cell): void;
}

/** Writes each edit that no unique index refuses, and gives the others a refusal. */
export function rewriteEach<Locator>(edits: Edit<Locator>[], rewriter: Rewriter<Locator>): void {
  const isRefused = ({ row, version }: Edit<Locator>) => {
    try {
      version.refusal = void rewriter.write(row, version.cell);
    } catch (failure) {
      const error = uniqueError(failure, rewriter.tableName);
      if (!error) throw failure;
      version.refusal = { error, mayPass: true };
    }
    return version.refusal !== undefined;
  };
  // One may make room for another.
  for (let count = Infinity; edits.length > 0 && edits.length < count;) {
    count = edits.length;
    edits = edits.filter(isRefused);
  }
  if (edits.length < 2 || !(rewriter.hasChanged() || edits.some(({ isNew }) => isNew))) return;

  // Those that are left may be trading their keys. Any that still fails gets its old value back.
  const before = rewriter.read(edits.map(({ row }) => row));
  const oldOf = new Map(edits.map((edit, i) => [edit, before[i]!]));
  const vacate = () => edits.forEach(({ row }) => rewriter.write(row, VACANT));
  for (vacate(); ;) {
    const refused = edits.filter(isRefused);
    if (refused.length === 0) return;
    vacate();
    for (const edit of refused) rewriter.write(edit.row, oldOf.get(edit)!);
    edits = edits.filter(({ version }) => !version.refusal);
  }
}
