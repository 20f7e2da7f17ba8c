import type { Cell, KeyCell } from '../../cell.js';
import type { KeyedTable } from '../../tables/table.js';
import { findCore, type Rows } from '../core.js';
import { checkIterable, mapLazily } from '../iterables.js';
import { KeyedCore } from '../keyed-core.js';
import type { Setup } from '../setup.js';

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
    for (const [key] of rows) table.add(key as KeyCell, null);
  }

  rows(): Iterable<Cell[]> {
    return this.scan('', {}, (row) => [row[1]]);
  }

  contents(): Iterable<unknown> {
    return this.scan('', {}, (row) => this.keyOf(row[1]));
  }
}
