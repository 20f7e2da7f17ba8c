// Tells lines of JSON from one JSON document. Only a lone line can be either.
import { describe } from '../../support/describe.js';
import { mayBeRows, ONE_ROW, widthOf } from '../lines.js';
import { headOf, type Input } from './input.js';
import { JsonCursor } from './json-cursor.js';
import { readDocument } from './json-document.js';
import { readLines } from './json-lines.js';
import type { Options } from './options.js';
import type { RowCollector } from './row-collector.js';
import { CR, LF } from './text.js';

type Shape = 'lines' | 'lines ended by CR' | 'document' | 'lone array' | 'lone object';

function shapeOf(input: Input): Shape {
  const cursor = new JsonCursor(input());
  try {
    const first = cursor.peek();
    const { feeds, returns } = cursor;
    const hasMembers = /[[{]/.test(first);
    try {
      cursor.skip();
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      return hasMembers && (cursor.feeds > feeds || cursor.peek() === '') ? 'document' : 'lines';
    }
    if (cursor.feeds > feeds) return 'document';
    const inside = cursor.returns;
    if (cursor.peek() !== '')
      return cursor.feeds === feeds && cursor.returns > inside ? 'lines ended by CR' : 'lines';
    if (!hasMembers) return 'lines';
    if (inside > returns) return 'document';
    return first === '[' ? 'lone array' : 'lone object';
  } finally {
    cursor.close();
  }
}

/** What follows the last bracket, with Windows' line ends as any others. */
function endingOf(input: Input): string {
  let tail: Buffer = Buffer.alloc(0);
  for (const chunk of input()) tail = Buffer.concat([tail, chunk.subarray(-8)]).subarray(-8);
  return /\s*$/.exec(tail.toString())![0].replaceAll('\r', '');
}

/** Whether a lone array has as many elements as a row has parts. */
function hasWidth(input: Input, width: number): boolean {
  const cursor = new JsonCursor(input());
  let count = 0;
  for (cursor.take('['); count <= width && cursor.peek() !== ']'; cursor.take(',')) {
    cursor.skip();
    count++;
  }
  cursor.close();
  return count === width;
}

const AS_ROW = 'If it is one row, give --format lines.';
const AS_ROWS = 'If it is one JSON array of rows, give --format json.';

function isArrayOneRow(
  input: Input,
  collector: RowCollector,
  options: Options,
  isNamedJson: boolean,
) {
  const kind = collector.kind ?? 'list';
  if (options.key !== undefined || kind === 'timeSeries') return false;
  const ending = endingOf(input);
  if (ending === ONE_ROW) return true;
  const width = widthOf(kind);
  if (width > 1 && !hasWidth(input, width)) return false;
  if (width > 1 && !mayBeRows(headOf(input, Infinity).toString().trim(), kind)) return true;
  if (isNamedJson) {
    // An older `dump` wrote a single row just so.
    if (ending === '\n')
      collector.notes.push(`The array on one line was loaded as its elements. ${AS_ROW}`);
    return false;
  }
  // It has always been one row, so it is refused only where that would cost data.
  if (options.replace && collector.known && collector.known.size > 1)
    throw new Error(
      `it is an array on one line, so ${describe(collector.name)} was left as it is. ${AS_ROWS} ${AS_ROW}`,
    );
  collector.notes.push(
    `The input is an array on one line, and was loaded as one row. ${AS_ROWS} ${AS_ROW}`,
  );
  return true;
}

function isObjectOneRow(
  input: Input,
  collector: RowCollector,
  options: Options,
  isNamedJson: boolean,
) {
  if (options.key !== undefined) return true;
  if (collector.kind) return widthOf(collector.kind) === 1;
  if (!isNamedJson) return true;
  // `dump` ends its line, and `JSON.stringify` does not.
  if (!endingOf(input).includes('\n')) return false;
  collector.notes.push(
    'The object on one line was loaded as one row. For its entries, give --kind dict, and for a part of it, --at.',
  );
  return true;
}

export function readJson(
  input: Input,
  collector: RowCollector,
  options: Options,
  isNamedJson: boolean,
): void {
  const { format, at } = options;
  if (format === 'json' || at !== undefined) return readDocument(input, collector, at);
  const shape = shapeOf(input);
  const isDocument =
    format !== 'lines' &&
    (shape === 'document' ||
      (shape === 'lone array' && !isArrayOneRow(input, collector, options, isNamedJson)) ||
      (shape === 'lone object' && !isObjectOneRow(input, collector, options, isNamedJson)));
  if (isDocument) readDocument(input, collector, undefined);
  else readLines(input, collector, shape === 'lines ended by CR' ? CR : LF);
}
