import { kindOf } from '../../codec/kind-of.js';
import type { Cell, KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { CodecError } from '../../support/errors.js';
import { isIterable, mapLazily } from '../../support/iterables.js';
import type { KeyedRow, KeyedTable } from '../../tables/table.js';
import { findCore } from '../core/core.js';
import type { Rows } from '../core/fill-in-batches.js';
import { KeyedCore } from '../core/keyed-core.js';
import type { Setup } from '../core/setup.js';

/** The entries of an iterable of pairs, or of a plain object. */
export function entriesOf(source: unknown): Iterable<unknown> {
  if (typeof source === 'object' && source !== null) {
    if (isIterable(source)) return source;
    if (kindOf(source) === 'Object') return Object.entries(source);
  }
  throw new TypeError(`A dict takes entries or a plain object, not ${describe(source)}.`);
}

export function pairOfEntry(entry: unknown): [unknown, unknown] {
  if (Object(entry) === entry) return [(entry as unknown[])[0], (entry as unknown[])[1]];
  throw new TypeError(`An entry must be a [key, value] pair, not ${describe(entry)}.`);
}

export class DictCore<T extends KeyedTable = KeyedTable> extends KeyedCore<T> {
  static rowsOf(setup: Setup, source: unknown): Iterable<Cell[]> {
    const other = findCore(source);
    if (other instanceof DictCore && other.setup.kind === setup.kind && other.sharesCodecs(setup))
      return other.rows();
    return mapLazily(entriesOf(source), (entry) => {
      const [key, value] = pairOfEntry(entry);
      const cell = setup.keys.encode(key);
      try {
        return [cell, setup.values.encode(value)];
      } catch (error) {
        if (error instanceof CodecError)
          error.message += ` It is the value of the key ${describe(key)}.`;
        throw error;
      }
    });
  }

  static fill(table: KeyedTable, rows: Rows): void {
    if (table.putAll) table.putAll(rows);
    else for (const [key, value] of rows) table.put(key as KeyCell, value);
  }

  sharesCodecs({ keys, values }: Setup): boolean {
    const own = this.setup;
    return keys.identity === own.keys.identity && values.identity === own.values.identity;
  }

  rows(): Iterable<Cell[]> {
    return this.scan('', { values: true }, ([, key, value]) => [key, value]);
  }

  contents(): Iterable<[unknown, unknown]> {
    return this.scan('', { values: true }, ([, key, value]) => [
      this.keyOf(key),
      this.own(key, value),
    ]);
  }

  /** The rows in order, each with its value as a read gives it. */
  scanValues<R>(
    tag: string,
    backwards: boolean,
    map: (key: KeyCell, value: unknown) => R,
  ): ArrayIterator<R> {
    const { reads, values } = this.setup;
    let [decoded, next]: [unknown[] | undefined, number] = [undefined, 0];
    const onPage = (rows: KeyedRow[]) => {
      if (reads === 'live' || reads === 'tracked') return;
      decoded = rows.length > 4 ? values.decodeAll?.(rows.map((row) => row[2])) : undefined;
      next = 0;
    };
    return this.scan(tag, { values: true, backwards, onPage }, (row) =>
      map(row[1], decoded ? this.present(decoded[next++]) : this.readValue(row[0], row[1], row[2])),
    );
  }

  cellAt(key: KeyCell | undefined): Cell | undefined {
    return this.storage.read((table) => (key === undefined ? undefined : table.get(key)));
  }

  /** The value of a key as a read gives it. */
  get(key: KeyCell | undefined, fallback?: unknown): unknown {
    if (this.setup.reads === 'live') {
      return this.storage.read((table) => {
        const id = key === undefined ? undefined : table.idOf(key);
        return id === undefined ? fallback : this.readValue(id, key!, table.get(key!)!);
      });
    }
    const cell = this.cellAt(key);
    return cell === undefined ? fallback : this.present(this.copyOf(key!, cell));
  }

  set(key: KeyCell, value: unknown, edit = false): void {
    const cell = this.setup.values.encode(value);
    this.storage.write((table) => table.put(key, cell, edit));
  }

  copyOf(key: KeyCell, cell: Cell): unknown {
    return this.decode(cell, () => `the value of the key ${describe(this.keyOf(key))}`);
  }

  /** A value that is the caller's to change: a copy, or the object that is tracked. */
  own(key: KeyCell, cell: Cell): unknown {
    return this.copyOf(key, cell);
  }

  entryOf(row: KeyedRow): [unknown, unknown] {
    return [this.keyOf(row[1]), this.readValue(row[0], row[1], row[2])];
  }

  /** The value of a row as a read gives it. */
  readValue(id: number, key: KeyCell, cell: Cell): unknown {
    if (this.setup.reads !== 'live') return this.present(this.copyOf(key, cell));
    const decode = () => this.copyOf(key, cell);
    return this.readLive(id, cell, decode, (table, current) =>
      table.idOf(key) === current
        ? { value: table.get(key)!, edit: (edited) => table.put(key, edited, true) }
        : undefined,
    );
  }
}
