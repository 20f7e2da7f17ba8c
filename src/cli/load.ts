import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import type { CollectionKind } from '../core.js';
import { checkTableName, Database, describe, messageOf, Spool, type Setup } from '../library.js';
import { UsageError, type Command } from './command.js';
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

async function readInto(
  rows: Spool,
  source: string,
  setup: Setup,
  progress: Progress,
): Promise<void> {
  let number = 0;
  for await (const lines of linesOf(
    asUtf8(source === '-' ? process.stdin : fs.createReadStream(source)),
  )) {
    for (const bytes of lines) {
      number++;
      try {
        if (!isUtf8(bytes)) throw new TypeError('it is not UTF-8. Save the input in that encoding');
        // This removes a BOM too.
        const line = bytes.toString().trim();
        if (line !== '') rows.push(rowOf(line, setup));
      } catch (cause) {
        const place = source === '-' ? 'the input' : source;
        throw new Error(
          `Cannot read line ${number} of ${place}: ${messageOf(cause).replace(/\.$/, '')}. ${cause instanceof SyntaxError ? 'Each line must be one JSON value. ' : ''}Nothing was loaded.`,
          { cause },
        );
      }
    }
    progress.show(() => `Read ${counted(rows.count, 'row')}`);
  }
}

export const load: Command = {
  summary: 'Add lines of JSON to a collection, all or none',
  operands: ['<file>', '<table>', '[input]'],
  options: { kind: { type: 'string' }, replace: { type: 'boolean' } },
  details: `
The lines are as "dump" writes them. Without [input], or with -, they come from standard input.

  --kind <kind>   What a new table is: list (the default), set, dict, sortedSet, timeSeries
                  or cache; or sortedSets, for the sets of a store
  --replace       Remove what the collection held before`,
  async run([file, name, source = '-'], { kind, replace }) {
    if (kind !== undefined && !KINDS.includes(kind as string)) {
      throw new UsageError(`There is no kind ${describe(kind)}. Choose from ${KINDS.join(', ')}.`);
    }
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
      await readInto(rows, source, openTable(new Database(':memory:'), table).setup, progress);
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
