import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { CsvError, Parser, type Options } from 'csv-parse';
// In CommonJS, each of the two parsers has an error class of its own.
import { CsvError as SyncCsvError, parse } from 'csv-parse/sync';
import { headOf, type Input } from './input.js';

const SAMPLE_BYTES = 256 * 1024;
const SAMPLE_ROWS = 200;
/** A quote that is never closed must not take all memory. */
const MAX_ROW_BYTES = 256 * 1024 * 1024;

export interface Row {
  cells: string[];
  /** From 1, with empty rows counted, as in a spreadsheet. */
  number: number;
  raw: string;
}

const isCsvError = (error: unknown): error is CsvError =>
  error instanceof CsvError || error instanceof SyncCsvError;

export const isFilled = (cell: string): boolean => cell.trim() !== '';

const settings = (delimiter: string, trim: boolean): Options => ({
  delimiter,
  record_delimiter: ['\r\n', '\n', '\r'],
  trim,
  // As in 5" disk, which many programs write without quoting it.
  relax_quotes: true,
  relax_column_count: true,
  max_record_size: MAX_ROW_BYTES,
});

/** The parser's settings for passing each row to `use`, and keeping none. */
function giving(use: (row: Row) => void): Options {
  let number = 0;
  return {
    raw: true,
    on_record(given: unknown) {
      const { record, raw } = given as { record: string[]; raw: string };
      use({ cells: record, number: ++number, raw });
      return null;
    },
  };
}

/** The first rows that have something in them, as far as they can be read with this separator. */
export function sampleOf(input: Input, separator: string): Row[] {
  const head = headOf(input, SAMPLE_BYTES);
  const rows: Row[] = [];
  try {
    parse(head, {
      ...settings(separator, true),
      ...giving((row) => rows.push(row)),
      to: SAMPLE_ROWS,
    });
  } catch (error) {
    if (!isCsvError(error)) throw error;
  }
  if (head.length === SAMPLE_BYTES && rows.length > 1) rows.pop();
  return rows.filter(({ cells }) => cells.some(isFilled));
}

const OPEN_QUOTE = 'a cell starts with a quote, but does not end with one';

/** With relaxed quotes, one that was left open takes in the rows up to the next. */
function checkQuotes({ cells, raw }: Row, separator: string): void {
  if (!cells.some((cell) => cell[0] === '"' && /[\r\n]/.test(cell))) return;
  parse(raw, { ...settings(separator, true), relax_quotes: false });
}

/** Tells `reach` the number of each row before anything can be wrong with it. */
export async function eachRow(
  input: Input,
  { separator, trim }: { separator: string; trim: boolean },
  reach: (number: number) => void,
  use: (row: Row) => void,
): Promise<void> {
  const parser = new Parser({
    ...settings(separator, trim),
    ...giving((row) => {
      checkQuotes(row, separator);
      if (row.cells.some(isFilled)) use(row);
      reach(row.number + 1);
    }),
  });
  reach(1);
  try {
    await pipeline(Readable.from(input(), { objectMode: false }), parser.resume());
  } catch (cause) {
    const isQuote = isCsvError(cause) && /QUOTE|MAX_RECORD/.test(cause.code);
    throw isQuote ? new SyntaxError(OPEN_QUOTE, { cause }) : cause;
  }
  reach(0);
}
