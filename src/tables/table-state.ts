import type { OverwriteLog } from './overwrite-log.js';
import { RowId, type Renumbering } from './renumbering.js';

let lastRevision = 0;

/** What this thread knows about a table beyond its rows. Unlike a table object, it outlasts rollbacks. */
export class TableState {
  /** Changes with each commit that changed the table. No two states ever share one. */
  revision = ++lastRevision;
  /** Rises with each change, committed or not, here or elsewhere. */
  changes = 0;
  /** The highest row id given out, also by transactions that were rolled back. */
  highestId = 0;
  /** The stamp that another connection last left on the table. */
  foreignStamp: string | undefined;
  /** The table is missing but was not dropped, so it reads as empty and a write makes it. */
  needsCreate = false;
  /** It was made in a transaction of the app's own, so if it is missing, that was rolled back. */
  provisional = false;
  /** Fills it with its defaults again, while the transaction that made it may yet be rolled back. */
  refill: ((table: never) => void) | undefined;
  /** The id of another tab's table of the same name, which this one has become. */
  mergedInto: number | undefined;
  /** Someone asked for it by name, so it must stay when its collection is garbage. */
  named = false;
  /** Counts the edits of values in place. */
  edits = 0;
  /** Counts the times that keys were moved, after which a loop cannot tell where it was. */
  reorders = 0;
  /** Kept once a live value has been read. */
  overwrites: OverwriteLog | undefined;
  /** The end of the chain of changes to row ids, through which an id that was kept is brought up to date. */
  renumbering: Renumbering = {};

  /** An id to keep beyond this call. */
  follow(id: number): RowId {
    return new RowId(id, this.renumbering);
  }

  renumber(ids: Map<number, number>): void {
    if (ids.size === 0) return;
    this.renumbering.ids = ids;
    this.renumbering = this.renumbering.next = {};
  }

  /** Keys have been moved, which gave their rows these ids. */
  reordered(ids: Map<number, number> | undefined): void {
    this.reorders++;
    if (!ids || !this.overwrites) return;
    this.overwrites.renumber(ids);
    this.renumber(ids);
  }

  /** A row has a new value. The id is asked for only if a live value may need it. */
  replaced(edit: boolean, id: () => number): void {
    if (edit) this.edits++;
    else this.overwrites?.note(id());
  }

  /** The rows have changed by other means than a table object of ours. */
  changedElsewhere(): void {
    this.changes++;
    this.revise();
  }

  revise(): void {
    this.revision = ++lastRevision;
  }
}
