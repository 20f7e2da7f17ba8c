import { once } from 'node:events';
import { messageOf, SortedSetCore } from '../library.js';
import type { Command } from './command.js';
import { lineOf } from './lines.js';
import { counted, Progress } from './progress.js';
import { findTable, openTable, openToRead } from './tables.js';

const CHUNK_SIZE = 64 * 1024;

async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
  // A closed pipe is noticed only when the event loop turns.
  else await new Promise(setImmediate);
}

export const dump: Command = {
  summary: 'Write a collection out, as one JSON value a line',
  operands: ['<file>', '<table>'],
  details: `
A line is an item, a member, an event, [key, value], [entry, weight], or for a cache
[key, value, expires]. What JSON lacks, such as a Date, is annotated under "$meta".`,
  async run([file, name]) {
    const db = openToRead(file);
    const table = findTable(db, name);
    const core = openTable(db, table);
    const rows =
      table.kind === 'sortedSet' && core instanceof SortedSetCore
        ? core.inOrder((row) => row)
        : core.rows();
    const progress = new Progress(!process.stdout.isTTY);
    let [chunk, count] = ['', 0];
    try {
      for (const row of rows) {
        chunk += `${lineOf(row, core.setup)}\n`;
        count++;
        if (chunk.length < CHUNK_SIZE) continue;
        await write(chunk);
        chunk = '';
        progress.show(() => `${count.toLocaleString('en')} of ${counted(table.size, 'row')}`);
      }
    } catch (cause) {
      throw new Error(`Cannot read row ${count + 1} of ${name}: ${messageOf(cause)}`, { cause });
    } finally {
      progress.end();
      await write(chunk);
    }
  },
};
