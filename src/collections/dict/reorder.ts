// The dict operations that change the order of its keys.
import { Spool } from '../../connection/scratch/spool.js';
import type { Cell, KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import { KeyError, ValueError } from '../../support/errors.js';
import { keyWithId, type KeyedRow, type KeyedTable } from '../../tables/table.js';
import { checkInteger, clampIndex } from '../numbers.js';
import { orderingOf } from '../sorting/ordering.js';
import { Sorter } from '../sorting/sorter.js';
import type { DictCore } from './dict-core.js';

function keyAt(table: KeyedTable, index: number): KeyCell | undefined {
  return index < table.size ? keyWithId(table, table.idAt(index)) : undefined;
}

export function moveKey(dict: DictCore, key: unknown, method: 'moveToStart' | 'moveToEnd'): void {
  const cell = dict.lookupCell(key);
  dict.storage.write((table) => {
    if (cell === undefined || !table.has(cell))
      throw new KeyError(`${method}(): ${describe(key)} is not a key. Check with has().`);
    table.move(cell, method === 'moveToStart' ? keyAt(table, 0) : undefined);
  });
}

export function insertEntry(dict: DictCore, index: number, key: unknown, value: unknown): void {
  checkInteger('The index of insert()', index);
  const cell = dict.setup.keys.encode(key);
  dict.storage.transaction(() => {
    dict.set(cell, value);
    dict.storage.write((table) => {
      const at = clampIndex(index, table.size - 1);
      // A key that comes earlier leaves a place behind, which is not to be counted.
      const isEarlier = table.idOf(cell)! <= table.idAt(at);
      table.move(cell, keyAt(table, isEarlier ? at + 1 : at));
    });
  });
}

function reorder(dict: DictCore, keys: Iterable<Cell[]>): void {
  dict.storage.write((table) => {
    for (const row of keys) table.move(row.at(-1)!);
  });
}

export function reverseDict(dict: DictCore): void {
  dict.storage.update(() => {
    const keys = dict.scan('', { backwards: true }, (row) => [row[1]]);
    Spool.with(keys, (spool) => reorder(dict, spool));
  });
}

const BY_KEY = { key: ([key]: unknown[]) => key };

/** Works out the whole new order first, so that a sort that throws changes nothing. */
export function sortDict(dict: DictCore, argument: unknown = BY_KEY): void {
  const { storage } = dict;
  const isOptions = typeof argument === 'object' && argument !== null && 'reverse' in argument;
  const ordering = orderingOf(
    isOptions ? { ...argument, key: Reflect.get(argument, 'key') ?? BY_KEY.key } : argument,
  );
  const entryOf = (key: KeyCell, value: Cell = dict.cellAt(key)!) => [
    dict.keyOf(key),
    dict.own(key, value),
  ];
  storage.update((source) => {
    const { version } = source;
    const checkUnchanged = () => {
      if (storage.read((table) => table !== source || table.version !== version))
        throw new ValueError('sort(): the dict was changed during the sort.');
    };
    const sorter = new Sorter('balanced', ordering, (key) => entryOf(key!));
    try {
      for (const [, key, value] of source.dump() as Iterable<KeyedRow>) {
        checkUnchanged();
        sorter.add(0, key, entryOf(key, value), value);
      }
      const rows = sorter.finish();
      checkUnchanged();
      reorder(dict, rows);
    } finally {
      sorter.dispose();
    }
  });
}
