// Data that a release has stored must open whole in every later one. The fixtures are never made anew.
import fs from 'node:fs';
import { join } from 'node:path';
import { cached } from '../support/origin.js';
import { FileDict, PCache, signed } from 'sqlite-collections/cache';
import { openStore } from 'sqlite-collections/store';
import initSqlJs from 'sql.js';
import { SuperJSON } from 'superjson';
import { describe, expect, test } from 'vitest';
import { useBrowser } from '../browser/harness.js';
import { engines } from '../support/engines.js';
import { cli } from '../support/command.js';
import { codeOf, open, tempFolder } from '../support/files.js';
import { range } from '../support/random.js';
import * as contents from './contents.js';

const { AS_IS, EVENTS, FAR, KEYS, LONG, NAMESPACE, RANKED, RAW, SECRET, SETS, VALUES } = contents;
const FIXTURES = new URL('version-1/', import.meta.url);
const superjson = contents.register(new SuperJSON());
const SQL = await initSqlJs();

/** A path in a copy of the fixtures, since opening may write. */
function fixture(name) {
  const folder = tempFolder();
  fs.cpSync(FIXTURES, folder, { recursive: true });
  return join(folder, name);
}

/** Raises the format of one table, as a later release might. */
function makeNewer(bytes) {
  const db = new SQL.Database(bytes);
  db.run(
    'UPDATE _sqlite_collections SET format = 3 WHERE id = (SELECT max(id) FROM _sqlite_collections)',
  );
  return db.export();
}

test.each([
  ['the built-in engine', (file) => open(file)],
  ['a borrowed connection', (file) => open(new SQL.Database(fs.readFileSync(file)))],
])(
  'a file with every kind of collection and of value opens on %s, and can be changed',
  (_, openFile) => {
    const db = openFile(fixture('collections.db'));
    expect(db.collections().map(({ name, kind, size }) => `${name} ${kind} ${size}`)).toEqual([
      'cache cache 3',
      'custom dict 4',
      'custom values dict 4',
      `dict dict ${KEYS.length}`,
      'events timeSeries 3',
      'größe "1" list 0',
      `list list ${VALUES.length}`,
      'long list 400',
      'ranked sortedSet 5',
      `set set ${KEYS.length}`,
      'signed list 2',
    ]);

    const [list, set, dict, long] = [
      db.list('list', { superjson }),
      db.set('set', { superjson }),
      db.dict('dict', { superjson }),
      db.list('long'),
    ];
    expect([...list]).toStrictEqual(VALUES);
    expect([...set]).toStrictEqual(KEYS);
    expect([...dict]).toStrictEqual(KEYS.map((key, i) => [key, i]));
    // Looking up shows that keys are still encoded as they were.
    expect(KEYS.map((key) => [set.has(key), dict.get(key)])).toEqual(KEYS.map((_, i) => [true, i]));
    const [first, second] = list.at(-6);
    expect([first === second, list.at(-7).stack, list.at(-7).cause]).toEqual([
      true,
      'a stack',
      'reason',
    ]);
    expect(LONG.map((_, i) => long[(i * 131) % 400])).toEqual(
      LONG.map((_, i) => LONG[(i * 131) % 400]),
    );

    expect([
      ...db.dict('custom', {
        keySerializer: AS_IS.serializer,
        keyDeserializer: AS_IS.deserializer,
      }),
    ]).toStrictEqual(RAW.map((raw) => [raw, raw]));
    expect([...db.dict('custom values', AS_IS)]).toStrictEqual(RAW.map((raw, i) => [i, raw]));
    expect([...db.list('signed', signed(SECRET))]).toEqual(['text', new Date(5)]);
    expect(db.sortedSet('ranked').range()).toEqual(RANKED);
    expect([...db.timeSeries('events')]).toEqual(EVENTS);

    const cache = new PCache({ connection: db, tableName: 'cache' });
    expect([[...cache], ['never', 'far', 'expired'].map((key) => cache.expiresAt(key))]).toEqual([
      [
        ['never', 'aaaa'],
        ['far', 'bb'],
      ],
      [null, FAR, new Date(5)],
    ]);
    // It has kept its bytes and its order of use, in which `never` came last.
    expect([...new PCache({ connection: db, tableName: 'cache', maxBytes: 9 }).keys()]).toEqual([
      'never',
    ]);

    long.insert(200, 'new');
    expect([
      [...long],
      dict.set('new', 1).size,
      db.timeSeries('events').add(EVENTS[0]).size,
    ]).toEqual([LONG.toSpliced(200, 0, 'new'), KEYS.length + 1, 4]);
  },
);

test('a file that a crash left with its WAL opens whole', () => {
  const file = fixture('crashed.db');
  expect([...open(file).list('log')]).toEqual(range(3));
  expect(cli(['check', file]).stdout).toBe('ok: 1 collection, 3 rows\n');
});

test('a FileDict opens whole', () => {
  const dict = new FileDict({ directory: fixture('files') });
  expect([[...dict], contents.FILES.map(([key]) => dict.has(key))]).toStrictEqual([
    contents.FILES,
    contents.FILES.map(() => true),
  ]);
});

test.each([
  ['SQLite', () => ({ store: fixture('http.db') })],
  [
    'a FileDict, signed',
    () => ({ store: new FileDict({ directory: fixture('http') }), ...SECRET }),
  ],
])('an HTTP cache in %s still answers every request', async (_, options) => {
  const fetch = cached({ ...options(), allowableMethods: ['GET', 'POST'] });
  for (const [path, init, body] of contents.RESPONSES) {
    const response = await fetch(`https://example.com${path}`, { ...init, onlyIfCached: true });
    expect([
      response.status,
      response.redirected,
      response.headers.get('x-kept'),
      await response.text(),
    ]).toEqual([200, path === '/old', 'yes', body]);
  }
  expect(await fetch.cache.count()).toBe(6);
});

test('a store opens whole', async () => {
  const store = await openStore(fixture('store'));
  const { objects, sets, events } = store;
  expect(await Promise.all([objects, sets, events].map((family) => family.namespaces()))).toEqual([
    [NAMESPACE, 'empty'],
    [NAMESPACE],
    [NAMESPACE],
  ]);
  expect([
    ...(await objects.get(NAMESPACE, await objects.keys(NAMESPACE))),
    await objects.size('empty'),
  ]).toEqual([['a', Uint8Array.of(1)], ['~b', new Uint8Array()], 0]);
  expect(await sets.sets(NAMESPACE)).toEqual(Object.keys(SETS));
  for (const [name, pairs] of Object.entries(SETS))
    expect([await sets.range(NAMESPACE, name), await sets.size(NAMESPACE, name)]).toEqual([
      pairs,
      pairs.length,
    ]);
  expect(await events.query(NAMESPACE, { includePayloads: true })).toEqual(EVENTS);
  await store.close();
});

test('a newer format is refused, untouched', async () => {
  const [file, folder] = [fixture('collections.db'), fixture('store')];
  const paths = [file, join(folder, 'namespaces.db')];
  for (const path of paths) fs.writeFileSync(path, makeNewer(fs.readFileSync(path)));
  const before = paths.map((path) => fs.readFileSync(path, 'hex'));
  expect([
    codeOf(() => open(file)),
    codeOf(() => open(file, { readOnly: true })),
    await openStore(folder).catch((error) => error.code),
  ]).toEqual(range(3).map(() => 'NEWER_FORMAT'));
  expect(cli(['load', file, 'more'], { input: '1' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Upgrade'),
  });
  expect(paths.map((path) => fs.readFileSync(path, 'hex'))).toEqual(before);
});

describe.each(engines)('in IndexedDB, %s', (engine) => {
  const site = useBrowser(engine);

  /** Runs in a page: makes a database just as the fixture describes it. */
  async function restore([text, name, version]) {
    const stores = JSON.parse(text, (_, value) =>
      value?.$bytes === undefined
        ? value
        : Uint8Array.from(atob(value.$bytes), (char) => char.charCodeAt(0)),
    );
    const request = indexedDB.open(`sqlite-collections:${name}`, version);
    request.onupgradeneeded = () => {
      for (const { name, keyPath, indexes, records } of stores) {
        const store = request.result.createObjectStore(name, { keyPath });
        for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
        for (const [key, value] of records) store.put(value, keyPath === null ? key : undefined);
      }
    };
    await new Promise((resolve) => (request.onsuccess = resolve));
    request.result.close();
  }
  const RECORDS = () => fs.readFileSync(new URL('indexed-db.json', FIXTURES), 'utf8');

  test('the records of a database open whole, and can be changed', async () => {
    const page = await site.tab();
    await page.evaluate(restore, [RECORDS(), 'old', 1]);
    const visit = async () => {
      const db = await Database.open('old');
      const all = [
        db.collections().length,
        [...db.list('list')],
        [...db.dict('dict')],
        [...db.set('set')],
      ];
      db.list('list').push('new');
      await db.close();
      return all;
    };
    const [dict, set] = [
      [
        ['at', new Date(5)],
        ['patched', 1n],
      ],
      [{ a: 1 }],
    ];
    expect(await page.evaluate(visit)).toEqual([3, [1, 'two'], dict, set]);
    expect(await page.evaluate(visit)).toEqual([3, [1, 'two', 'new'], dict, set]);
  });

  test('writes that a page left in the journal are applied, in localStorage and in a record', async () => {
    const page = await site.tab();
    const { stores, localStorage: entries } = JSON.parse(
      fs.readFileSync(new URL('journal.json', FIXTURES)),
    );
    await page.evaluate(restore, [JSON.stringify(stores), 'journal', 1]);
    await page.evaluate((all) => all.forEach((entry) => localStorage.setItem(...entry)), entries);
    const found = await page.evaluate(async () => {
      const db = await Database.open('journal');
      const all = db
        .collections()
        .map(({ name, kind }) => [name, kind === 'cache' ? kind : [...db[kind](name)]]);
      return JSON.stringify(Object.fromEntries(all), (_, v) =>
        v instanceof Uint8Array ? [...v] : v,
      );
    });
    expect(JSON.parse(found)).toEqual({
      list: ['in a record', [0, 255], 'replaced', 'saved'],
      renamed: [['b', 2]],
      set: [{ edited: true }],
      ranks: [['a', 1.5]],
      events: [expect.objectContaining({ timestampMillis: 2 })],
    });
  });

  test('a newer version is refused', async () => {
    const page = await site.tab();
    await page.evaluate(restore, [RECORDS(), 'newer', 2]);
    expect(await page.evaluate(() => failure(Database.open('newer')))).toBe('NEWER_FORMAT');
  });
});
