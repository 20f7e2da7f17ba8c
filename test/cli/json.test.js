import { expect, test } from 'vitest';
import { cli } from '../support/command.js';
import { open } from '../support/files.js';
import { loaded } from '../support/load.js';

const posts = [
  { id: 1, text: 'a,]}"\\' },
  { id: '1', text: 'é'.repeat(70_000) },
];
const byId = posts.map((post) => [post.id, post]);
const lowdb = { other: [{ posts: 1 }], 'a.b': { posts }, count: 2 };
const indented = (value) => JSON.stringify(value, null, 2);

test.each([
  ['a compact array', 'a.json', JSON.stringify(posts), '', posts],
  ['an indented array', '-', indented(posts), '', posts],
  [
    'big-endian UTF-16',
    'a.txt',
    Buffer.from(`\uFEFF${indented(posts)}`, 'utf16le').swap16(),
    '',
    posts,
  ],
  ['a compact object', 'a.JSON', JSON.stringify(lowdb), '', Object.entries(lowdb)],
  ['an object with CR', '-', indented(lowdb).replaceAll('\n', '\r'), '', Object.entries(lowdb)],
  ['a part, by a key', 'a.json', indented(lowdb), '--at a.b.posts --key id', byId],
  ['a nested key', '-', '{"a":{"b":1}}\n', '--key a.b', [[1, { a: { b: 1 } }]]],
  [
    'weights',
    '-',
    '{"a":2,"b":1}',
    '--kind sortedSet',
    [
      ['b', 1],
      ['a', 2],
    ],
  ],
  ['one pair in an array', '-', '[["a",1]]', '--kind dict', [['a', 1]]],
  ['one pair', 'a.json', '["a",1]\n', '--kind dict', [['a', 1]]],
  ['lines named .json', 'a.json', '[1]\n[2]\n', '', [[1], [2]]],
  ['lines named .csv', 'a.csv', '{"a":1,"b":2}\n3\n', '', [{ a: 1, b: 2 }, 3]],
  ['lines ended by CR', '-', '[1]\r[2]\r', '', [[1], [2]]],
])('load reads %s', async (_, name, contents, flags, rows) => {
  expect(await loaded(name, contents, flags)).toEqual({ rows, notes: '' });
});

test.each([
  ['[1,2]\n', [1, 2], '--format lines'],
  ['{"a":1}\n', [{ a: 1 }], '--kind dict'],
])('load says how it took the lone line %j', async (contents, rows, advice) => {
  expect(await loaded('a.json', contents)).toEqual({
    rows,
    notes: expect.stringContaining(advice),
  });
});

test.each([
  [
    '[{"id":1},{"id":2},{"id":1}]',
    '--key id',
    /element 3 .*key 1 is a duplicate of that in element 1/,
  ],
  ['{"a":1,"a":2}', '', /entry 2 .*"a" is a duplicate/],
  ['[{"id":1},{"name":2}]', '--key id', /element 2 .*no "id".*"name"/],
  ['{"posts":[1]}', '--at post', /no "post", only "posts"/],
  ['{"posts":[1],"more":[', '--at posts', /ends early/],
  ['{\n"posts":[1]}', '--kind list', /--at/],
  ['[\n{"a":NaN}]', '', /element 1 .*NaN/],
  ['[\n12345678901234567891]', '', /element 1 .*exactly/],
  ['[\n1e400]', '', /element 1 .*1e400/],
  ['[1]', '--types auto', /--types does not apply/],
])('load refuses %j %s', async (contents, flags, message) => {
  expect(await loaded('a.json', contents, flags)).toEqual({
    error: expect.stringMatching(message),
  });
});

test.each([
  ['list', [[1, 2]], 'lines'],
  [
    'dict',
    [
      [
        ['a', 1],
        ['b', 2],
      ],
    ],
    'lines',
  ],
  ['list', [new Date(1), undefined, [1]], 'json'],
  [
    'dict',
    [
      ['$meta', { v: 1 }],
      ['__proto__', 5n],
    ],
    'json',
  ],
  [
    'dict',
    [
      ['1', 1],
      [1, 2],
    ],
    'json',
  ],
])('a %s comes back from a .json file that dump wrote (%#)', async (kind, rows, format) => {
  const db = open();
  db[kind]('t', { defaults: rows });
  const { stdout } = cli(['dump', db.location, 't', '--format', format]);
  expect(() => JSON.parse(stdout)).not.toThrow();
  expect(await loaded('a.json', stdout, `--kind ${kind}`)).toEqual({ rows, notes: '' });
});
