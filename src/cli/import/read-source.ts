import { extname } from 'node:path';
import { UsageError } from '../command.js';
import type { Progress } from '../progress.js';
import { looksLikeCsv } from './csv-separator.js';
import { readCsv } from './csv.js';
import { headOf, isFile, openInput, type Input } from './input.js';
import { readJson } from './json.js';
import { CSV_OPTIONS, type Format, type Options } from './options.js';
import type { RowCollector } from './row-collector.js';
import { readSqlite } from './sqlite.js';
import { asUtf8 } from './text.js';

const APPLIES: Record<Format, readonly (keyof Options)[]> = {
  lines: ['encoding'],
  json: ['encoding', 'at'],
  csv: ['encoding', 'verbatim', ...CSV_OPTIONS],
  tsv: ['encoding', 'verbatim', ...CSV_OPTIONS],
  sqlite: ['at', 'verbatim', 'namespace'],
};

/** An option that did nothing would let the user believe that it had. */
function checkApplies(format: Format, options: Options): void {
  for (const name of Object.values(APPLIES).flat()) {
    if (options[name] !== undefined && !APPLIES[format].includes(name))
      throw new UsageError(`--${name} does not apply to input that is read as ${format}.`);
  }
}

function isJson(line: string): boolean {
  try {
    JSON.parse(line);
    return true;
  } catch {
    return false;
  }
}

/** Lines of JSON are read as that whatever their file is called. */
function formatOf(text: Input, extension: string, options: Options): Format {
  const head = headOf(text, 4096).toString().trimStart();
  const [line] = head.split(/[\r\n]/, 1);
  if (line.startsWith('```'))
    throw new SyntaxError('it starts with a Markdown code fence. Remove the lines with ```');
  if (/^\.(json|jsonl|ndjson)$/.test(extension)) return 'json';
  const table = /^\.(tsv|tab)$/.test(extension) ? 'tsv' : 'csv';
  if (CSV_OPTIONS.some((name) => options[name] !== undefined)) return table;
  if (/^\.(csv|tsv|tab)$/.test(extension))
    return /^(\{\s*"|\[\s*["[{])/.test(head) || (isJson(line) && line[0] !== '"') ? 'json' : table;
  return /^[[{]/.test(line) || isJson(line) || !looksLikeCsv(text) ? 'json' : table;
}

export async function readSource(
  source: string,
  collector: RowCollector,
  options: Options,
  progress: Progress,
): Promise<void> {
  const input = await openInput(source, progress);
  const isSqlite = headOf(input, 16).toString() === 'SQLite format 3\0';
  if (options.format ? options.format === 'sqlite' : isSqlite) {
    checkApplies('sqlite', options);
    if (!isSqlite) throw new TypeError('it is not an SQLite file');
    // A pipe would leave the newest writes behind, in the WAL.
    if (!isFile(source)) throw new TypeError('an SQLite file must be given by its path');
    await readSqlite(source, collector, options);
  } else {
    const text = asUtf8(input, options.encoding);
    const extension = extname(source).toLowerCase();
    const format = options.format ?? formatOf(text, extension, options);
    checkApplies(format, options);
    if (format === 'csv' || format === 'tsv') await readCsv(text, collector, options, format);
    else readJson(text, collector, options, extension === '.json');
  }
  await collector.checkKeys();
}
