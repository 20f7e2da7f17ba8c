import fs from 'node:fs';
import { createHandler } from 'sqlite-collections/server';
import { connectStore, copyStore, openStore } from 'sqlite-collections/store';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../support/command.js';
import { tempFile, tempFolder } from '../support/files.js';
import { listen } from '../support/listen.js';
import { contentsOf, fill } from '../support/store-contents.js';

async function opened(location = ':memory:') {
  const store = await openStore(location);
  onTestFinished(() => store.close());
  return store;
}

test('a copy to a server and back has everything, and reports as it goes', async () => {
  const [from, middle, to, reports] = [await opened(), await opened(), await opened(), []];
  const server = await listen(createHandler(middle));
  onTestFinished(() => server.close());
  await fill(from);
  const done = await copyStore(from, connectStore(server.url), {
    onProgress: (now) => reports.push(now),
  });
  await copyStore(connectStore(server.url), to);
  expect(await contentsOf(to)).toEqual(await contentsOf(from));
  const all = { namespaces: 6, totalNamespaces: 6, objects: 2100, entries: 2102, events: 2100 };
  expect([done, reports.at(-1)]).toEqual([all, all]);
  expect([...new Set(reports.map(({ objects }) => objects))]).toEqual([0, 2000, 2100]);
});

test('a batch of large objects is a short one', async () => {
  const [from, to, counts] = [await opened(), await opened(), new Set()];
  await from.objects.create('n');
  for (const key of 'abc') await from.objects.store('n', key, new Uint8Array(3 << 20));
  await copyStore(from, to, { onProgress: ({ objects }) => counts.add(objects) });
  expect([...counts]).toEqual([1, 2, 3]);
});

test('an interrupted copy is refused as a target, until it is replaced', async () => {
  const [from, to] = [await opened(), await opened()];
  await fill(from);
  await to.sets.create('own');
  const onProgress = async ({ events }) => events > 0 && Promise.reject(new Error('Stop'));
  await expect(copyStore(from, to, { onProgress })).rejects.toThrow('Stop');
  await expect(copyStore(from, to)).rejects.toThrow(/already has objects in the namespace "full"/);
  await to.objects.drop('full');
  await expect(copyStore(from, to)).rejects.toThrow(/already has sets/);
  await to.sets.drop('full');
  await expect(copyStore(from, to)).rejects.toThrow(/already has events/);
  expect(await to.objects.namespaces()).toEqual(['empty']);
  await copyStore(from, to, { replace: true });
  expect(await contentsOf(to)).toEqual({ ...(await contentsOf(from)), 'sets own': [] });
});

test('a store is never replaced with itself, and a location is no store', async () => {
  const folder = tempFolder();
  const [from, to] = [await opened(folder), await opened(`${folder}/.`)];
  await from.sets.create('n');
  await from.sets.add('n', 's', 'e');
  await expect(copyStore(from, to, { replace: true })).rejects.toThrow(/same store/);
  await expect(copyStore(from, 'mysql://u:secret@host/db')).rejects.toThrow(/stores, not a URL\./);
  expect(await contentsOf(from)).toEqual({ 'sets n': [['s', [['e', 0]]]] });
});

test('the command makes no folder of a URL without its scheme', async () => {
  const source = tempFile('source');
  await (await openStore(source)).close();
  const env = { SQLITE_COLLECTIONS_STORE: 'u:hunter2@localhost/db' };
  expect(cli(['copy', source], { env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must be a folder or a mysql:// URL'),
  });
});

test('the command needs a target, and a source that is a store', () => {
  const [source, target] = [tempFile('source'), tempFile('target')];
  expect([
    cli(['copy', source], { env: { SQLITE_COLLECTIONS_STORE: '' } }),
    cli(['copy', source, target]),
    [source, target].some(fs.existsSync),
  ]).toMatchObject([
    { status: 2, stderr: expect.stringContaining('SQLITE_COLLECTIONS_STORE') },
    { status: 1, stderr: expect.stringContaining('no store in the folder') },
    false,
  ]);
});
