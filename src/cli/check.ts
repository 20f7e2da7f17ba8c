import { databaseLink, findDamage, type Core } from '../library.js';
import { describe } from '../support/describe.js';
import { messageOf } from '../support/errors.js';
import type { Command } from './command.js';
import { lineOf, rowOf } from './lines.js';
import { counted, Progress } from './progress.js';
import { openTable, openToRead, tablesOf } from './tables.js';

const MOST_NAMED = 10;

/** A row that can be dumped and loaded can be read. */
function* unreadableRows(core: Core, name: string, progress: Progress): Generator<string> {
  let [number, bad] = [0, 0];
  for (const row of core.rows()) {
    if (++number % 1000 === 0) progress.show(() => `${describe(name)}: ${counted(number, 'row')}`);
    try {
      rowOf(lineOf(row, core.setup), core.setup);
    } catch (error) {
      if (++bad <= MOST_NAMED)
        yield `Row ${number} of ${describe(name)} cannot be read: ${messageOf(error)}`;
    }
  }
  if (bad > MOST_NAMED)
    yield `${counted(bad - MOST_NAMED, 'more row')} of ${describe(name)} cannot be read.`;
}

export const check: Command = {
  summary: 'Look for damage, without changing the file',
  operands: ['<file>'],
  details: "\nIt runs SQLite's integrity check, compares the counts, and decodes every row.",
  run([file]) {
    const db = openToRead(file);
    const progress = new Progress();
    const problems = findDamage(databaseLink.handleOf(db));
    const tables = tablesOf(db);
    for (const table of tables) {
      try {
        for (const problem of unreadableRows(openTable(db, table), table.name, progress))
          problems.push(problem);
      } catch (error) {
        problems.push(messageOf(error));
      }
    }
    progress.end();
    if (problems.length > 0)
      throw new Error(`${file} is damaged.\n${[...new Set(problems)].join('\n')}`);
    const rows = tables.reduce((sum, { size }) => sum + size, 0);
    console.log(`ok: ${counted(tables.length, 'collection')}, ${counted(rows, 'row')}`);
  },
};
