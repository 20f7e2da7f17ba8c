import { kindOf } from '../../codec/kind-of.js';
import type { Fields } from '../../codec/parts.js';
import { cellIdentity, type Cell, type KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { CodecError } from '../../support/errors.js';
import { randomToken } from '../../support/random.js';
import { keyWithId, type KeyedTable } from '../../tables/table.js';
import type { Edit, HeldRow } from '../tracking/held-row.js';
import { isSame } from '../tracking/row-codec.js';
import { Tracker } from '../tracking/tracker.js';
import { WatchedKeyed } from '../tracking/watched-tables.js';

type Member = HeldRow<undefined>;

/** A member is its own key, so an edit gives its row another. The row keeps its id and its place. */
export class SetTracker extends Tracker<KeyedTable, undefined> {
  losing(table: KeyedTable, key: KeyCell): void {
    const id = this.rows.size > 0 ? table.idOf(key) : undefined;
    if (id !== undefined) this.letGo(id);
  }

  /** The row that has this very object. */
  rowHaving(table: KeyedTable, value: unknown): Member | undefined {
    const rows = this.rows.having(value);
    this.catchUpAll(table, rows);
    return rows.find((row) => row.isHeld);
  }

  /** Whether the object of a row has an edit that the table lacks. */
  isEdited(row: Member | undefined): row is Member {
    return row !== undefined && !isSame(this.codec.currentCell(row), row.cell);
  }

  /** A row whose object has been edited to equal `value`, which is stored as `cell`. */
  editedInto(value: object, cell: KeyCell): Member | undefined {
    // No edit can be seen without a look at each object, but one property rules most of them out.
    const isPlain = this.setup.codec === 'default' && ['Object', 'Array'].includes(kindOf(value));
    const keys = isPlain ? Object.keys(value).slice(0, 4) : [];
    const telling = keys.filter((key) => isComparable((value as Fields)[key]));
    const wanted = telling.map((key) => (value as Fields)[key]);
    rows: for (const row of this.rows) {
      for (let i = 0; i < telling.length; i++) {
        if ((row.value as Fields)[telling[i]] !== wanted[i]) continue rows;
      }
      if (!isSame(row.cell, cell) && isSame(this.codec.currentCell(row), cell)) return row;
    }
  }

  protected reread(table: KeyedTable, rows: Member[]): (Cell | undefined)[] {
    return rows.map((row) => keyWithId(table, row.name as number));
  }

  protected rewrite(table: KeyedTable, edits: Edit<undefined>[]): void {
    const moving = new Map(edits.map((edit) => [edit.row.name as number, edit]));
    /** For each row, the edit that wants the key that it has. */
    const waiting = new Map<number, Edit<undefined>>();
    const claimed = new Set<unknown>();
    const refuse = (first: Edit<undefined>) => {
      // A row that stays keeps its key from whoever wanted that.
      for (let edit: typeof first | undefined = first; edit && !edit.version.refusal;) {
        edit.version.refusal = { error: new CodecError(EQUAL_MEMBERS), mayPass: true };
        edit = waiting.get(edit.row.name as number);
      }
    };
    const blocked = edits.filter((edit) => {
      const key = edit.version.cell as KeyCell;
      if (claimed.has(cellIdentity(key))) return true;
      claimed.add(cellIdentity(key));
      const holder = table.idOf(key);
      if (holder !== undefined) waiting.set(holder, edit);
      return holder !== undefined && !moving.has(holder);
    });
    blocked.forEach(refuse);

    const accepted = [...moving].filter(([, edit]) => !edit.version.refusal);
    // Members may have swapped values, so those that are in the way step aside first.
    for (const [id] of accepted) if (waiting.has(id)) table.rekey(id, `~"${randomToken()} ${id}"`);
    for (const [id, { version }] of accepted) table.rekey(id, version.cell as KeyCell);
  }

  protected watch(table: KeyedTable): KeyedTable {
    return new WatchedKeyed(table, this);
  }

  protected label(_table: KeyedTable, row: Member): string {
    return `the member ${describe(row.value)}`;
  }
}

const EQUAL_MEMBERS =
  'It now equals another member, and a stored set has each value once. Make them differ, or delete one.';

const isComparable = (value: unknown) => Object(value) !== value && !Number.isNaN(value);
