// Tables as a tracked collection writes them: they tell of each row that goes or is overwritten.
import type { Cell, KeyCell } from '../../model/cell.js';
import type {
  KeyedTable,
  ListRow,
  ListTable,
  PageRequest,
  PrefixRequest,
  Table,
} from '../../tables/table.js';

class WatchedTable<T extends Table> implements Table {
  constructor(
    protected readonly table: T,
    private readonly cleared: () => void,
  ) {}

  get size() {
    return this.table.size;
  }

  get version() {
    return this.table.version;
  }

  clear(): void {
    this.table.clear();
    this.cleared();
  }

  dump() {
    return this.table.dump();
  }

  restore(rows: Iterable<Cell[]>): void {
    this.table.restore(rows);
  }
}

export interface ListWatcher {
  letAllGo(): void;
  /** These rows are about to go, or to be overwritten. */
  losing(table: ListTable, index: number, count: number): void;
  /** Indexes mean other rows than before. */
  moved(): void;
}

export class WatchedList extends WatchedTable<ListTable> implements ListTable {
  constructor(
    table: ListTable,
    private readonly watcher: ListWatcher,
  ) {
    super(table, () => watcher.letAllGo());
  }

  row(index: number) {
    return this.table.row(index);
  }

  locate(row: ListRow, mayWrite: boolean) {
    return this.table.locate(row, mayWrite);
  }

  reread(rows: ListRow[]) {
    return this.table.reread(rows);
  }

  insert(index: number, values: Iterable<Cell>, count: number): void {
    if (index < this.size) this.watcher.moved();
    this.table.insert(index, values, count);
  }

  replace(index: number, value: Cell, edit?: boolean): void {
    if (!edit) this.watcher.losing(this.table, index, 1);
    this.table.replace(index, value, edit);
  }

  remove(index: number, count: number): void {
    this.watcher.losing(this.table, index, count);
    this.watcher.moved();
    this.table.remove(index, count);
  }

  swap(index: number, other: number): void {
    this.watcher.moved();
    this.table.swap(index, other);
  }

  reorder(rows: Iterable<Cell[]>): void {
    this.watcher.moved();
    this.table.reorder(rows);
  }
}

export interface KeyedWatcher {
  letAllGo(): void;
  /** This row is about to go, or to be overwritten. */
  losing(table: KeyedTable, key: KeyCell): void;
}

export class WatchedKeyed extends WatchedTable<KeyedTable> implements KeyedTable {
  constructor(
    table: KeyedTable,
    private readonly watcher: KeyedWatcher,
  ) {
    super(table, () => watcher.letAllGo());
  }

  has(key: KeyCell) {
    return this.table.has(key);
  }

  get(key: KeyCell) {
    return this.table.get(key);
  }

  idOf(key: KeyCell) {
    return this.table.idOf(key);
  }

  idAt(index: number) {
    return this.table.idAt(index);
  }

  page(request: PageRequest) {
    return this.table.page(request);
  }

  keysByPrefix(request: PrefixRequest) {
    return this.table.keysByPrefix(request);
  }

  add(key: KeyCell, value: Cell) {
    return this.table.add(key, value);
  }

  put(key: KeyCell, value: Cell, edit?: boolean): void {
    if (!edit) this.watcher.losing(this.table, key);
    this.table.put(key, value, edit);
  }

  rekey(id: number, key: KeyCell): void {
    this.table.rekey(id, key);
  }

  move(key: KeyCell, before?: KeyCell): void {
    this.table.move(key, before);
  }

  remove(key: KeyCell) {
    this.watcher.losing(this.table, key);
    return this.table.remove(key);
  }
}
