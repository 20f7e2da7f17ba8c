// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Text that
// has such an apostrophe already gets one more, so that taking one away always gives the text back.
const FORMULA = /^'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

export const guarded = (text: string): string => (FORMULA.test(text) ? `'${text}` : text);

export const unguarded = (cell: string): string =>
  cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell;
