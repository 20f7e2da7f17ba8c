import { describe } from '../../support/describe.js';
import { parseExactly, readable } from '../lines.js';
import { timeOf, type DateOrder } from './csv-dates.js';
import { numberOf, type Decimal } from './csv-numbers.js';
import type { CellType } from './options.js';

/** The type of one column. It sees every cell first, so that all of them are read in one way. */
export interface ColumnType {
  see?(cell: string): void;
  /** Decides, and returns a note if the user may have expected otherwise. */
  settle?(): string | undefined;
  read(cell: string): unknown;
}

export interface Column {
  name: string;
  separator: string;
  decimal: Decimal | undefined;
}

const cellIn = (cell: string, { name }: Column) =>
  `${describe(cell)} in the column ${describe(name)}`;

/** Narrows down the ways to spell a type, until one is left or all agree. */
function spelt<Way extends string>(
  column: Column,
  ways: Way[],
  parse: (cell: string, way: Way) => number | undefined,
  words: { wanted(ways: Way[]): string; doubt: string },
  mayMislead: (cell: string) => boolean = () => true,
) {
  let doubtful: string | undefined;
  return {
    fits(cell: string): boolean {
      const values = ways.map((way) => parse(cell, way));
      const fitting = ways.filter((_, i) => values[i] !== undefined);
      if (fitting.length > 1 && values[0] !== values[1] && mayMislead(cell)) doubtful ??= cell;
      if (fitting.length > 0) ways = fitting;
      return fitting.length > 0;
    },
    see(cell: string): void {
      if (!this.fits(cell))
        throw new TypeError(`${cellIn(cell, column)} is not ${words.wanted(ways)}`);
    },
    settle(): undefined {
      if (doubtful && ways.length > 1)
        throw new TypeError(`${cellIn(doubtful, column)} ${words.doubt}`);
    },
    read: (cell: string) => parse(cell, ways[0])!,
  };
}

function numbers(column: Column) {
  const words = {
    wanted: (marks: Decimal[]) =>
      `a number that can be held exactly${marks.length === 1 ? `, with a decimal ${marks[0]}` : ''}`,
    doubt: 'may have decimals or thousands. Give --decimal point or --decimal comma',
  };
  // Where a point groups thousands, a spreadsheet separates with semicolons.
  const mayMislead = (cell: string) => cell.includes(',') || column.separator === ';';
  const marks: Decimal[] = column.decimal ? [column.decimal] : ['point', 'comma'];
  return spelt(column, marks, numberOf, words, mayMislead);
}

function dates(column: Column, orders: DateOrder[]): ColumnType {
  const type = spelt(column, orders, timeOf, {
    wanted: (left) =>
      `a date such as ${left.length > 1 ? '2024-01-31' : left[0] === 'dmy' ? '31/01/2024' : '01/31/2024'}, or a time with its zone such as 2024-01-31T09:00Z`,
    doubt: 'may have its day or its month first. Give the type dmy or mdy in place of date',
  });
  return { ...type, read: (cell) => new Date(type.read(cell)) };
}

function booleanOf(cell: string, column: Column): boolean {
  if (/^(true|yes|1|false|no|0)$/i.test(cell)) return /^[ty1]/i.test(cell);
  throw new TypeError(`${cellIn(cell, column)} is not true or false`);
}

function jsonOf(cell: string, column: Column): unknown {
  try {
    return readable(parseExactly(cell));
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new TypeError(`${cellIn(cell, column)} is not JSON`, { cause });
  }
}

/** What is safely a number unasked: not 007, +4930123, 12e34 or 192.168.100.200. */
function isPlainNumber(cell: string, { decimal, separator }: Column): boolean {
  if (decimal) return /^-?(0|[1-9][\d.,\s'’]*)([.,]\d+)?(e[-+]\d+)?$/i.test(cell);
  // Between commas, "1,2" is as likely a list.
  if (separator === ',' && cell.includes(',')) return false;
  return /^-?(0|[1-9]\d*)([.,]\d+)?(e[-+]\d+)?$/i.test(cell);
}

/** Numbers or booleans if every cell is one, and otherwise text. */
function guessed(column: Column): ColumnType {
  const asNumbers = numbers(column);
  let [allBooleans, hasNumber] = [true, false];
  let other: string | undefined;
  return {
    see(cell) {
      allBooleans &&= /^(true|false)$/i.test(cell);
      if (isPlainNumber(cell, column) && asNumbers.fits(cell)) hasNumber = true;
      else other ??= cell;
    },
    settle() {
      if (other === undefined) return asNumbers.settle();
      if (!hasNumber && !/^\W?\s?\d[\d.,\s]*\W?$/.test(other)) return undefined;
      return `The column ${describe(column.name)} stays text, since ${describe(other)} is not a plain number.`;
    },
    read(cell) {
      if (!hasNumber && other === undefined) return cell;
      if (other !== undefined && !allBooleans) return cell;
      return unlessEmpty(allBooleans ? (text) => booleanOf(text, column) : asNumbers.read)(cell);
    },
  };
}

const unlessEmpty = (read: ColumnType['read']) => (cell: string) =>
  cell.trim() === '' ? null : read(cell.trim());

const TYPES: Record<Exclude<CellType, 'text'>, (column: Column) => ColumnType> = {
  number: numbers,
  boolean: (column) => ({ read: (cell) => booleanOf(cell, column) }),
  date: (column) => dates(column, ['dmy', 'mdy']),
  dmy: (column) => dates(column, ['dmy']),
  mdy: (column) => dates(column, ['mdy']),
  json: (column) => ({ read: (cell) => jsonOf(cell, column) }),
};

export function columnType(name: CellType | 'auto', column: Column): ColumnType {
  if (name === 'text') return { read: (cell) => cell };
  if (name === 'auto') return guessed(column);
  const type = TYPES[name](column);
  return { ...type, read: unlessEmpty(type.read) };
}
