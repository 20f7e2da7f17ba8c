import fs from 'node:fs';
import { checkTableName, Database } from '../library.js';
import { describe } from '../support/describe.js';
import { messageOf } from '../support/errors.js';
import { UsageError, type Command } from './command.js';
import { OPTIONS, readOptions } from './import/options.js';
import { readSource } from './import/read-source.js';
import { RowCollector } from './import/row-collector.js';
import { counted, Progress } from './progress.js';
import { openTable, openToRead, tablesOf } from './tables.js';

function isSameFile(...paths: [string, string]): boolean {
  const [a, b] = paths.map((path) => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && a.dev === b?.dev && a.ino === b.ino;
}

async function store(file: string, collector: RowCollector, replace: boolean, progress: Progress) {
  const { count, bytes } = collector;
  const db = new Database(file);
  db.transaction(() => {
    const core = openTable(db, collector.table);
    if (replace) core.storage.write((target) => target.clear());
    core.fill({
      count,
      bytes,
      *[Symbol.iterator]() {
        let stored = 0;
        for (const row of collector) {
          if (++stored % 1000 === 0)
            progress.show(
              () => `Stored ${stored.toLocaleString('en')} of ${counted(count, 'row')}`,
            );
          yield row;
        }
      },
    });
  });
  await db.close();
}

export const load: Command = {
  summary: 'Add JSON, CSV or an SQLite table to a collection, all or none',
  operands: ['<file>', '<table>', '[input]'],
  options: OPTIONS,
  details: `
The input is lines as "dump" writes them, a JSON array or object, CSV or TSV with a header, or
another SQLite file, such as enmap's or keyv's. Without [input], or with -, it is standard input.

  --kind <kind>        What a new table is: list, set, dict, sortedSet, timeSeries or cache; or
                       sortedSets, for the sets of a store. By default, what suits the input
  --replace            Remove what the collection held before
  --format <format>    lines, json, csv, tsv or sqlite. By default, the name and contents tell
  --at <part>          The part of a JSON file, such as data.posts, or the table of an SQLite file
  --key <field>        Make a dict of records, by this field
  --encoding <name>    For text that is not Unicode, such as windows-1252
  --verbatim           Keep the spaces and apostrophes of CSV, and the rows of enmap and keyv
  --namespace <name>   Which of keyv's namespaces to load

For CSV and TSV, whose cells stay text unless --types is given:
  --types <types>      auto, or columns with their types, such as age:number,born:date.
                       The types are text, number, boolean, json and date; or dmy or mdy, for dates
                       whose order is unclear
  --decimal <mark>     point or comma
  --separator <char>   One character, or tab
  --header <row>       The number of the row that names the columns
  --pad                Fill rows that are too short with empty cells`,
  async run([file, name, source = '-'], given) {
    const options = readOptions(given);
    const { kind, replace } = options;
    checkTableName(name);
    if (source !== '-' && isSameFile(file, source))
      throw new Error(`${file} is the input too, which is never changed. Load into another file.`);
    const known = fs.existsSync(file)
      ? tablesOf(openToRead(file)).find((each) => each.name === name)
      : undefined;
    if (known && kind !== undefined && kind !== known.kind)
      throw new Error(`${describe(name)} is a ${known.kind}, not a ${kind}.`);

    const progress = new Progress();
    const collector = new RowCollector(name, known, options, progress);
    try {
      // All of the input is read first, so that the file is neither made nor held for bad or slow input.
      await readSource(source, collector, options, progress).catch((cause: unknown) => {
        if (cause instanceof UsageError) throw cause;
        const what = `${collector.place}${source === '-' ? 'the input' : source}`;
        const why = messageOf(cause).replace(/\.$/, '');
        throw new Error(`Cannot read ${what}: ${why}. Nothing was loaded.`, { cause });
      });
      // That is what a pipe gives when the command before it has failed.
      if (replace && collector.count === 0)
        throw new Error(`The input is empty, so ${describe(name)} was left as it is.`);
      await store(file, collector, replace, progress);
    } finally {
      progress.end();
    }
    const { table, notes, count } = collector;
    if (count === 0) notes.push('The input has no rows.');
    for (const note of notes) console.error(note);
    if (!known && kind === undefined && options.key === undefined)
      console.error(`${describe(name)} is a new ${table.kind}. For another kind, give --kind.`);
    progress.end(`Loaded ${counted(count, 'row')} into the ${table.kind} ${describe(name)}.`);
  },
};
