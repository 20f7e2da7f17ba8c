import { describe } from '../../library.js';
import { parseExactly, readable } from '../lines.js';
import { numberOf, type Decimal } from './csv-numbers.js';
import type { CellType } from './options.js';

const BOOLEAN = /^(true|false)$/i;
const DATE =
  /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d))?$/;
/** What is safely a number unasked: not 007, +4930123 or 192.168.100.200. */
const PLAIN_NUMBER = /^-?(0|[1-9]\d*)([.,]\d+)?(e[-+]\d+)?$/i;

function dateOf(cell: string): Date | undefined {
  const [, year, month, day, time = '00:00', zone = 'Z'] = DATE.exec(cell) ?? [];
  // Date would turn 30 February into a day of March.
  if (new Date(`${year}-${month}-${day}`).getUTCDate() !== Number(day)) return undefined;
  const date = new Date(`${year}-${month}-${day}T${time}${zone}`);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

function booleanOf(cell: string): boolean | undefined {
  if (/^(true|yes|1)$/i.test(cell)) return true;
  return /^(false|no|0)$/i.test(cell) ? false : undefined;
}

function jsonOf(cell: string): unknown {
  try {
    return readable(parseExactly(cell));
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

const WANTED = {
  number: 'a number that can be held exactly',
  boolean: 'true or false',
  date: 'a date such as 2024-01-31, or a time with its zone such as 2024-01-31T09:00Z',
  json: 'JSON',
};

/** The type of one column. It sees every cell first, so that all of them are read in one way. */
export class ColumnType {
  #decimals: Decimal[];
  #allBooleans = true;
  #hasNumber = false;
  #isEmpty = true;
  /** The first cell that is no number, and the first that is one of two. */
  #other: string | undefined;
  #doubtful: string | undefined;

  constructor(
    private readonly name: string,
    private type: CellType | 'auto',
    private readonly separator: string,
    private readonly decimal: Decimal | undefined,
  ) {
    // Between commas, "1,2" is as likely a list.
    const isPointOnly = type === 'auto' && separator === ',';
    this.#decimals = decimal ? [decimal] : isPointOnly ? ['point'] : ['point', 'comma'];
  }

  see(cell: string): void {
    if (cell === '' || (this.type !== 'auto' && this.type !== 'number')) return;
    this.#isEmpty = false;
    this.#allBooleans &&= BOOLEAN.test(cell);
    const mayBe =
      this.type === 'number' ||
      (this.decimal
        ? !/^(\+|-?0\d|\d+e\d+$)/i.test(cell)
        : PLAIN_NUMBER.test(cell) && (this.separator !== ',' || !cell.includes(',')));
    const numbers = mayBe ? this.#decimals.map((decimal) => numberOf(cell, decimal)) : [];
    const fitting = this.#decimals.filter((_, i) => numbers[i] !== undefined);
    if (fitting.length === 0) {
      if (this.type === 'number') throw this.#refusal(cell, 'number');
      this.#other ??= cell;
      return;
    }
    this.#hasNumber = true;
    this.#decimals = fitting;
    // Where a point may group thousands, a spreadsheet separates with semicolons.
    const isDoubtful = cell.includes(',') || this.separator === ';';
    if (fitting.length > 1 && numbers[0] !== numbers[1] && isDoubtful) this.#doubtful ??= cell;
  }

  /** Decides, and returns a note if the user may have expected otherwise. */
  settle(): string | undefined {
    if (this.type === 'auto') {
      if (this.#isEmpty) this.type = 'text';
      else this.type = this.#allBooleans ? 'boolean' : this.#other ? 'text' : 'number';
    }
    if (this.type === 'number' && this.#doubtful && this.#decimals.length > 1) {
      throw new TypeError(
        `${describe(this.#doubtful)} in the column ${describe(this.name)} may have decimals or thousands. Give --decimal point or --decimal comma`,
      );
    }
    const isNearly = this.#other && (this.#hasNumber || /^\W?\s?\d[\d.,\s]*\W?$/.test(this.#other));
    if (!isNearly) return undefined;
    return `The column ${describe(this.name)} stays text, since ${describe(this.#other)} is not a plain number.`;
  }

  read(text: string): unknown {
    const { type } = this;
    if (type === 'text' || type === 'auto') return text;
    const cell = text.trim();
    if (cell === '') return null;
    const value =
      type === 'number'
        ? numberOf(cell, this.#decimals[0])
        : { boolean: booleanOf, date: dateOf, json: jsonOf }[type](cell);
    if (value === undefined) throw this.#refusal(cell, type);
    return value;
  }

  #refusal(cell: string, type: keyof typeof WANTED): TypeError {
    const isMarked = type === 'number' && this.#decimals.length === 1 && /[.,]/.test(cell);
    const mark = isMarked ? `, with a decimal ${this.#decimals[0]}` : '';
    return new TypeError(
      `${describe(cell)} in the column ${describe(this.name)} is not ${WANTED[type]}${mark}`,
    );
  }
}
