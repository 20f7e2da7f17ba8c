import { kindOf } from '../../codec/kind-of.js';
import { cellIdentity, type Cell, type KeyCell } from '../../model/cell.js';
import { checkIterable, isIterable } from '../../support/iterables.js';
import { keyWithId, type KeyedRow, type KeyedTable } from '../../tables/table.js';
import { findCore } from '../core/core.js';
import { trackerFor } from '../tracking/tracker-for.js';
import { unviewed } from './operand.js';
import { SetCore } from './set-core.js';
import { SetTracker } from './set-tracker.js';

/** Past this many held members, `add` no longer looks for one that has been edited into an equal. */
const SEARCHED_BY_ADD = 1000;

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A set whose members are the program's own objects. */
export class TrackedSetCore extends SetCore {
  override readonly tracker: SetTracker = trackerFor(SetTracker, this.storage, this.setup);

  override rows(): Iterable<Cell[]> {
    this.saveEdits();
    return super.rows();
  }

  override memberOf([id, key]: KeyedRow): unknown {
    return (
      this.tracker.find(id, undefined, key) ??
      this.tracker.hold(id, undefined, this.keyOf(key), key)
    );
  }

  override has(member: unknown): boolean {
    if (!isObject(member)) return super.has(member);
    return this.storage.read((table) => this.#idOf(table, member) !== undefined);
  }

  override delete(member: unknown): boolean {
    if (!isObject(member)) return super.delete(member);
    return this.storage.write((table) => {
      const id = this.#idOf(table, member);
      return id !== undefined && table.remove(keyWithId(table, id)!);
    });
  }

  override add(member: unknown): void {
    if (isObject(member)) this.extend([member]);
    else super.add(member);
  }

  override extend(source: unknown): void {
    checkIterable('The members of a set', source);
    const { storage, tracker, setup } = this;
    const members = [...source];
    storage.update((table) => {
      const added = members.filter(
        (member) => !isObject(member) || !tracker.rowHaving(table, member),
      );
      const cells = added.map((member) => setup.keys.encode(member));
      const isInTheWay = (cell: KeyCell) =>
        tracker.isEdited(tracker.rows.get(table.idOf(cell) ?? 0));
      if (tracker.rows.size > 0 && cells.some(isInTheWay)) this.saveEdits();
      const searches = tracker.rows.size <= SEARCHED_BY_ADD;
      const isThere = added.map(
        (member, i) => searches && isObject(member) && tracker.editedInto(member, cells[i]),
      );
      storage.write((target) =>
        added.forEach((member, i) => {
          if (isThere[i]) return;
          target.add(cells[i], null);
          if (isObject(member)) this.#keep(target.idOf(cells[i])!, member, cells[i]);
        }),
      );
    });
  }

  override combine<R extends SetCore | boolean>(
    others: unknown[],
    run: (others: unknown[]) => R,
  ): R {
    this.saveEdits();
    // What can be read only once is read first, since its objects are needed again.
    const sources = others.map((other) =>
      isObject(other) && isIterable(other) && (!('size' in other) || 'next' in other)
        ? [...unviewed(other)]
        : other,
    );
    const lastId = this.storage.state.highestId;
    const result = super.combine(sources, run);
    if (result instanceof TrackedSetCore) {
      const isSelf = (result as SetCore) === this;
      result.#keepFrom(isSelf ? sources : [this, ...sources], isSelf ? lastId : 0);
    }
    return result;
  }

  /** Gives the rows after the id `from` the objects that they were made from. */
  #keepFrom(sources: unknown[], from: number): void {
    const rows = this.scan('', { from }, (row) => row);
    const wanted = new Map<unknown, KeyedRow>();
    for (const row of rows) if (isObject(this.keyOf(row[1]))) wanted.set(cellIdentity(row[1]), row);
    const keep = (cell: KeyCell | undefined, member: () => unknown) => {
      const row = cell === undefined ? undefined : wanted.get(cellIdentity(cell));
      if (!row) return;
      wanted.delete(cellIdentity(row[1]));
      this.#keep(row[0], member() as object, row[1]);
    };
    for (const source of sources) {
      if (wanted.size === 0) return;
      const core = source instanceof SetCore ? source : findCore(source);
      if (core instanceof TrackedSetCore && core.setup.keys.identity === this.setup.keys.identity) {
        for (const [, key] of [...wanted.values()]) {
          const id = core.storage.read((table) => table.idOf(key));
          if (id !== undefined) keep(key, () => core.memberOf([id, key, null]));
        }
      } else if (
        Array.isArray(source) ||
        (isObject(source) && ['Set', 'Map'].includes(kindOf(source)))
      ) {
        const members = Array.isArray(source) ? source : (source as Set<unknown>).keys();
        for (const member of members)
          if (isObject(member)) keep(this.lookupCell(member), () => member);
      }
    }
  }

  /** A row that has an object keeps it, as a built-in set keeps the member that came first. */
  #keep(id: number, member: object, cell: KeyCell): void {
    if (!this.tracker.rows.get(id)) this.tracker.give(id, undefined, member, cell);
  }

  /** By identity, and then by value as the objects are now. */
  #idOf(table: KeyedTable, member: object): number | undefined {
    const { tracker } = this;
    const own = tracker.rowHaving(table, member);
    if (own) return own.name as number;
    const cell = this.lookupCell(member);
    if (cell === undefined) return undefined;
    const id = table.idOf(cell);
    if (id !== undefined && !tracker.isEdited(tracker.rows.get(id))) return id;
    const edited = tracker.editedInto(member, cell);
    return edited && (tracker.rowHaving(table, edited.value)?.name as number | undefined);
  }
}
