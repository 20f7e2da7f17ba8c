import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { PCache } from 'sqlite-collections/cache';
import { SuperJSON } from 'superjson';
import { describe, expect, test } from 'vitest';
import { CLI, cli } from '../support/command.js';
import { hasShell, open, shell, tempFile, tempFolder } from '../support/files.js';
import { follow, ROOT } from '../support/programs.js';
import { range } from '../support/random.js';

class Point {
  x = 1;
}
const superjson = new SuperJSON();
superjson.registerClass(Point);

const VALUES = [
  1,
  'line\nbreak',
  undefined,
  -0,
  5n,
  { 7: new Date(3) },
  { $meta: { mine: 1 } },
  Buffer.from('b'),
  [Uint8Array.of(1)],
  new Point(),
];
const pairs = (value) => VALUES.map((each, i) => [each, value(each, i)]);
const zipped = {
  serializer: (text) => (text === 'bytes' ? Buffer.from(text) : text),
  deserializer: String,
};

const TABLES = {
  list: [(db) => db.list('t', { superjson }), (list) => list.extend(VALUES)],
  set: [(db) => db.set('t', { superjson }), (set) => set.update(VALUES)],
  dict: [(db) => db.dict('t', { superjson }), (dict) => dict.update(pairs((each) => each))],
  sortedSet: [
    (db) => db.sortedSet('t', { superjson }),
    (set) => set.addMany(pairs((_, i) => 2 ** 60 * -i)),
  ],
  timeSeries: [
    (db) => db.timeSeries('t'),
    (series) => series.add({ timestampMillis: 1, metadata: { a: 'b' }, payload: Uint8Array.of(1) }),
  ],
  cache: [
    (db) => new PCache({ connection: db, tableName: 't' }),
    (cache) => cache.set('a', 1).set('b', new Date(2), { ttl: { days: 1 } }),
  ],
};

test.each(Object.keys(TABLES))('load is the inverse of dump for a %s', async (kind) => {
  const [[openIn, fill], from, to] = [TABLES[kind], open(), tempFile()];
  const source = openIn(from);
  fill(source);
  const { stdout } = cli(['dump', from.location, 't']);
  expect(
    stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toHaveLength(source.size ?? source.length);
  expect(cli(['load', to, 't', '--kind', kind], { input: stdout })).toEqual({
    status: 0,
    stdout: '',
    stderr: '',
  });
  const copy = openIn(open(to));
  expect([[...copy], copy.expiresAt?.('b')]).toStrictEqual([[...source], source.expiresAt?.('b')]);
});

test('what a custom serializer wrote goes through as it is, and load adds unless told to replace', () => {
  const db = open();
  const list = db.list('t', { ...zipped, defaults: ['text', 'bytes'] });
  const input = cli(['dump', db.location, 't']).stdout;
  cli(['load', db.location, 't'], { input });
  expect([...list]).toEqual(['text', 'bytes', 'text', 'bytes']);
  cli(['load', db.location, 't', '--replace'], { input });
  expect(cli(['load', db.location, 't', '--replace'], { input: '' }).status).toBe(1);
  expect([...list]).toEqual(['text', 'bytes']);
});

test.each(['utf8', 'utf16le'])(
  'load takes a file in %s, with a BOM, CRLF, blank lines and a last line with no end',
  (encoding) => {
    const [file, input] = [tempFile(), tempFile('in.jsonl')];
    const long = 'é'.repeat(100_000);
    fs.writeFileSync(
      input,
      `\uFEFF{"a":1}\r\n\r\n  \n"${long}"\r\n{"$meta":{"source":"theirs"}}`,
      encoding,
    );
    expect(cli(['load', file, 't', input]).status).toBe(0);
    expect([...open(file).list('t')]).toEqual([{ a: 1 }, long, { $meta: { source: 'theirs' } }]);
  },
);

test.each([
  ['["a",1]\n\n["b",\n', /line 3 .*JSON/],
  ['["a",1]\n"b"\n', /line 2 .*takes \[key, value\]/],
  ['["id",12345678901234567891]', /line 1 .*exactly/],
  [Buffer.from('["a",1]\n["é",2]', 'latin1'), /line 2 .*UTF-8/],
])('load names the line that it cannot read, and loads nothing (%#)', (input, message) => {
  const file = tempFile();
  expect(cli(['load', file, 't', '--kind', 'dict'], { input })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect(fs.existsSync(file)).toBe(false);
});

describe('input that is one JSON array', () => {
  const rows = [{ text: 'a,]"\\' }, [1, [2]], 'é'.repeat(100_000), null];
  const stored = (file) => [...open(file).list('t')];

  test.each([
    JSON.stringify(rows),
    `\uFEFF${JSON.stringify(rows, null, 2).replaceAll('\n', '\r\n')}\r\n`,
  ])('is loaded by its elements with --format json (%#)', (input) => {
    const file = tempFile();
    expect(cli(['load', file, 't', '--format', 'json'], { input }).status).toBe(0);
    expect(stored(file)).toEqual(rows);
  });

  test.each([
    ['[1,2', /ends early/],
    ['[1,]', /element 2 is missing/],
    ['[1]\n[2]', /more after/],
    ['1', /in place of an array or an object/],
    ['[1,2 3]', /comma after element 2\./],
  ])('is refused as %j', (input, message) => {
    const file = tempFile();
    const { status, stderr } = cli(['load', file, 't', '--format', 'json'], { input });
    expect([status, stderr, fs.existsSync(file)]).toEqual([
      1,
      expect.stringMatching(message),
      false,
    ]);
  });

  test.each([
    ['list', '[1,2]\n', 0],
    ['set', '[]', 0],
    ['dict', '[["a",1],["b",2]]', 0],
  ])('is pointed out without it, for a %s of %j', (kind, input, status) => {
    expect(cli(['load', tempFile(), 't', '--kind', kind], { input })).toMatchObject({
      status,
      stderr: expect.stringContaining('--format json'),
    });
  });

  test('replaces many rows with one only if that is asked for', () => {
    const file = tempFile();
    const load = (input, ...flags) =>
      cli(['load', file, 't', '--kind', 'list', ...flags], { input });
    expect([load('[1]\n[2]').stderr, load('[3,4]', '--replace').status, stored(file)]).toEqual([
      '',
      1,
      [[1], [2]],
    ]);
    expect([load('[3,4]', '--replace', '--format', 'lines').stderr, stored(file)]).toEqual([
      '',
      [[3, 4]],
    ]);
  });
});

test('~ is the home folder', () => {
  const home = tempFolder();
  const env = { HOME: home, USERPROFILE: home };
  fs.writeFileSync(`${home}/in.jsonl`, '1\n');
  cli(['load', '~/app.db', '~', '~/in.jsonl'], { env });
  expect([cli(['ls', '~/app.db'], { env }).stdout, fs.existsSync(`${home}/app.db`)]).toEqual([
    '~\tlist\t1\n',
    true,
  ]);
});

test('ls and check tell what a file holds, and change none of it', async () => {
  const db = open();
  db.list('a\tb', { defaults: [1, 2] });
  db.sortedSet('scores');
  await db.close();
  const bytes = fs.readFileSync(db.location);
  expect([cli(['ls', db.location]).stdout, cli(['check', db.location]).stdout]).toEqual([
    '"a\\tb"\tlist\t2\nscores\tsortedSet\t0\n',
    'ok: 2 collections, 2 rows\n',
  ]);
  expect(cli(['dump', db.location, 'none'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no collection "none"'),
  });
  expect([
    fs.readFileSync(db.location).equals(bytes),
    fs.readdirSync(dirname(db.location)),
  ]).toEqual([true, ['test.db']]);
});

test.each([['ls'], ['check'], ['dump', 't']])(
  '%s makes no file that it was asked to read',
  (command, ...rest) => {
    const file = tempFile();
    expect(cli([command, file, ...rest])).toEqual({
      status: 1,
      stdout: '',
      stderr: `sqlite-collections: ${file} does not exist.\n`,
    });
    expect(fs.readdirSync(dirname(file))).toEqual([]);
  },
);

test.runIf(hasShell)('check finds a spoilt value, a missing row and a damaged page', async () => {
  const db = open();
  db.dict('d', { defaults: range(2000).map((i) => [i, i]) });
  await db.close();
  shell(db.location, `update d set value = '{' where key = 1; delete from d where key = 5`);
  expect(cli(['check', db.location])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/does not have the rows[^]*Row 2 of "d"/),
  });
  fs.writeFileSync(db.location, fs.readFileSync(db.location).fill(7, 8 * 4096, 9 * 4096));
  expect(cli(['check', db.location])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/page 9|malformed/i),
  });
});

test('dump is quiet on a closed pipe', async () => {
  const db = open();
  db.list('t', { defaults: range(3000).map(() => 'x'.repeat(1000)) });
  const dump = follow(spawn(process.execPath, [CLI, 'dump', db.location, 't']));
  await dump.printed('\n');
  dump.child.stdout.destroy();
  await dump.finished();
  expect([dump.errors(), dump.lines().length < 3000]).toEqual(['', true]);
});

test.runIf(process.platform === 'linux' && spawnSync('script', ['--version']).status === 0)(
  'load shows progress on a terminal',
  () => {
    const line = `(echo 1; sleep 1; echo 2) | '${process.execPath}' '${CLI}' load '${tempFile()}' t`;
    expect(spawnSync('script', ['-qec', line, '/dev/null'], { encoding: 'utf8' }).stdout).toContain(
      'Loaded 2 rows into the list "t".',
    );
  },
);

test('help, the version, and wrong usage', () => {
  expect(cli(['--version']).stdout.trim()).toBe(
    JSON.parse(fs.readFileSync(`${ROOT}package.json`)).version,
  );
  expect([cli(['--help']).stdout, cli(['load', '-h']).stdout]).toEqual([
    expect.stringMatching(/serve[^]*ls[^]*dump[^]*load[^]*check/),
    expect.stringContaining('--replace'),
  ]);
  for (const args of [
    [],
    ['list'],
    ['dump', 'a.db'],
    ['ls', 'a', 'b'],
    ['ls', 'a', '--all'],
    ['load', 'a', 't', '--kind', 'map'],
  ]) {
    expect(cli(args), String(args)).toMatchObject({ status: 2, stdout: '' });
  }
});
