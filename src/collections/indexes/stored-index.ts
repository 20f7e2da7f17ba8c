import { cellIdentity } from '../../model/cell.js';
import { aBoolean, checkOptions, isRecord } from '../../support/check-options.js';
import { StorageError } from '../../support/errors.js';
import { indexName, type IndexKind } from '../../tables/indexes/index-schema.js';
import { columnsOf, UNKNOWN } from '../../tables/indexes/key-sql.js';
import { lookupSql, type OrderedRow, type Ordering } from '../../tables/indexes/ordered-query.js';
import { SqlTable } from '../../tables/sql-table.js';
import type { StoredTable } from '../../tables/table-kind.js';
import type { Table } from '../../tables/table.js';
import type { Core } from '../core/core.js';
import type { Index, IndexOptions } from './index-types.js';
import { EVERYTHING, isExact, isInRange, readKey, readRange, type Range } from './key-order.js';
import { OrderedScan } from './ordered-scan.js';
import { checkNoGetter, keyIn, readPaths } from './paths.js';

/** How a kind of collection turns a row into what its reads give. */
export interface RowReader {
  place(row: OrderedRow): unknown;
  value(row: OrderedRow): unknown;
}

/** An index of SQLite on some properties of a table's values. It is made again whenever it is found missing. */
export class StoredIndex implements Index<unknown, unknown, unknown> {
  readonly #core: Core;
  readonly #reader: RowReader;
  readonly #paths: readonly string[];
  readonly #isTuple: boolean;
  readonly #isUnique: boolean;
  readonly #scan: OrderedScan;
  #known: { table: Table; ordering: Ordering; lookup: string; kind?: IndexKind } | undefined;
  #isDropped = false;

  constructor(core: Core, reader: RowReader, path: unknown, options: unknown) {
    [this.#core, this.#reader, this.#isTuple] = [core, reader, Array.isArray(path)];
    const paths = (this.#paths = readPaths(path));
    this.#isUnique =
      checkOptions<IndexOptions>('indexBy()', options, { unique: aBoolean }).unique ?? false;
    if (core.setup.codec !== 'default') {
      throw new TypeError(
        'indexBy() needs the default serializer, since SQLite must read the values.',
      );
    }
    if (core.storage.isDerived) {
      throw new TypeError(
        'indexBy() needs a table, which a derived collection has once its persist is true.',
      );
    }
    const isNested = paths.some((each) => each.includes('.'));
    this.#scan = new OrderedScan(core, {
      ordering: (table) => this.#describe(table).ordering,
      unknown: ({ columns }) => (isNested ? [`${columns[0]} = ${UNKNOWN}`] : undefined),
      keyOf: ([, , cell]) =>
        keyIn(
          core.decode(cell, () => 'a value'),
          paths,
        ),
      hasLeft: ([, name], range) => {
        const held = core.tracker?.rows.get(cellIdentity(name!));
        if (!held || !core.tracker!.codec.hasChanged(held)) return false;
        const key = keyIn(held.value, paths);
        return !key || !isInRange(key, range);
      },
    });
    checkNoGetter(core, paths);
    this.#prepare();
    const { handle, name } = core.storage;
    if (this.#isUnique) handle.connection.catalogue.uniqueRules.add(name, paths);
  }

  get(key: unknown): unknown {
    const equal = readKey(key, this.#paths.length, this.#isTuple);
    if (equal.length < this.#paths.length) {
      throw new TypeError(
        `get() needs all ${this.#paths.length} parts of a key. getAll() takes fewer.`,
      );
    }
    this.#prepare();
    return this.#core.storage.read((table) => {
      if (
        !(table instanceof SqlTable) ||
        !equal.every(isExact) ||
        this.#scan.looseIn(table).length > 0
      ) {
        return this.#values({ ...EVERYTHING, equal }).next().value;
      }
      const [row] = table.sql.rows(this.#describe(table).lookup, equal) as OrderedRow[];
      return row && this.#reader.value(row);
    });
  }

  getAll(key: unknown): ArrayIterator<unknown> {
    return this.#values(
      this.#ready({ ...EVERYTHING, equal: readKey(key, this.#paths.length, this.#isTuple) }),
    );
  }

  count(...which: unknown[]): number {
    return this.#scan.count(this.#select(which));
  }

  range(range?: unknown): ArrayIterator<unknown> {
    return this.#values(this.#ready(readRange(range, this.#paths.length, this.#isTuple)));
  }

  keys(...which: unknown[]): ArrayIterator<unknown> {
    return this.#scan.iterate(this.#select(which), (row) => this.#reader.place(row));
  }

  entries(...which: unknown[]): ArrayIterator<[unknown, unknown]> {
    const reader = this.#reader;
    return this.#scan.iterate(this.#select(which), (row) => [reader.place(row), reader.value(row)]);
  }

  drop(): void {
    this.#set(undefined);
    this.#isDropped = true;
  }

  /** Also keeps reactive frameworks from wrapping it. */
  get [Symbol.toStringTag](): string {
    return 'Index';
  }

  #values(range: Range): ArrayIterator<unknown> {
    return this.#scan.iterate(range, (row) => this.#reader.value(row));
  }

  /** A key that is `undefined` must not select everything. */
  #select(which: unknown[]): Range {
    const [width, isTuple] = [this.#paths.length, this.#isTuple];
    const isRange = which.length === 0 || isRecord(which[0]);
    return this.#ready(
      isRange
        ? readRange(which[0], width, isTuple)
        : { ...EVERYTHING, equal: readKey(which[0], width, isTuple) },
    );
  }

  #ready(range: Range): Range {
    this.#prepare();
    return range;
  }

  /** Stores tracked edits, and makes the index if need be. Where nothing may be written, queries do without it. */
  #prepare(): void {
    const core = this.#core;
    if (this.#isDropped)
      throw new StorageError('CLOSED', 'The index has been dropped. Call indexBy() again.');
    core.saveEdits();
    const kind = core.storage.read(
      (table) => table instanceof SqlTable && this.#describe(table).kind,
    );
    if (kind === 'unique' || (kind && !this.#isUnique) || core.storage.handle.options.readOnly)
      return;
    this.#set(this.#isUnique ? 'unique' : 'index');
  }

  #set(kind: IndexKind | undefined): void {
    const { storage } = this.#core;
    const { catalogue } = storage.handle.connection;
    // The tracker gives writes a wrapper of the table, and reads the table itself.
    storage.transaction(() =>
      storage.write(() =>
        storage.read((table) => catalogue.setIndex(table as StoredTable, this.#paths, kind)),
      ),
    );
  }

  #describe(table: SqlTable) {
    if (
      this.#known?.table === (table as object) &&
      !this.#core.storage.handle.connection.driver.isBorrowed
    )
      return this.#known;
    const nameOf = (kind: IndexKind) => indexName(table.entry, this.#paths, kind);
    const kind = (['unique', 'index'] as const).find((each) =>
      table.indexes.includes(nameOf(each)),
    );
    if (this.#known?.table === (table as object) && this.#known.kind === kind) return this.#known;
    const ordering: Ordering = {
      from: kind ? `${table.name} INDEXED BY ${nameOf(kind)}` : table.name,
      name: table.entry.kind === 'list' ? 'id' : 'key',
      columns: columnsOf(this.#paths, kind === 'unique'),
    };
    return (this.#known = {
      table: table as StoredTable,
      ordering,
      lookup: lookupSql(ordering),
      kind,
    });
  }
}
