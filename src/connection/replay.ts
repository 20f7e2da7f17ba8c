import { sameCell, type Cell } from '../cell.js';
import type { CacheTable } from '../tables/expiring/cache-table.js';
import type { EventTable } from '../tables/events/event-table.js';
import type { StoredTable } from '../tables/open-table.js';
import type { RowName, TableOperation } from '../tables/operation-log.js';
import type { TableState } from '../tables/table-state.js';
import { keyWithId, type KeyedTable, type ListTable, type Table } from '../tables/table.js';
import type { Catalogue } from './catalogue.js';

const GONE = -1;

/** What has become of one of this tab's tables. */
interface Target {
  /** Its id now, which is another tab's if that made a table of the same name first. */
  id: number;
  /** Whether rows from before the unsaved operations still have their ids. */
  keepsIds: boolean;
  /** Whether another tab made it first, with defaults of its own. */
  existed: boolean;
  /** The new ids of the rows that the unsaved operations added. */
  ids: Map<number, number>;
  /** Missing if the table is gone, or is another one that took its name. */
  state?: TableState;
}

/**
 * Does this tab's unsaved operations again, on data that another tab has changed. Each touches the
 * rows that it touched the first time, and does nothing where they are gone.
 */
export class Replay {
  readonly #targets = new Map<number, Target>();

  /** `imported` says that the other tab replaced the whole database. */
  constructor(
    private readonly catalogue: Catalogue,
    private readonly imported: boolean,
  ) {}

  /** Throws `MISMATCH` if the other tab has given the table's name to something else. */
  apply(operation: TableOperation): void {
    const target = this.#targetOf(operation);
    const table = this.catalogue.byId(target.id);
    if (table) this.#applyTo(table, target, operation);
  }

  /** Lets iterators and live values find their rows under the new ids. */
  finish(): void {
    for (const { state, ids } of this.#targets.values()) state?.renumber(ids);
  }

  #targetOf({ type, table: entry }: TableOperation): Target {
    const { catalogue } = this;
    const known = this.#targets.get(entry.id);
    // Its making may have been undone with a transaction that could not be kept.
    const makes = type === 'create' || (known?.state?.unborn ?? false);
    if (known && (!makes || catalogue.byId(known.id))) return known;

    const same = catalogue.byId(entry.id);
    const table = same ?? catalogue.byName(entry.name, entry);
    if (makes && !table) catalogue.create(entry.id, entry.name, entry, false);
    else if (makes && !same) catalogue.merge(entry.id, table!);
    const id = table?.entry.id ?? entry.id;
    const target = {
      id,
      keepsIds: same !== undefined && !this.imported,
      existed: table !== undefined,
      ids: known?.ids ?? new Map<number, number>(),
      state: makes || same ? catalogue.byId(id)!.state : undefined,
    };
    this.#targets.set(entry.id, target);
    return target;
  }

  #applyTo(table: StoredTable, target: Target, operation: TableOperation): void {
    const [keyed, list] = [table as unknown as KeyedTable, table as unknown as ListTable];
    const skipsDefault = operation.isDefault && target.existed;
    const indexOf = (row: RowName | undefined) => {
      const id = row ? idOf(target, row.id) : GONE;
      return id === GONE ? -1 : list.locate({ ...row, id, value: null }, true);
    };

    switch (operation.type) {
      case 'drop':
        // A table that took the name is not the one that was dropped.
        if (target.state) this.catalogue.drop(table.entry);
        return;
      case 'rename':
        return this.catalogue.rename(table, operation.name);
      case 'put': {
        const { id, key, value, edit } = operation;
        if (table.entry.kind === 'set' && !skipsDefault) keyed.add(key, null);
        else if (!skipsDefault && (!edit || keyed.has(key))) keyed.put(key, value, edit);
        if (id !== undefined && keyed.has(key)) target.ids.set(id, keyed.idOf(key)!);
        return;
      }
      case 'rekey': {
        const id = idOf(target, operation.id);
        const old = keyWithId(keyed, id);
        if (old === undefined || sameCell(old, operation.key)) return;
        // If the other tab has added an equal member, the two are one.
        return keyed.has(operation.key) ? void keyed.remove(old) : keyed.rekey(id, operation.key);
      }
      case 'delete':
        return operation.keys.forEach((key) => keyed.remove(key));
      case 'renew':
        if (!skipsDefault)
          (keyed as CacheTable).renew(operation.key, operation.expires, operation.used);
        return;
      case 'addEvents': {
        if (skipsDefault) return matchDefaults(table, target, operation.rows);
        const events = table as unknown as EventTable;
        for (const [id, ...event] of operation.rows) {
          events.add([event]);
          target.ids.set(id as number, table.state.highestId);
        }
        return;
      }
      case 'removeEvents':
        return (table as unknown as EventTable).remove(operation.ids.map((id) => idOf(target, id)));
      case 'insert': {
        const { previous, next, rows } = operation;
        if (skipsDefault) return matchDefaults(list, target, rows);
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
        return rows.forEach(([id], i) => target.ids.set(id as number, first + i));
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
            index + n < list.size && list.row(index + n).id === idOf(target, ids[i + n]);
          for (run = 1; index >= 0 && i + run < ids.length && continues(run);) run++;
          if (index >= 0) list.remove(index, run);
        }
        return;
      }
      case 'reorder':
        return reorder(
          list,
          operation.ids.map((id) => idOf(target, id)),
        );
    }
  }
}

function idOf({ ids, keepsIds }: Target, id: number): number {
  return ids.get(id) ?? (keepsIds ? id : GONE);
}

/** Where both tabs gave a new table the same default, the two rows count as one. */
function matchDefaults(table: Table, target: Target, rows: Cell[][]): void {
  const stored = new Map(Array.from(table.dump(), (row) => [row[0], row]));
  for (const row of rows as [number, ...Cell[]][]) {
    const isSame = stored.get(row[0])?.every((cell, i) => sameCell(cell, row[i]));
    target.ids.set(row[0], isSame ? row[0] : GONE);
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
