import { once } from 'node:events';
import type { Core } from '../library.js';
import { messageOf } from '../support/errors.js';
import { choice, type Command } from './command.js';
import { asCsv } from './dump-csv.js';
import { asJson, asLines } from './dump-json.js';
import type { Layout } from './layout.js';
import { counted, Progress } from './progress.js';
import { findTable, openTable, openToRead, rowsInOrder } from './tables.js';

const CHUNK_SIZE = 64 * 1024;

const LAYOUTS: Record<string, (core: Core, size: number) => Layout> = {
  lines: asLines,
  json: asJson,
  csv: asCsv,
};

async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
  // A closed pipe is noticed only when the event loop turns.
  else await new Promise(setImmediate);
}

export const dump: Command = {
  summary: 'Write a collection out, as lines of JSON, JSON or CSV',
  operands: ['<file>', '<table>'],
  options: { format: { type: 'string' } },
  details: `
A line is an item, a member, an event, [key, value], [entry, weight], or for a cache
[key, value, expires]. What JSON lacks, such as a Date, is annotated under "$meta".

  --format <format>   lines (the default); json, for one array or object; or csv, for a spreadsheet`,
  async run([file, name], options) {
    const format = choice('format', options.format, Object.keys(LAYOUTS)) ?? 'lines';
    const db = openToRead(file);
    const table = findTable(db, name);
    const core = openTable(db, table);
    const progress = new Progress(!process.stdout.isTTY);
    let [chunk, count] = ['', 0];
    let layout: Layout | undefined;
    try {
      layout = LAYOUTS[format](core, table.size);
      chunk = layout.start ?? '';
      for (const row of rowsInOrder(core)) {
        chunk += layout.row(row, count);
        count++;
        if (chunk.length < CHUNK_SIZE) continue;
        await write(chunk);
        chunk = '';
        progress.show(() => `${count.toLocaleString('en')} of ${counted(table.size, 'row')}`);
      }
      chunk += layout.end ?? '';
    } catch (cause) {
      const row = layout ? `row ${count + 1}` : 'a row';
      throw new Error(`Cannot read ${row} of ${name}: ${messageOf(cause)}`, { cause });
    } finally {
      progress.end();
      await write(chunk);
    }
  },
};
