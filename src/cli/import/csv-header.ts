import { describe } from '../../support/describe.js';
import { isFilled, type Row } from './csv-rows.js';

/** A title and the details of an export take no more rows than this. */
const MOST_ABOVE = 20;

export const NAME_HEADER = 'give the number of the row that names the columns with --header';

const widthOf = ({ cells }: Row) => cells.filter(isFilled).length;
const isNumeric = (cell = ''): boolean => /^[-+]?\d[\d.,:/ -]*$/.test(cell);
/** Years do name columns. */
const isData = (cell: string) => isNumeric(cell) && !/^(19|20)\d\d([-/]\d\d){0,2}$/.test(cell);

/** Whether the rows before `index` are narrow enough to be a title, or details set off by an empty row. */
function followsPreamble(rows: Row[], index: number): boolean {
  const width = widthOf(rows[index]);
  if (width < 2) return false;
  const gap = rows.findLastIndex((row, i) => i < index && rows[i + 1].number > row.number + 1);
  return rows.slice(0, index).every((row, i) => {
    // A header can lack only its first name, as pandas writes it.
    if (widthOf(row) === 1) return width > 2 || isFilled(row.cells[0]);
    if (i > gap || widthOf(row) > 2) return false;
    return width > 2 || /:$/.test(row.cells[0]) || widthOf(rows[0]) === 1;
  });
}

/** Tells a header below a title from a single column whose cells hold the separator. */
function isConvincing(rows: Row[], index: number, separator: string): boolean {
  const [above, { cells, number, raw }, below] = [rows[index - 1], rows[index], rows[index + 1]];
  if (cells.some(isData)) return false;
  if (number > above.number + 1) return true;
  if (!below || below.cells.length !== cells.length) return false;
  if (below.cells.some((cell) => isNumeric(cell))) return true;
  return !raw.includes(`${separator} `) && (cells.length > 2 || above.cells.length === 1);
}

/** The number of the header's row, among the first rows that are not empty. */
export function findHeader(rows: Row[], separator: string): number | undefined {
  if (rows.length === 0) return undefined;
  const candidates = rows
    .slice(0, MOST_ABOVE)
    .map((_, i) => i)
    .filter((i) => i > 0 && followsPreamble(rows, i));
  // Details such as `Exported,today` have two cells themselves, so a wider row comes first.
  const index = candidates.find((i) => widthOf(rows[i]) > 2) ?? candidates[0] ?? 0;
  const { cells, number } = rows[index];
  if (index > 0 && !isConvincing(rows, index, separator)) {
    throw new SyntaxError(
      `row ${rows[0].number} has fewer cells than row ${number}, so it is unclear which is the header. Name another --separator, or ${NAME_HEADER}`,
    );
  }
  const data = cells.find(isData);
  if (data !== undefined) {
    throw new SyntaxError(
      `row ${number} has ${describe(data)}, so it looks like data and not a header. Add a header, or ${NAME_HEADER}`,
    );
  }
  const next = rows[index + 1];
  const lacksNames = cells.some((cell, i) => i > 0 && !isFilled(cell) && next?.cells[i]);
  if (lacksNames && next.cells.every((cell) => isFilled(cell) && !isData(cell))) {
    throw new SyntaxError(
      `row ${number} names only some columns, as a row of groups does. Name the others, or ${NAME_HEADER}`,
    );
  }
  return number;
}

/** A second header, such as one of units, has words above columns of numbers. */
export function hasSecondHeader([first, ...rest]: Row[]): boolean {
  if (rest.length < 2) return false;
  const above = first.cells.filter((_, i) => rest.every(({ cells }) => isNumeric(cells[i])));
  return above.some(isFilled) && !above.some((cell) => isNumeric(cell));
}

export const isTotal = (cells: string[]): boolean =>
  /^((grand |sub)?totals?|sum|summe|gesamt):?$/i.test(cells.find(isFilled)!.trim());
