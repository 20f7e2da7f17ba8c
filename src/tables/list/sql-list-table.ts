import type { Cell } from '../../model/cell.js';
import { PAGE_ROWS } from '../../support/limits.js';
import { BLOCKS, helperName, quote } from '../names.js';
import { SqlTable } from '../sql-table.js';
import { dumpList, PAGE_BYTES, type ListRow, type ListTable } from '../table.js';
import { ListBlocks } from './list-blocks.js';
import { GAP, respace, slotsBetween, type Slots } from './list-spacing.js';

type PlacedRow = ListRow & { position: number };

/** A list in SQL, ordered by positions with gaps between them, so that no insert renumbers its tail. */
export class SqlListTable extends SqlTable implements ListTable {
  readonly #queries = {
    up: `SELECT position, id, value FROM ${this.name} WHERE position >= ? ORDER BY position LIMIT ? + 0`,
    down: `SELECT position, id, value FROM ${this.name} WHERE position <= ? ORDER BY position DESC LIMIT ? + 0`,
    insert: `INSERT INTO ${this.name} (position, id, value) VALUES (?, ?, ?)`,
    replace: `UPDATE ${this.name} SET value = ? WHERE position = ?`,
    remove: `DELETE FROM ${this.name} WHERE position >= ? AND position <= ?`,
  };
  readonly #idIndex = helperName(this.entry, 'ids');
  #loadedBlocks: ListBlocks | undefined;
  /** The rows read last, from index `#windowStart` on. It grows while reads are in sequence. */
  #window: PlacedRow[] = [];
  #windowStart = 0;
  /** Whether only the positions in the window can be trusted. */
  #windowIsStale = false;
  #lastPosition: number | undefined;
  /** Replaced whenever rows move. */
  #layout = {};

  row(index: number): PlacedRow {
    const offset = index - this.#windowStart;
    const window = this.#window;
    const stale = this.#windowIsStale;
    if (offset >= 0 && offset < window.length && !stale) return window[offset];

    this.#windowIsStale = false;
    const ahead = Math.min(stale ? 1 : PAGE_ROWS, window.length * 2);
    if (ahead > 0 && offset === -1) {
      this.#window = this.#read(this.#queries.down, window[0].position - 1, ahead).reverse();
      this.#windowStart = index + 1 - this.#window.length;
    } else {
      this.#window =
        ahead > 0 && offset === window.length
          ? this.#read(this.#queries.up, window[offset - 1].position + 1, ahead)
          : this.#read(this.#queries.up, this.#positionAt(index), 1);
      this.#windowStart = index;
    }
    return this.#window[index - this.#windowStart];
  }

  locate({ id, position, layout }: ListRow, mayWrite: boolean): number {
    const { sql, name } = this;
    if (sql.value(`SELECT id FROM ${name} WHERE position = ?`, [position ?? null]) !== id) {
      if (layout === this.#layout) return -1;
      // Made on first need, since it costs every later insert a page.
      if (mayWrite)
        sql.run(`CREATE INDEX IF NOT EXISTS ${this.#idIndex} ON ${quote(this.entry.name)} (id)`);
      position = sql.value(`SELECT position FROM ${name} WHERE id = ?`, [id]) as number | undefined;
    }
    return position === undefined ? -1 : this.#blocks.indexOf(position);
  }

  reread(rows: ListRow[]): (ListRow | undefined)[] {
    const found = new Map<number, PlacedRow>();
    const layout = this.#layout;
    const look = (where: string, parameter: Cell) => {
      const query = `SELECT position, id, value FROM ${this.name} WHERE ${where}`;
      for (const [position, id, value] of this.sql.rows(query, [parameter]) as number[][]) {
        found.set(id, { id, value, position, layout });
      }
    };
    for (const { position } of rows) look('position = ?', position ?? null);
    // One pass over the table finds all that have moved.
    const moved = rows.filter((row) => !found.has(row.id) && row.layout !== layout);
    if (moved.length > 0) {
      look('id IN (SELECT atom FROM json_each(?))', `[${moved.map((row) => row.id).join()}]`);
    }
    return rows.map((row) => found.get(row.id));
  }

  insert(index: number, values: Iterable<Cell>, count: number): void {
    if (count === 0) return;
    const blocks = this.#blocks;
    const atEnd = index === this.size;
    const { first, step } = this.#makeRoom(index, count);
    const last = first + (count - 1) * step;
    let id = this.lastId;
    let position = first;
    this.isDirty = true;
    this.countAdded(count);
    for (const value of values) {
      this.sql.run(this.#queries.insert, [position, ++id, value]);
      position += step;
    }
    blocks.added(first, last, count);
    if (atEnd) this.#lastPosition = last;
    if (index <= this.#windowStart) this.#windowStart += count;
    else if (index < this.#windowStart + this.#window.length) this.#window = [];
  }

  replace(index: number, value: Cell, edit = false): void {
    const row = this.row(index);
    this.sql.run(this.#queries.replace, [value, row.position]);
    row.value = value;
    this.changed();
    this.state.replaced(edit, () => row.id);
  }

  remove(index: number, count: number): void {
    if (count === 0) return;
    const blocks = this.#blocks;
    const first = this.#positionAt(index);
    const last = count === 1 ? first : this.#positionAt(index + count - 1);
    if (index + count === this.size) this.#lastPosition = undefined;
    this.countRemoved(count);
    if (this.sql.run(this.#queries.remove, [first, last]) !== count) throw this.damaged();
    blocks.removed(first, last, count);
    this.#window = [];
  }

  swap(index: number, other: number): void {
    const [a, b] = [this.row(index), this.row(other)];
    const put = `UPDATE ${this.name} SET id = ?, value = ? WHERE position = ?`;
    this.changed();
    // Emptied first, for a unique index.
    this.sql.run(put, [a.id, null, a.position]);
    this.sql.run(put, [a.id, a.value, b.position]);
    this.sql.run(put, [b.id, b.value, a.position]);
    this.#window = [];
    this.#layout = {};
  }

  override forgetValues(): void {
    super.forgetValues();
    this.#windowIsStale = true;
  }

  override clear(): void {
    if (this.size === 0) return;
    super.clear();
    this.sql.run(`DELETE FROM ${this.entry.schema}.${BLOCKS} WHERE list = ?`, [this.entry.id]);
    this.#loadedBlocks = undefined;
    this.#forgetPositions();
  }

  reorder(rows: Iterable<Cell[]>): void {
    this.clear();
    this.sql.run(`DROP INDEX IF EXISTS ${this.#idIndex}`);
    this.restore(rows);
  }

  dump(): Iterable<Cell[]> {
    return dumpList(this);
  }

  restore(rows: Iterable<Cell[]>): void {
    const blocks = this.#blocks;
    let count = 0;
    for (const [id, value] of rows) this.sql.run(this.#queries.insert, [++count * GAP, id, value]);
    if (count === 0) return;
    this.countRemoved(-count);
    blocks.rebuild();
    this.#layout = {};
  }

  get #blocks(): ListBlocks {
    return (this.#loadedBlocks ??= new ListBlocks(this.sql, this));
  }

  #positionAt(index: number): number {
    if (index === this.size - 1) return (this.#lastPosition ??= this.#blocks.positionAt(index));
    const offset = index - this.#windowStart;
    const cached = offset >= 0 && offset < this.#window.length;
    return cached ? this.#window[offset].position : this.#blocks.positionAt(index);
  }

  #read(query: string, from: number, limit: number): PlacedRow[] {
    const rows = this.sql.rows(query, [from, limit], PAGE_BYTES) as [number, number, Cell][];
    if (rows.length === 0) throw this.damaged();
    const layout = this.#layout;
    return rows.map(([position, id, value]) => ({ id, value, position, layout }));
  }

  #makeRoom(index: number, count: number): Slots {
    const find = () =>
      slotsBetween(
        index > 0 ? this.#positionAt(index - 1) : undefined,
        index < this.size ? this.#positionAt(index) : undefined,
        count,
      );
    const slots = find();
    if (slots) return slots;
    this.changed();
    respace(this.sql, this, this.#blocks, index, count);
    this.#forgetPositions();
    this.#layout = {};
    return find()!;
  }

  #forgetPositions(): void {
    this.#window = [];
    this.#lastPosition = undefined;
  }
}
