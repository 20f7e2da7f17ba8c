import type { Cell } from '../../cell.js';
import { uniqueError, VACANT } from '../../tables/indexes/index-schema.js';
import type { Edit, HeldRow } from './held-row.js';

/** The rows of one table, as its tracker reads and writes them. */
export interface Rewriter<Place> {
  tableName: string;
  read(rows: HeldRow<Place>[]): (Cell | undefined)[];
  write(row: HeldRow<Place>, cell: Cell): void;
}

/** Writes each edit that no unique index refuses, and gives the others a refusal. */
export function rewriteEach<Place>(edits: Edit<Place>[], rewriter: Rewriter<Place>): void {
  const isRefused = ({ row, version }: Edit<Place>) => {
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
  if (edits.length < 2 || !edits.some(({ isNew }) => isNew)) return;

  // Those that are left may be trading their keys.
  const rows = edits.map(({ row }) => row);
  const [before, refusals] = [rewriter.read(rows), edits.map(({ version }) => version.refusal)];
  const vacate = () => rows.forEach((row) => rewriter.write(row, VACANT));
  vacate();
  if (!edits.some(isRefused)) return;
  vacate();
  edits.forEach(({ row, version }, i) => {
    rewriter.write(row, before[i]!);
    version.refusal = refusals[i];
  });
}
