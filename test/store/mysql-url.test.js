// Every URL here is refused before any connection is made.
import fs from 'node:fs';
import { inspect } from 'node:util';
import { openStore } from 'sqlite-collections/store';
import { expect, test } from 'vitest';
import { mayHavePassword } from '../../src/store/locations.ts';
import { cli } from '../support/command.js';

const HOST = '127.0.0.1:1';

test.each([
  [`mysql://u:hunter2@${HOST}`, /no database/],
  [`mysql://:hunter2@${HOST}/db`, /no user/],
  ['mysql://u:hunter2@/db', /malformed/],
  ['mysql://u:hunter2/db', /malformed/],
  [`mysql://u:a/hunter2@${HOST}/db`, /malformed/],
  [`mysql://u:1/hunter2@${HOST}/db`, /malformed/],
  [`mysql://u:1#hunter2@${HOST}/db`, /malformed/],
  [`mysql://u:hunter2%@${HOST}/db`, /starts no escape/],
  [`mysql://u@${HOST}/db?password=hunter2`, /only the parameters/],
  [`mysql://u@${HOST}/db?tls=false&tls=true`, /each once/],
  [`mysql://u@${HOST}/db?tls=hunter2`, /true or false/],
  [`mysql://u@${HOST}/db?connections=0`, /connections must be a whole number/],
  ...['mysq://', 'mysql:/', 'mysql//', 'mysql:', 'mysql;//', ' mysql://', '"mysql://']
    .concat('jdbc:mysql://', 'mariadb://', 'mysql2://', 'https://', 'URL=mysql://')
    .map((start) => [`${start}u:hunter2@${HOST}/db`, /does not start with mysql:\/\//]),
  ...[`u:hunter2@${HOST}/db`, `u:hunter2@tcp(${HOST})/db`, 'Server=127.0.0.1;Pwd=hunter2'].map(
    (text) => [text, /does not start with/],
  ),
  [`msql://${HOST}/db?user=u&password=hunter2`, /does not start with/],
  [{ user: 'u', password: 'hunter2' }, /needs a folder, not an object/],
])('%o is refused, with no password shown and no folder made', async (location, message) => {
  const before = fs.readdirSync('.');
  const error = await openStore(location).catch((error) => error);
  expect(error).toMatchObject({ name: 'TypeError', message: expect.stringMatching(message) });
  expect(inspect(error, { showHidden: true, depth: null })).not.toContain('hunter2');
  expect(fs.readdirSync('.').filter((name) => !before.includes(name))).toEqual([]);
});

test("a folder's options are refused for MySQL", async () => {
  await expect(openStore(`mysql://u@${HOST}/db`, { timeout: 5 })).rejects.toThrow(/no options/);
});

test('names with a colon and an @ are still folders', () => {
  const names = ['C:/a/b:c@d', 'C:\\a@b', 'user:ann@example.com', 'file:///a:b@c', 'mysql/a:b@c'];
  expect(names.filter(mayHavePassword)).toEqual([]);
});

test('the command shows no password for a URL in the wrong place', () => {
  const url = `mysql://u:hunter2@${HOST}/db`;
  for (const args of [[url], ['ls', url], ['copy', 'a', 'b', url], ['copy', url.slice(1), 'b']]) {
    const { status, stdout, stderr } = cli(args);
    expect([status > 0, stdout + stderr]).toEqual([true, expect.not.stringContaining('hunter2')]);
  }
});
