import { sampleOf, type Row } from './csv-rows.js';
import { headOf, type Input } from './input.js';
import { listed } from './names.js';

const SEPARATORS = [',', ';', '\t', '|'];

/** What a first line such as `sep=;` says, which is Excel's way. */
export const declaredSeparator = (input: Input): string | undefined =>
  /^"?sep=([^\r\n])"?[,;\t]*(?:[\r\n]|$)/i.exec(headOf(input, 1024).toString())?.[1];

/** How many rows are split, all into the same number of cells. */
function agreement(rows: Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) {
    if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  }
  return Math.max(0, ...counts.values());
}

export const looksLikeCsv = (input: Input): boolean =>
  SEPARATORS.some((separator) => agreement(sampleOf(input, separator)) > 1);

export function findSeparator(input: Input, format: 'csv' | 'tsv'): string {
  const samples = SEPARATORS.map((separator) => sampleOf(input, separator));
  const scores = samples.map(agreement);
  const most = Math.max(...scores);
  const usual = format === 'tsv' ? '\t' : ',';
  if (format === 'tsv' && scores[SEPARATORS.indexOf(usual)] > 0) return usual;
  const best = SEPARATORS.filter((_, i) => scores[i] === most);
  // With one column, a few cells may happen to hold the other marks.
  const isRare = (rows: Row[]) =>
    rows[0]?.cells.length === 1 && most * 2 <= rows.length && rows.at(-1)!.number === rows.length;
  if (most === 0 || best.every((each) => isRare(samples[SEPARATORS.indexOf(each)]))) return usual;
  if (best.length === 1) return best[0];
  // The right one splits no quoted cell.
  const fitting = best.filter((separator) => {
    const rows = samples[SEPARATORS.indexOf(separator)];
    return !rows.some(({ cells }) => cells.some((cell) => /^"|"$/.test(cell)));
  });
  if (fitting.length === 1) return fitting[0];
  throw new SyntaxError(`its separator could be any of ${listed(best)}. Name it with --separator`);
}
