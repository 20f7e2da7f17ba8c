import { expect, test } from 'vitest';
import { cli } from '../support/command.js';
import { open } from '../support/files.js';
import { loaded } from '../support/load.js';

const rows = [
  { id: '007', note: '', name: 'Zoë, "Z"\nLee' },
  { id: '8', note: '5" €', name: '' },
];
const saved = (separator, end = '\n') =>
  ['id|note|name', '007||"Zoë, ""Z""\nLee"', '||', '', '8|5" €|']
    .join(end)
    .replaceAll('|', separator);

test.each([
  ['a BOM and CRLF', 'a.csv', `\uFEFF${saved(',', '\r\n')}`, ''],
  ['semicolons and CR, piped', '-', saved(';', '\r'), ''],
  ['tabs in UTF-16', 'a.txt', Buffer.from(`\uFEFF${saved('\t')}`, 'utf16le'), ''],
  ['a sep= line', 'a.csv', `sep=:\n${saved(':')}`, ''],
  [
    'a code page',
    'a.csv',
    Buffer.from(saved(', ').replace('€', '\x80'), 'latin1'),
    '--encoding windows-1252',
  ],
  ['a given header', 'a.csv', `a,b,c\n${saved(',')}`, '--header 2'],
])('load reads CSV with %s', async (_, name, contents, flags) => {
  expect(await loaded(name, contents, flags)).toEqual({ rows, notes: '' });
});

test.each(['Staff\n', 'Staff,,\nExported,2024-01-31,\n,,\n'])(
  'load leaves out the title %j, and says so',
  async (title) => {
    expect(await loaded('a.csv', title + saved(','))).toEqual({
      rows,
      notes: expect.stringContaining('title'),
    });
  },
);

test.each([
  ['name\na;b\nc\n', '', [{ name: 'a;b' }, { name: 'c' }]],
  [',__proto__\n0,x', '', [{ '': '0', ['__proto__']: 'x' }]],
  ["a,b,c\n x ,'=1", '--verbatim --pad', [{ a: ' x ', b: "'=1", c: '' }]],
  [
    'zip;n;ok;long\n007;1,5;TRUE;12345678901234567891\n8;;false;1',
    '--types auto',
    [
      { zip: '007', n: 1.5, ok: true, long: '12345678901234567891' },
      { zip: '8', n: null, ok: false, long: '1' },
    ],
  ],
  [
    'ID,n,d,j\n1,"($1,234.50)",02/01/2024,[1]\n2,"1,234",31/01/2024,',
    '--key id --types n:number,d:date,j:json',
    [
      ['1', { ID: '1', n: -1234.5, d: new Date('2024-01-02'), j: [1] }],
      ['2', { ID: '2', n: 1234, d: new Date('2024-01-31'), j: null }],
    ],
  ],
  [
    'n;d\n1.234;02/01/2024',
    '--types n:number,d:mdy --decimal comma',
    [{ n: 1234, d: new Date('2024-02-01') }],
  ],
])('load reads %j %s', async (contents, flags, expected) => {
  expect((await loaded('a.csv', contents, flags)).rows).toEqual(expected);
});

test.each([
  ['a,b;c\nd,e;f', '', /separator could be any of ",", ";"/],
  ['name\nLee, Ann\nRay, Bob', '', /unclear which is the header/],
  ['1,Ann\n2,Bob', '', /looks like data/],
  ['a,a\n1,2', '', /"a" twice/],
  ['a,b\n1,2\n3,4,5', '', /row 3 .*"5" is in column 3/],
  ['a,b\n1,2\n3', '', /row 3 .*--pad/],
  ['a,b\n1,"x\n2,"y"\n', '', /row 2 .*quote/],
  [Buffer.from('a,b\né,1', 'latin1'), '', /line 2 .*--encoding/],
  ['PK\x03\x04', '', /workbook/],
  ['a;b\n1.234;x', '--types auto', /"1.234" .*--decimal/],
  ['d\n01/02/2024', '--types d:date', /dmy or mdy/],
  ['d\n2024-02-30', '--types d:date', /row 2 .*not a date/],
])('load refuses %j %s', async (contents, flags, message) => {
  expect(await loaded('a.csv', contents, flags)).toEqual({ error: expect.stringMatching(message) });
});

test('dump writes a column for every field', () => {
  const db = open();
  db.dict('t', {
    defaults: [
      ['a', { key: -1, at: new Date(0) }],
      ['é', { tags: ['x'] }],
      [3, '=1'],
    ],
  });
  expect(cli(['dump', db.location, 't', '--format', 'csv']).stdout).toBe(
    `\uFEFF_key,key,at,tags,value\r\na,-1,1970-01-01T00:00:00.000Z,,\r\né,,,"[""x""]",\r\n3,,,,'=1\r\n`,
  );
});

test('no cell of a dump is a formula, and each loads back as it was', async () => {
  const texts = ['=1+1', '+1', '-1', '@a', '\t=1', ' =1', "'=1", "'tis", 'a;=1', ' a ', '007'];
  const records = texts.map((text) => ({ '=name': text, n: 'x' }));
  const db = open();
  db.list('t', { defaults: records });
  const { stdout } = cli(['dump', db.location, 't', '--format', 'csv']);
  expect(stdout).not.toMatch(/^"?\s*[=+\-@]/m);
  expect(await loaded('a.csv', stdout)).toEqual({ rows: records, notes: '' });
});
