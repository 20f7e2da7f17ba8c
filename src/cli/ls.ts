import type { Command } from './command.js';
import { openToRead, tablesOf } from './tables.js';

/** In quotes if it would otherwise break its line or talk to the terminal. */
const shown = (name: string) => (/\p{Cc}/u.test(name) ? JSON.stringify(name) : name);

export const ls: Command = {
  summary: 'List the collections: name, kind and size',
  operands: ['<file>'],
  details: '\nThe columns are aligned on a terminal, and separated by tabs elsewhere.',
  run([file]) {
    const rows = tablesOf(openToRead(file)).map(({ name, kind, size }) => [
      shown(name),
      kind,
      String(size),
    ]);
    const [name, kind, size] = [0, 1, 2].map((i) =>
      rows.reduce((width, row) => Math.max(width, row[i].length), 0),
    );
    for (const row of rows) {
      console.log(
        process.stdout.isTTY
          ? `${row[0].padEnd(name)}  ${row[1].padEnd(kind)}  ${row[2].padStart(size)}`
          : row.join('\t'),
      );
    }
  },
};
