import type { Ledger, Progress } from '../../drivers/driver.js';
import { sameCell, type Cell } from '../../model/cell.js';
import type { EventTable } from '../../tables/events/event-table.js';
import type { CacheTable } from '../../tables/expiring/cache-table.js';
import type { RowName } from '../../tables/operation-log.js';
import type { StoredTable } from '../../tables/table-kind.js';
import type { TableState } from '../../tables/table-state.js';
import { keyWithId, type KeyedTable, type ListTable, type Table } from '../../tables/table.js';
import type { Catalogue } from '../catalogue/catalogue.js';
import { addRow, idOfRow } from './ledger.js';
import { namesIn, type UnsavedRows, type Write, type WrittenTable } from './writes.js';

const GONE = -1;

/** What has become of a table that was written. */
interface Target {
  /** Its id now, which is another tab's if that made a table of the same name first. */
  id: number;
  /** Whether it is the very table, and not one that took its name. */
  isSame: boolean;
  /** Whether another tab made it first, with defaults of its own. */
  existed: boolean;
  /** Missing if the table is gone, or is another one that took its name. */
  state?: TableState;
}

/** How the rows of one write are found and noted. */
interface RowIds {
  /** The present id of a row that is referred to. */
  idOf(reference: number): number;
  /** The row that first had the id `born` now has `id`. */
  added(born: number, id: number): void;
}

/**
 * Does writes again, on data that another tab has changed. Each touches the rows that it touched
 * the first time, and does nothing where they are gone.
 */
export class Replay {
  readonly #targets = new Map<number, Target>();
  /** The ids of the rows that have been added, by birth name. */
  readonly #ids = new Map<number, number>();

  /** The database has this `lineage`. The rows that are added are noted in `unsaved`. */
  constructor(
    private readonly catalogue: Catalogue,
    private readonly ledger: Ledger,
    readonly lineage: string,
    private readonly unsaved: UnsavedRows,
  ) {}

  /**
   * Throws `MISMATCH` if another tab has given the table's name to something else. `keepsIds` says
   * that no import has come between, and `progress` is that of the tab that wrote.
   */
  apply(write: Write, written: WrittenTable, keepsIds: boolean, progress: Progress): void {
    const target = this.#targetOf(write, written, progress);
    const table = this.catalogue.byId(target.id);
    if (!table) return;
    this.#applyTo(table, target, write, {
      idOf: (id) => (id < 0 ? (this.idOf(-id) ?? GONE) : keepsIds && target.isSame ? id : GONE),
      added: (born, id) => {
        const name = written.base + born;
        this.#ids.set(name, id);
        addRow(progress.rows, name, id);
        if (id !== GONE) namesIn(this.unsaved, target.id).set(id, name);
      },
    });
  }

  /** The id of the row with this birth name, if it has been added, now or before. */
  idOf(name: number): number | undefined {
    return this.#ids.get(name) ?? idOfRow(this.ledger, this.lineage, name);
  }

  #targetOf({ type }: Write, written: WrittenTable, progress: Progress): Target {
    const { catalogue } = this;
    const known = this.#targets.get(written.id);
    // Its making may have been undone with a transaction that could not be kept.
    const makes = type === 'create' || (known?.state?.needsCreate ?? false);
    if (known && (!makes || catalogue.byId(known.id))) return known;

    const same = catalogue.byId(written.id);
    const merged = catalogue.byId(new Map(progress.tables).get(written.id) ?? written.id);
    const table = same ?? merged ?? catalogue.byName(written.name, written);
    if (makes && !table) {
      catalogue.create(written.id, written.name, written, false);
    } else if (makes && !same) {
      catalogue.merge(written.id, table!);
      progress.tables.push([written.id, table!.entry.id]);
    }
    const id = table?.entry.id ?? written.id;
    const target = {
      id,
      isSame: same !== undefined || !table,
      existed: table !== undefined,
      state: makes || same || merged ? catalogue.byId(id)!.state : undefined,
    };
    this.#targets.set(written.id, target);
    return target;
  }

  #applyTo(table: StoredTable, target: Target, operation: Write, { idOf, added }: RowIds): void {
    const [keyed, list] = [table as unknown as KeyedTable, table as unknown as ListTable];
    const skipsDefault = operation.isDefault && target.existed;
    const indexOf = (row: RowName | undefined) => {
      const id = row ? idOf(row.id) : GONE;
      return id === GONE ? -1 : list.locate({ ...row, id, value: null }, true);
    };

    switch (operation.type) {
      case 'drop':
        // A table that took the name is not the one that was dropped.
        if (target.state) this.catalogue.drop(table.entry);
        return;
      case 'rename':
        return this.catalogue.rename(table, operation.name);
      case 'index':
        return this.catalogue.setIndex(table, operation.paths, operation.kind);
      case 'put': {
        const { id, key, value, edit } = operation;
        if (table.entry.kind === 'set' && !skipsDefault) keyed.add(key, null);
        else if (!skipsDefault && (!edit || keyed.has(key))) keyed.put(key, value, edit);
        if (id !== undefined && keyed.has(key)) added(id, keyed.idOf(key)!);
        return;
      }
      case 'rekey': {
        const id = idOf(operation.id);
        const old = keyWithId(keyed, id);
        if (old === undefined || sameCell(old, operation.key)) return;
        // If the other tab has added an equal member, the two are one.
        return keyed.has(operation.key) ? void keyed.remove(old) : keyed.rekey(id, operation.key);
      }
      case 'move': {
        const { key, before } = operation;
        if (keyed.has(key) && (before === undefined || keyed.has(before))) keyed.move(key, before);
        return;
      }
      case 'delete':
        return operation.keys.forEach((key) => keyed.remove(key));
      case 'renew':
        if (!skipsDefault)
          (keyed as CacheTable).renew(operation.key, operation.expires, operation.used);
        return;
      case 'addEvents': {
        if (skipsDefault) return matchDefaults(table, operation.rows, added);
        const events = table as unknown as EventTable;
        for (const [id, ...event] of operation.rows) {
          events.add([event]);
          added(id as number, table.state.highestId);
        }
        return;
      }
      case 'removeEvents':
        return (table as unknown as EventTable).remove(operation.ids.map((id) => idOf(id)));
      case 'insert': {
        const { previous, next, rows } = operation;
        if (skipsDefault) return matchDefaults(list, rows, added);
        let index = next ? 0 : list.size;
        if (previous) {
          const [after, before] = [indexOf(previous), indexOf(next)];
          index =
            after >= 0 ? after + 1 : before >= 0 ? before : Math.min(operation.index, list.size);
        }
        list.insert(
          index,
          rows.map((row) => row[1]),
          rows.length,
        );
        const first = table.state.highestId - rows.length + 1;
        return rows.forEach(([id], i) => added(id as number, first + i));
      }
      case 'replace': {
        const index = indexOf(operation.row);
        if (index >= 0) list.replace(index, operation.value, operation.edit);
        return;
      }
      case 'remove': {
        const { ids, position } = operation;
        for (let i = 0, run; i < ids.length; i += run) {
          const index = indexOf({ id: ids[i], position });
          const continues = (n: number) =>
            index + n < list.size && list.row(index + n).id === idOf(ids[i + n]);
          for (run = 1; index >= 0 && i + run < ids.length && continues(run);) run++;
          if (index >= 0) list.remove(index, run);
        }
        return;
      }
      case 'swap': {
        const [index, other] = operation.rows.map(indexOf);
        if (index >= 0 && other >= 0) list.swap(index, other);
        return;
      }
      case 'reorder':
        return reorder(
          list,
          operation.ids.map((id) => idOf(id)),
        );
    }
  }
}

/** Where both tabs gave a new table the same default, the two rows count as one. */
function matchDefaults(table: Table, rows: Cell[][], added: RowIds['added']): void {
  const stored = new Map(Array.from(table.dump(), (row) => [row[0], row]));
  for (const row of rows as [number, ...Cell[]][]) {
    const isSame = stored.get(row[0])?.every((cell, i) => sameCell(cell, row[i]));
    added(row[0], isSame ? row[0] : GONE);
  }
}

/** The rows that this tab knew take the new order among the places that they have; others stay. */
function reorder(list: ListTable, ids: number[]): void {
  const rows = [...list.dump()];
  const byId = new Map(rows.map((row) => [row[0], row]));
  const ordered = ids.flatMap((id) => (byId.has(id) ? [byId.get(id)!] : []));
  const known = new Set(ordered);
  let next = 0;
  list.reorder(rows.map((row) => (known.has(row) ? ordered[next++] : row)));
}
