import type { Cell, KeyCell } from '../../model/cell.js';
import { checkIterable, mapLazily } from '../../support/iterables.js';
import type { KeyedRow, KeyedTable } from '../../tables/table.js';
import { findCore } from '../core/core.js';
import type { Rows } from '../core/fill-in-batches.js';
import { KeyedCore } from '../core/keyed-core.js';
import type { Setup } from '../core/setup.js';

export class SetCore extends KeyedCore {
  static rowsOf(setup: Setup, source: unknown): Iterable<Cell[]> {
    const other = findCore(source);
    if (other instanceof SetCore && other.setup.keys.identity === setup.keys.identity) {
      return other.rows();
    }
    checkIterable('The members of a set', source);
    return mapLazily(source, (member) => [setup.keys.encode(member)]);
  }

  static fill(table: KeyedTable, rows: Rows): void {
    if (table.putAll) table.putAll(rows);
    else for (const [key] of rows) table.add(key as KeyCell, null);
  }

  rows(): Iterable<Cell[]> {
    return this.scan('', {}, (row) => [row[1]]);
  }

  contents(): Iterable<unknown> {
    return this.scan('', {}, (row) => this.memberOf(row));
  }

  memberOf(row: KeyedRow): unknown {
    return this.keyOf(row[1]);
  }

  add(member: unknown): void {
    const cell = this.setup.keys.encode(member);
    this.storage.write((table) => table.add(cell, null));
  }

  /** Runs set algebra, which goes by stored keys. `run` returns the set that it made or changed. */
  combine<R extends SetCore | boolean>(others: unknown[], run: (others: unknown[]) => R): R {
    for (const other of others) findCore(other)?.saveEdits();
    return run(others);
  }
}
