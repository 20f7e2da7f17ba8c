import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import type { CollectionKind } from '../core.js';
import {
  checkTableName,
  Database,
  describe,
  messageOf,
  Spool,
  warnOnce,
  type Setup,
} from '../library.js';
import { UsageError, type Command } from './command.js';
import { elementsOf } from './json-array.js';
import { rowOf } from './lines.js';
import { counted, Progress } from './progress.js';
import { KINDS, openTable, openToRead, tablesOf } from './tables.js';

const NEWLINE = 10;

/** Windows PowerShell saves the output of `dump` as UTF-16, with a BOM. */
async function* asUtf8(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | null | undefined;
  for await (const chunk of input) {
    if (decoder === undefined)
      decoder = chunk[0] === 0xff ? new TextDecoder('utf-16le', { fatal: true }) : null;
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

/** Split as bytes, so that a line that is not UTF-8 can be named instead of being altered. */
async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer[]> {
  let rest: Buffer[] = [];
  for await (const chunk of input) {
    const lines: Buffer[] = [];
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start)) >= 0; start = end + 1) {
      const part = chunk.subarray(start, end);
      lines.push(rest.length > 0 ? Buffer.concat([...rest.splice(0), part]) : part);
    }
    rest = [...rest, chunk.subarray(start)];
    yield lines;
  }
  yield [Buffer.concat(rest)];
}

const FORMATS = ['lines', 'array'];
const IF_ARRAY = 'If the input is one JSON array of rows, give --format array.';

/** Whether a line that makes a row could as well be a whole array of rows. */
function mayBeRows(line: string, { kind }: Setup): boolean {
  if (!line.startsWith('[')) return false;
  return kind === 'list' || kind === 'set' || /^\[\s*[[{].*[\]}]\s*\]$/s.test(line);
}

/** Returns whether the input is one line that may have been meant as an array of rows. */
async function readInto(
  rows: Spool,
  { source, isArray }: { source: string; isArray: boolean },
  setup: Setup,
  progress: Progress,
): Promise<boolean> {
  const place = source === '-' ? 'the input' : source;
  const failure = (what: string, cause: unknown, advice = '') =>
    new Error(
      `Cannot read ${what}: ${messageOf(cause).replace(/\.$/, '')}. ${advice}Nothing was loaded.`,
      { cause },
    );
  const input = asUtf8(source === '-' ? process.stdin : fs.createReadStream(source));
  let [number, isDoubtful] = [0, false];
  function read(bytes: Buffer): void {
    number++;
    // This removes a BOM too.
    const line = bytes.toString().trim();
    try {
      if (!isUtf8(bytes)) throw new TypeError('it is not UTF-8. Save the input in that encoding');
      if (line === '') return;
      rows.push(rowOf(line, setup));
      isDoubtful = rows.count === 1 && mayBeRows(line, setup);
    } catch (cause) {
      if (isArray) throw failure(`element ${number} of ${place}`, cause);
      const rule = cause instanceof SyntaxError ? 'Each line must be one JSON value. ' : '';
      const hint = rows.count === 0 && line.startsWith('[') ? `${IF_ARRAY} ` : '';
      throw failure(`line ${number} of ${place}`, cause, rule + hint);
    }
  }
  try {
    for await (const parts of isArray ? elementsOf(input) : linesOf(input)) {
      parts.forEach(read);
      progress.show(() => `Read ${counted(rows.count, 'row')}`);
    }
  } catch (error) {
    throw error instanceof SyntaxError ? failure(`${place} as a JSON array`, error) : error;
  }
  return isDoubtful;
}

export const load: Command = {
  summary: 'Add lines of JSON to a collection, all or none',
  operands: ['<file>', '<table>', '[input]'],
  options: { kind: { type: 'string' }, format: { type: 'string' }, replace: { type: 'boolean' } },
  details: `
The lines are as "dump" writes them. Without [input], or with -, they come from standard input.

  --kind <kind>       What a new table is: list (the default), set, dict, sortedSet, timeSeries
                      or cache; or sortedSets, for the sets of a store
  --format <format>   lines (the default), or array for one JSON array whose elements are the rows
  --replace           Remove what the collection held before`,
  async run([file, name, source = '-'], { kind, format, replace }) {
    if (kind !== undefined && !KINDS.includes(kind as string)) {
      throw new UsageError(`There is no kind ${describe(kind)}. Choose from ${KINDS.join(', ')}.`);
    }
    if (format !== undefined && !FORMATS.includes(format as string))
      throw new UsageError(`There is no format ${describe(format)}. Choose lines or array.`);
    checkTableName(name);
    const known = fs.existsSync(file)
      ? tablesOf(openToRead(file)).find((each) => each.name === name)
      : undefined;
    if (known && kind !== undefined && kind !== known.kind)
      throw new Error(`${describe(name)} is a ${known.kind}, not a ${kind}.`);
    const table = known ?? {
      name,
      kind: (kind ?? 'list') as CollectionKind,
      codec: 'default' as const,
    };

    const [rows, progress] = [new Spool(), new Progress()];
    try {
      // All of the input is read first, so that the file is neither made nor held for bad or slow input.
      const { setup } = openTable(new Database(':memory:'), table);
      const isDoubtful = await readInto(
        rows,
        { source, isArray: format === 'array' },
        setup,
        progress,
      );
      // It is also what `dump` writes for a single row, so it is refused only where it would cost data.
      if (isDoubtful && format === undefined) {
        const advice = `${IF_ARRAY} If it is one row, give --format lines.`;
        if (replace && known && known.size > 1)
          throw new Error(
            `The input is an array on one line, so ${describe(name)} was left as it is. ${advice}`,
          );
        warnOnce(`The input is an array on one line, and is loaded as one row. ${advice}`);
      }
      // That is what a pipe gives when the command before it has failed.
      if (replace && rows.count === 0)
        throw new Error(`The input is empty, so ${describe(name)} was left as it is.`);
      const db = new Database(file);
      db.transaction(() => {
        const core = openTable(db, table);
        if (replace) core.backing.write((target) => target.clear());
        core.fill({
          count: rows.count,
          bytes: rows.bytes,
          *[Symbol.iterator]() {
            let stored = 0;
            for (const row of rows) {
              if (++stored % 1000 === 0)
                progress.show(
                  () => `Stored ${stored.toLocaleString('en')} of ${counted(rows.count, 'row')}`,
                );
              yield row;
            }
          },
        });
      });
      await db.close();
    } finally {
      progress.end();
    }
    if (!known && kind === undefined)
      console.error(`${describe(name)} is a new list. For another kind, give --kind.`);
    progress.end(`Loaded ${counted(rows.count, 'row')} into the ${table.kind} ${describe(name)}.`);
  },
};
