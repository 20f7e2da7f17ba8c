import { describe } from '../../support/describe.js';
import { unguarded } from '../formula.js';
import { escaped } from '../lines.js';
import { counted } from '../progress.js';
import { findHeader, hasSecondHeader, isTotal, NAME_HEADER } from './csv-header.js';
import { eachRow, isFilled, sampleOf, type Row } from './csv-rows.js';
import { declaredSeparator, findSeparator } from './csv-separator.js';
import { columnType, type ColumnType } from './csv-types.js';
import { headOf, type Input } from './input.js';
import { findName, listed } from './names.js';
import type { Options } from './options.js';
import type { RowCollector } from './row-collector.js';
import { checkUtf8, CR, LF, linesOf } from './text.js';

function checkText(input: Input, collector: RowCollector): void {
  let number = 0;
  for (const line of linesOf(input, headOf(input, 65536).includes(LF) ? LF : CR)) {
    collector.at('line', ++number);
    checkUtf8(line);
  }
  collector.at('line', 0);
}

function namesOf(cells: string[]): string[] {
  const names = cells.map((cell) => cell.trim());
  const seen = new Set<string>();
  for (const name of names.filter(isFilled)) {
    if (seen.has(name))
      throw new SyntaxError(
        `the header has ${describe(name)} twice. Rename one, or ${NAME_HEADER}`,
      );
    seen.add(name);
  }
  return names.slice(0, names.findLastIndex(isFilled) + 1);
}

/** Refuses a row whose cells may be under the wrong names, or would be lost. */
function checkFits(cells: string[], names: string[], pad: boolean | undefined): void {
  if (cells.length < names.length && !pad) {
    throw new SyntaxError(
      `it has ${cells.length} of the header's ${names.length} cells. If the last ones are just empty, give --pad`,
    );
  }
  // Only the first column may go without a name, as an index does.
  const stray = cells.findIndex((cell, i) => i > 0 && !names[i] && isFilled(cell));
  if (stray < 0) return;
  throw new SyntaxError(
    `${describe(cells[stray])} is in column ${stray + 1}, which has no name in the header. Name the column, quote any cell that holds the separator, or ${NAME_HEADER}`,
  );
}

function typesOf(names: string[], { types, decimal }: Options, separator: string): ColumnType[] {
  const named = new Map(
    types?.named.map(({ column, type }) => {
      const name = findName(column, names);
      if (name !== undefined) return [name, type];
      throw new TypeError(`it has no column ${describe(column)}, only ${listed(names)}`);
    }),
  );
  const rest = types?.auto ? 'auto' : 'text';
  return names.map((name) => columnType(named.get(name) ?? rest, { name, separator, decimal }));
}

export async function readCsv(
  input: Input,
  collector: RowCollector,
  options: Options,
  format: 'csv' | 'tsv',
): Promise<void> {
  collector.begin('list');
  checkText(input, collector);
  const declared = declaredSeparator(input);
  const separator = options.separator ?? declared ?? findSeparator(input, format);
  const sample = sampleOf(input, separator).slice(declared ? 1 : 0);
  const header = options.header ?? findHeader(sample, separator);
  const textOf = options.verbatim ? (cell: string) => cell : unguarded;
  let names: string[] | undefined;
  let types: ColumnType[] = [];
  let hasIndex = false;

  const eachRecord = (use: (row: Row, names: string[]) => void) =>
    eachRow(
      input,
      { separator, trim: !options.verbatim },
      (number) => collector.at('row', number),
      (row) => {
        if (header === undefined)
          throw new SyntaxError(`no header was found. Please ${NAME_HEADER}`);
        if (row.number < header) return;
        if (row.number === header) {
          if (names) return;
          names = namesOf(row.cells.map(textOf));
          types = typesOf(names, options, separator);
          hasIndex = sample.some(({ cells, number }) => number > header && isFilled(cells[0]));
        } else if (names) {
          checkFits(row.cells, names, options.pad);
          use(row, names);
        }
      },
    );

  if (options.types) {
    await eachRecord(({ cells }) =>
      types.forEach((type, i) => cells[i]?.trim() && type.see?.(textOf(cells[i]).trim())),
    );
    collector.notes.push(...types.flatMap((type) => type.settle?.() ?? []));
  }
  let last: Row | undefined;
  await eachRecord((row, names) => {
    last = row;
    const fields = names.flatMap((name, i): [string, unknown][] => {
      const cell = row.cells[i] ?? '';
      return name || (i === 0 && (hasIndex || isFilled(cell)))
        ? [[name, types[i].read(textOf(cell))]]
        : [];
    });
    collector.add(escaped(Object.fromEntries(fields)));
  });
  if (header === undefined) return;
  if (!names) throw new SyntaxError(`row ${header} is empty, so it cannot be the header`);

  const below = sample.filter(({ number }) => number > header);
  const above = counted(sample.length - below.length - 1, 'row');
  if (options.header === undefined && sample[0].number < header)
    collector.notes.push(`Row ${header} is the header. Left out as a title: ${above} above it.`);
  if (hasSecondHeader(below))
    collector.notes.push(
      `Row ${below[0].number} looks like units or a second header, and was loaded as a record.`,
    );
  if (last && isTotal(last.cells))
    collector.notes.push(
      `Row ${last.number} looks like a row of totals, and was loaded as a record.`,
    );
}
