import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { openStore } from 'sqlite-collections/store';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { newFolder, tempFolder } from '../support/files.js';
import { ROOT, run, start } from '../support/programs.js';
import { range } from '../support/random.js';
import { storeSuite } from './suite.js';

const QUICK = { synchronous: 'off' };

async function opened(location) {
  const store = await openStore(location, QUICK);
  onTestFinished(() => store.close());
  return store;
}

describe('a store in a folder', () => {
  let parent, store;
  const open = async () => (store = await openStore(join(parent, 'data'), QUICK));
  beforeAll(() => ((parent = newFolder()), open()));
  afterAll(() => store.close().then(() => fs.rmSync(parent, { recursive: true })));
  storeSuite(
    () => store,
    () => store.close().then(open),
  );
  test('no name has reached outside the folder', () =>
    expect(fs.readdirSync(parent)).toEqual(['data']));
});

test('only create makes a file, and the last drop removes it', async () => {
  const folder = tempFolder();
  const store = await opened(pathToFileURL(folder));
  const files = () =>
    fs
      .readdirSync(folder)
      .filter((name) => name.endsWith('.db'))
      .map((name) => name.replace(/-\w+/, ''));
  await expect(store.sets.size('none', 's')).rejects.toThrow(/no namespace/);
  await Promise.all([
    store.sets.create('my app'),
    store.events.create('my app'),
    store.sets.drop('my app'),
  ]);
  expect(files()).toEqual(['my_app.db', 'namespaces.db']);
  await store.events.drop('my app');
  expect(files()).toEqual(['namespaces.db']);
});

test.runIf(process.platform === 'linux')(
  'many namespaces take few file handles, even all at once',
  async () => {
    const store = await opened(tempFolder());
    const names = range(process.env.FULL ? 3000 : 150).map(String);
    const before = fs.readdirSync('/proc/self/fd').length;
    await Promise.all(
      names.map((name) => store.sets.create(name).then(() => store.sets.add(name, 's', name))),
    );
    expect(
      await Promise.all(names.map(async (name) => (await store.sets.first(name, 's'))[0])),
    ).toEqual(names);
    expect(fs.readdirSync('/proc/self/fd').length - before).toBeLessThan(2 * 64 + 20);
  },
);

test('writes that share a commit keep their order, and fail alone', async () => {
  const store = await opened(tempFolder());
  const { sets } = store;
  await sets.create('n');
  await sets.add('n', 's', 'big', 2 ** 63);
  const calls = [
    sets.increment('n', 's', 'e'),
    sets.increment('n', 's', 'big'),
    sets.increment('n', 's', 'e'),
    sets.weight('n', 's', 'e'),
    sets.increment('n', 's', 'e'),
    store.close(),
  ];
  expect(await Promise.all(calls.map((call) => call.catch((error) => error.name)))).toEqual([
    1,
    'RangeError',
    2,
    2,
    3,
    undefined,
  ]);
});

test('calls keep their order on namespaces that are cold, or closed to make room', async () => {
  const [folder, names] = [tempFolder(), range(70).map(String)];
  const first = await opened(folder);
  for (const name of names) await first.sets.create(name);
  await first.close();
  const { sets } = await opened(folder);
  const writes = range(3).flatMap((weight) =>
    names.map((name) => sets.add(name, 's', 'e', weight)),
  );
  await writes[0];
  expect(await Promise.all(names.map((name) => sets.weight(name, 's', 'e')))).toEqual(
    names.map(() => 2),
  );
});

test('a read that overflows the stack costs the writes before it nothing', () => {
  const program = `const { sets } = await require(args[1]).openStore(args[0]);
    // With no stack left, a promise may fail before anything can be chained to it.
    process.on('unhandledRejection', () => {});
    await sets.create('n');
    const writes = [1, 2, 3].map(() => sets.increment('n', 's', 'e'));
    const reads = [];
    (function dive() {
      try { dive(); } catch {}
      if (reads.length < 500) reads.push(sets.weight('n', 's', 'e'));
    })();
    await Promise.allSettled(reads);
    say([await Promise.all(writes), await sets.increment('n', 's', 'e')].join());`;
  expect(run(program, [tempFolder(), `${ROOT}dist/node/store.cjs`])).toBe('1,2,3,4');
});

test('a union that is too long for one page comes whole', async () => {
  const { sets } = await opened(':memory:');
  await sets.create('n');
  const entries = range(17_000).map((i) => String(i).padStart(2000, '0'));
  await sets.addMany(
    'n',
    's',
    entries.map((entry, i) => [entry, i >> 1]),
  );
  const pairs = await sets.union('n', ['s'], { start: 3, count: 16_990 });
  expect(pairs.map(([entry]) => Number(entry))).toEqual(range(16_993).slice(3));
});

test('a namespace whose file has gone is reported, and only a drop starts it afresh', async () => {
  const folder = tempFolder();
  const first = await opened(folder);
  await first.sets.create('n');
  await first.sets.add('n', 's', 'e');
  await first.close();
  const file = join(
    folder,
    fs.readdirSync(folder).find((name) => name.startsWith('n-')),
  );
  fs.renameSync(file, `${file}.away`);

  const { sets, objects } = await opened(folder);
  const calls = [
    () => sets.size('n', 's'),
    () => sets.add('n', 's', 'x'),
    () => sets.create('n'),
    () => objects.create('n'),
  ];
  for (const call of calls)
    await expect(call()).rejects.toMatchObject({
      code: 'IO',
      message: expect.stringContaining(`${file} is gone`),
    });
  expect(fs.existsSync(file)).toBe(false);
  fs.renameSync(`${file}.away`, file);
  expect(await sets.size('n', 's')).toBe(1);

  fs.rmSync(file);
  await sets.drop('n');
  await sets.create('n');
  expect(await sets.size('n', 's')).toBe(0);
});

test('many small sets share one table', async () => {
  const folder = tempFolder();
  const store = await opened(folder);
  await store.sets.create('n');
  for (const i of range(3000)) await store.sets.add('n', `set ${i}`, 'e', i);
  expect([(await store.sets.sets('n')).length, await store.sets.range('n', 'set 77')]).toEqual([
    3000,
    [['e', 77]],
  ]);
  await store.close();
  expect(
    fs.statSync(
      join(
        folder,
        fs.readdirSync(folder).find((name) => name.startsWith('n-')),
      ),
    ).size,
  ).toBeLessThan(3000 * 200);
});

test("stores on one folder see each other's namespaces come and go", async () => {
  const folder = tempFolder();
  const [one, other] = [await opened(folder), await opened(folder)];
  await one.sets.create('n');
  await other.sets.add('n', 's', 'old');
  await one.sets.drop('n');
  await expect(other.sets.size('n', 's')).rejects.toThrow(/no namespace/);
  await one.sets.create('n');
  expect(await other.sets.range('n', 's')).toEqual([]);
});

test('processes that share a folder take each job once', async () => {
  const folder = tempFolder();
  const store = await opened(folder);
  await store.sets.create('n');
  await store.sets.addMany(
    'n',
    'jobs',
    range(600).map((i) => [`${i}`, i]),
  );
  const program = `const { sets } = await require(args[1]).openStore(args[0]);
    for (let job; ([job] = await sets.pop('n', 'jobs')), job; ) say(job[1]);`;
  const outputs = await Promise.all(
    range(3).map(() => start(program, [folder, `${ROOT}dist/node/store.cjs`]).finished()),
  );
  expect(
    outputs
      .join('\n')
      .match(/\d+/g)
      .map(Number)
      .sort((a, b) => a - b),
  ).toEqual(range(600));
});

test('a store in memory keeps every namespace, and a bad location is named', async () => {
  const store = await opened(':memory:');
  for (const name of range(70).map(String))
    await store.sets.create(name).then(() => store.sets.add(name, 's', 'e'));
  expect(await store.sets.size('0', 's')).toBe(1);
  await expect(openStore('http://localhost:8084')).rejects.toThrow(/connectStore/);
  await expect(openStore(tempFolder(), { readOnly: true })).rejects.toThrow(/no option "readOnly"/);
});
