import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { connectStore, openStore } from 'sqlite-collections/store';
import { expect, test } from 'vitest';
import { cli, served } from '../support/command.js';
import { tempFolder } from '../support/files.js';
import { range } from '../support/random.js';

const hasCurl = spawnSync('curl', ['--version']).status === 0;

test('16 clients take each of 10,000 jobs exactly once', async () => {
  const { url } = await served(tempFolder());
  const { sets } = connectStore(url);
  await sets.create('work');
  await sets.addMany(
    'work',
    'queue',
    range(10_000).map((i) => [`job ${i}`, i]),
  );
  // Half of them take one job at a time, and the rest several.
  async function work(count) {
    const [client, taken] = [connectStore(url), []];
    for (let jobs; (jobs = await client.sets.pop('work', 'queue', { count })).length > 0;)
      taken.push(...jobs.map(([, number]) => number));
    return taken;
  }
  const shares = await Promise.all(range(16).map((i) => work(i % 2 ? i : 1)));
  expect([shares.flat().sort((a, b) => a - b), shares.every((share) => share.length > 0)]).toEqual([
    range(10_000),
    true,
  ]);
});

test('after kill -9 under load, every write that got a 200 is there', async () => {
  const folder = tempFolder();
  const done = { objects: [], sets: [], events: [] };
  let next = 0;
  for (const round of range(process.env.FULL ? 50 : 2)) {
    const server = await served(folder);
    const store = connectStore(server.url);
    const writes = {
      objects: (n) => store.objects.store('n', `${n}`, new Uint8Array(n % 9000)),
      sets: (n) => store.sets.add('n', 's', `${n}`, n),
      events: (n) => store.events.add('n', { timestampMillis: n }),
    };
    async function load(family) {
      await store[family].create('n');
      for (let n; ; done[family].push(n)) await writes[family]((n = next++));
    }
    const clients = Promise.allSettled(range(9).map((i) => load(Object.keys(done)[i % 3])));
    await expect.poll(() => next, { interval: 7 }).toBeGreaterThan(300 * (round + 1));
    await server.kill();
    expect((await clients).map(({ reason }) => reason.code)).toEqual(range(9).map(() => 'IO'));
  }
  const store = await openStore(folder);
  const stored = {
    objects: (await store.objects.keys('n')).map(Number),
    sets: (await store.sets.range('n', 's')).map(([, n]) => n),
    events: (await store.events.query('n')).map((event) => event.timestampMillis),
  };
  for (const family in done)
    expect(done[family].filter((n) => !stored[family].includes(n))).toEqual([]);
  expect(await store.sets.size('n', 's')).toBe(stored.sets.length);
  await store.close();
});

test.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM'])(
  '%s lets a request finish, and leaves whole files',
  async (signal) => {
    const folder = tempFolder();
    const server = await served(folder);
    await connectStore(server.url).objects.create('n');
    const slow = request(`${server.url}/api/objects/n/k`, {
      method: 'PUT',
      headers: { 'content-length': 2, expect: '100-continue' },
    });
    const status = new Promise((resolve) =>
      slow.on('response', (response) => resolve(response.resume().statusCode)),
    );
    await new Promise((resolve) => slow.on('continue', resolve));
    const ended = server.kill(signal);
    await expect
      .poll(() =>
        fetch(server.url).then(
          () => 'listening',
          () => 'closed',
        ),
      )
      .toBe('closed');
    slow.end('ab');
    expect([await status, await ended, server.errors()]).toEqual([200, [0, null], '']);
    expect(fs.readdirSync(folder).filter((name) => !name.endsWith('.db'))).toEqual([]);
  },
);

test.runIf(hasCurl)('curl lines work, with the token of the environment', async () => {
  const { url } = await served(tempFolder(), { SQLITE_COLLECTIONS_TOKEN: 'right' });
  const curl = async (path, ...flags) =>
    (
      await promisify(execFile)('curl', [
        '-sg',
        '--noproxy',
        '*',
        '-w',
        ' %{http_code}',
        '--oauth2-bearer',
        'right',
        ...flags,
        `${url}/api/${path}`,
      ])
    ).stdout.trim();
  expect(await curl('events/dev', '-X', 'PUT')).toBe('200');
  expect(await curl('events/dev', '-d', '[{"timestampMillis":5,"dimensions":{"cpu":0.5}}]')).toBe(
    '200',
  );
  expect(await curl('events/dev/dimension/cpu?start=0&end=9&dimensions_query=cpu>=0.3')).toBe(
    '[{"timestampMillis":5,"metadata":{},"dimensions":{"cpu":0.5}}] 200',
  );
  // Parsed as a URL, this would be the request to drop the namespace.
  expect(await curl('events/x/../dev', '-X', 'DELETE', '--path-as-is')).toMatch(/ 400$/);
  expect([await curl('events'), (await fetch(`${url}/api/events`)).status]).toEqual([
    '["dev"] 200',
    401,
  ]);
});

test('it says so if the token is empty, and takes no empty host for every host', async () => {
  const server = await served(tempFolder(), { SQLITE_COLLECTIONS_TOKEN: '' });
  await expect.poll(server.errors).toMatch(/SQLITE_COLLECTIONS_TOKEN is empty/);
  expect(cli(['serve', tempFolder(), '--host', ''])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--host is empty'),
  });
});

test('it does not start off loopback without a token, on a bad port or on one in use', async () => {
  const folder = join(tempFolder(), 'data');
  expect(cli(['serve', folder, '--host', '0.0.0.0'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('SQLITE_COLLECTIONS_TOKEN'),
  });
  expect([cli(['serve', folder, '--port', '80a']).status, fs.existsSync(folder)]).toEqual([
    2,
    false,
  ]);
  const { port } = new URL((await served(tempFolder())).url);
  expect(cli(['serve', folder, '--port', port])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Choose another --port'),
  });
});
