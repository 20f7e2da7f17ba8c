// Format 2 is format 1 with weights that no double holds. The fixture is never made anew.
import fs from 'node:fs';
import initSqlJs from 'sql.js';
import { expect, test } from 'vitest';
import { cli } from '../support/command.js';
import { hasShell, open, shell, tempFile, thrownBy } from '../support/files.js';
import { run } from '../support/programs.js';
import { hasReleased, released } from '../support/released.js';

const BYTES = fs.readFileSync(new URL('version-2/weights.db', import.meta.url));
const WIDE = [
  ['least', -(2 ** 63)],
  ['low', -9007199254740993n],
  ['half', 0.5],
  ['id', 1790000000000000001n],
  ['most', 9223372036854775807n],
];

function copy() {
  const file = tempFile();
  fs.writeFileSync(file, BYTES);
  return file;
}

test('its weights open whole, on a borrowed connection too, and come back from a dump', async () => {
  const loaded = tempFile();
  const input = cli(['dump', copy(), 'wide']).stdout;
  cli(['load', loaded, 'wide', '--kind', 'sortedSet'], { input });
  const borrowed = new (await initSqlJs()).Database(BYTES);
  for (const source of [copy(), borrowed, loaded]) {
    const set = open(source).sortedSet('wide');
    expect([[...set], set.increment('id', 2)]).toEqual([WIDE, 1790000000000000003n]);
  }
});

test.runIf(hasShell)('only a table that has held such a weight has it', () => {
  const db = open(tempFile());
  const sets = ['a', 'b', 'c'].map((name) => db.sortedSet(name).add('x', 2n ** 60n));
  thrownBy(() => db.transaction(() => [0, 1].map((i) => sets[i].increment('x')).fail()));
  sets[1].increment('x');
  const derived = sets[1].copy();
  derived.persist = true;
  derived.rename('d');
  expect(shell(db.location, 'select format from _sqlite_collections order by name')).toBe(
    '1\n2\n1\n2',
  );
});

test.runIf(hasReleased)('the first release refuses it, where it would round', () => {
  const program = `try { new (require(args[1]).Database)(args[0]); } catch (error) { say(error.code); }`;
  expect(run(program, [copy(), released('node/index.cjs')])).toBe('NEWER_FORMAT');
});
