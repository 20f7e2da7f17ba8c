import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { engines } from '../support/engines.js';
import { hasShell, open, shell, tempFile } from '../support/files.js';
import { ROOT } from '../support/programs.js';
import { range } from '../support/random.js';
import { bundle, openIn, useBrowser } from './harness.js';

const USE = `import { Database } from '/library.js';
  const use = async (name) => {
    const db = await Database.open(name);
    const length = db.list('l').push('worker');
    await db.close();
    return length;
  };`;

describe.each(engines)('IndexedDB storage, %s', (engine) => {
  const site = useBrowser(engine, {
    '/clear': { headers: { 'clear-site-data': '"storage"' } },
    '/worker.js': `${USE} onmessage = async ({ data }) => postMessage(await use(data));`,
    '/service.js': `${USE} onmessage = async ({ data, source }) => source.postMessage(await use(data));`,
  });
  const listIn = async (name) => (await site.tab(name)).evaluate(() => [...db.list('l')]);

  test('the conformance suite passes', async () => {
    const entryPoints = [`${ROOT}test/conformance/suite.js`];
    site.files['/suite.js'] = bundle({ entryPoints, format: 'esm' });
    const results = await (
      await site.tab()
    ).evaluate(`(async () => {
      const { conformance } = await import('/suite.js');
      const library = { ...(await import('/modules/index.js')), ...(await import('/modules/cache.js')) };
      let places = 0;
      const newPlace = () => {
        const name = 'conformance ' + places++;
        const open = () => library.Database.open(name);
        return { open, reopen: (db) => db.close().then(open) };
      };
      const results = [];
      for (const [name, check] of conformance(library, newPlace, { numRuns: 12 })) {
        results.push(await check().then(() => 'ok', (error) => name + ': ' + error.message));
      }
      return results;
    })()`);
    expect(results.length).toBeGreaterThan(15);
    expect(results.filter((result) => result !== 'ok')).toEqual([]);
  });

  test('data survives a reload, a closed tab and a restart, with no call to save', async () => {
    const name = site.newName();
    const page = await site.tab(name);
    await page.leave(async () => {
      db.list('l').push('first');
      // The first save is under way by now, and the page will not see it end.
      for (let i = 0; i < 10; i++) await null;
      db.list('l').push('reload');
      location.reload();
    });
    await openIn(page, name);
    await page.evaluate(() => db.list('l').push('close'));
    await page.close();
    const next = await site.tab(name);
    expect(await next.evaluate(() => [...db.list('l')])).toEqual(['first', 'reload', 'close']);
    // The signal is a crash to WebKit, which loses the newest of localStorage. The tab saves by itself.
    await next.waitForFunction(
      (name) => !Object.keys(localStorage).some((key) => key.includes(JSON.stringify(name))),
      name,
    );
    await site.stop();
    await site.start();
    expect(await listIn(name)).toEqual(['first', 'reload', 'close']);
  });

  test('a browser killed during saves keeps all that flush() confirmed', async () => {
    const name = site.newName();
    let confirmed = 0;
    for (const goal of [15, 40]) {
      const page = await site.tab(name);
      const reached = new Promise((resolve) =>
        page.on('told', (length) => (confirmed = length) >= goal && resolve()),
      );
      await page.evaluate(() => {
        const [list, dict] = [db.list('l'), db.dict('d')];
        const write = () => dict.set(list.push(list.length), 'x'.repeat(50_000));
        setInterval(() => db.transaction(write), 20);
        void (async () => {
          for (;;) {
            db.transaction(write);
            const { length } = list;
            await db.flush();
            tell(length);
          }
        })();
      });
      await reached;
      await site.stop('SIGKILL');
      await site.start();
      const after = await site.tab(name);
      const [items, size] = await after.evaluate(() => {
        // An import checks the integrity of what it is given.
        new Database(':memory:').import(db.export());
        return [[...db.list('l')], db.dict('d').size];
      });
      expect(items).toEqual(range(size));
      expect(size).toBeGreaterThanOrEqual(confirmed);
      await after.close();
    }
  });

  test('a database that grows over several segments and shrinks again reloads exactly', async () => {
    const results = await (
      await site.tab()
    ).evaluate(async (name) => {
      const steps = [
        (db, list) => list.extend(Array(1000).fill('x'.repeat(10_000))),
        (db, list) => (list[500] = 'y'),
        (db, list) => ((list.length = 410), db.vacuum()),
        (db, list) => list.push('z'.repeat(30_000)),
        (db, list) => (list.clear(), db.vacuum()),
        (db, list) => list.push(1),
      ];
      const results = [];
      for (const step of steps) {
        let db = await Database.open(name);
        step(db, db.list('l'));
        const before = [db.byteSize, JSON.stringify(db.list('l'))].join();
        await db.close();
        db = await Database.open(name);
        results.push(before === [db.byteSize, JSON.stringify(db.list('l'))].join());
        await db.close();
      }
      return results;
    }, site.newName());
    expect(results).toEqual(Array(6).fill(true));
  });

  test('it works in a Web Worker and a service worker', async () => {
    const name = site.newName();
    const page = await site.tab(name);
    const lengths = await page.evaluate(async (name) => {
      const answer = (target) =>
        new Promise((resolve) => (target.onmessage = (e) => resolve(e.data)));
      const worker = new Worker('/worker.js', { type: 'module' });
      worker.postMessage(name);
      const first = await answer(worker);
      const registration = await navigator.serviceWorker.register('/service.js', {
        type: 'module',
      });
      (await navigator.serviceWorker.ready).active.postMessage(name);
      const second = await answer(navigator.serviceWorker);
      await registration.unregister();
      return [first, second];
    }, name);
    expect(lengths).toEqual([1, 2]);
    await page.waitForFunction(() => db.collections()[0]?.size === 2);
  });

  test('an export opens in Node and the shell, and the other way round', async () => {
    const name = site.newName();
    const page = await site.tab(name);
    const file = tempFile();
    const exported = await page.evaluate(() => {
      db.list('l').push({ name: 'page', at: new Date(1) }, Uint8Array.of(1));
      return [...db.export()];
    });
    fs.writeFileSync(file, Uint8Array.from(exported));
    if (hasShell) expect(shell(file, `select value ->> 'name' from l limit 1`)).toBe('page');
    const db = open(file);
    expect([...db.list('l')]).toEqual([{ name: 'page', at: new Date(1) }, Uint8Array.of(1)]);
    db.list('l').setSlice({}, ['node']);
    await db.close();

    const refusal = await page.evaluate(
      async (bytes) => {
        globalThis.db.import(Uint8Array.from(bytes));
        const code = await failure((async () => globalThis.db.import(new Uint8Array(4096)))());
        await globalThis.db.flush();
        return code;
      },
      [...fs.readFileSync(file)],
    );
    expect([refusal, await listIn(name)]).toEqual(['NOT_A_DATABASE', ['node']]);
  });

  test('a volatile collection takes part in transactions, and is never saved', async () => {
    const name = site.newName();
    const result = await (
      await site.tab(name)
    ).evaluate(async (name) => {
      const [volatile, later] = ['v', 'l'].map((table) => db.list(table, { persist: false }));
      volatile.push('a secret');
      later.extend(Array(600).fill('kept'));
      await failure(db.exclusive(() => [volatile.push('undone'), db.set('s').add(() => {})]));
      later.persist = true;
      await db.flush();
      const done = (request) =>
        new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const raw = await done(indexedDB.open(`sqlite-collections:${name}`));
      const pieces = await done(raw.transaction('pieces').objectStore('pieces').getAll());
      const text = pieces.map(({ bytes }) => new TextDecoder().decode(bytes)).join();
      return [[...volatile], text.includes('a secret'), text.includes('kept')];
    }, name);
    expect(result).toEqual([['a secret'], false, true]);
    expect(await listIn(name)).toEqual(Array(600).fill('kept'));
  });

  test('a name works as a connection once it is open, and before that says how', async () => {
    const results = await (
      await site.tab()
    ).evaluate(async (connection) => {
      const make = async () => new PList([1], { connection, tableName: 'l' }).length;
      const before = await make().catch((error) => error.message);
      const missing = await failure(Database.open(connection, { readOnly: true }));
      const [a, b] = await Promise.all([Database.open(connection), Database.open(connection)]);
      return [before, missing, await make(), a.list('l').push(2), b.list('l').length];
    }, site.newName());
    expect(results).toEqual([expect.stringContaining('await Database.open'), 'IO', 1, 2, 2]);
  });

  describe('when something fails', () => {
    test('an aborted background save is reported, to onError or else as uncaught', async () => {
      const [name, other] = [site.newName(), site.newName()];
      const page = await site.tab(name);
      await page.evaluate(async (other) => {
        const unwatched = await Database.open(other);
        const { add } = IDBObjectStore.prototype;
        globalThis.mend = () => (IDBObjectStore.prototype.add = add);
        IDBObjectStore.prototype.add = function (...args) {
          add.apply(this, args).onsuccess = () => this.transaction.abort();
        };
        for (const each of [db, unwatched]) each.list('l').push(1);
      }, other);
      await expect.poll(() => page.uncaught).toEqual([expect.stringContaining('aborted')]);
      page.uncaught.length = 0;
      const codes = await page.evaluate(async () => {
        const closing = await failure(db.close());
        mend();
        return [...errors, closing];
      });
      expect(codes).toEqual(['IO', 'IO']);
      await openIn(page, name);
      await page.evaluate(() => db.list('l').push(2) && db.flush());
      expect(await listIn(name)).toEqual([1, 2]);
    });

    test('saves run one at a time, and each flush covers all writes before it', async () => {
      const name = site.newName();
      const [most, saves] = await (
        await site.tab(name)
      ).evaluate(async () => {
        const { transaction } = IDBDatabase.prototype;
        const { add } = IDBObjectStore.prototype;
        let [running, most, sent, saved] = [0, 0, 0, 0];
        const list = db.list('l');
        IDBObjectStore.prototype.add = function (head) {
          sent = list.length;
          return add.call(this, head);
        };
        IDBDatabase.prototype.transaction = function (...args) {
          const started = transaction.apply(this, args);
          most = Math.max(most, ++running);
          started.addEventListener('complete', () => ([running, saved] = [running - 1, sent]));
          return started;
        };
        const flushes = [];
        for (let i = 0; i < 60; i++) {
          const length = list.push(i);
          flushes.push(db.flush().then(() => saved >= length));
          if (i % 3 === 0) await new Promise((resolve) => setTimeout(resolve));
        }
        const saves = await Promise.all(flushes);
        return [most, saves];
      });
      expect([most, saves, await listIn(name)]).toEqual([1, Array(60).fill(true), range(60)]);
    });

    test('a connection that the browser closed is opened again', async () => {
      const name = site.newName();
      await (
        await site.tab(name)
      ).evaluate(async () => {
        const { transaction } = IDBDatabase.prototype;
        for (const save of [() => db.flush(), () => db.exclusive(() => {})]) {
          IDBDatabase.prototype.transaction = function (...args) {
            IDBDatabase.prototype.transaction = transaction;
            this.close();
            return this.transaction(...args);
          };
          await Promise.all([save(), db.list('l').push(1)]);
        }
      });
      expect(await listIn(name)).toEqual([1, 1]);
    });

    test.each(['another tab', 'the browser'])(
      'when %s deletes it, the app is told',
      async (who) => {
        const name = site.newName();
        const page = await site.tab(name);
        await page.evaluate(() => (globalThis.list = db.list('l')).push(1) && db.flush());
        if (who === 'another tab') {
          await (await site.tab(name)).evaluate((name) => Database.delete(name), name);
        } else {
          await page.evaluate(() => fetch('/clear').then(() => {}));
        }
        // At once, with no call to find it out.
        await page.waitForFunction(() => errors.length > 0);
        const codes = await page.evaluate(async () => [
          await failure((async () => list.push(2) && db.flush())()),
          await failure((async () => list.length)()),
          ...errors,
        ]);
        expect(codes).toEqual(['CLOSED', 'CLOSED', 'CLOSED']);
        await openIn(page, name);
        expect(await page.evaluate(() => db.collections())).toEqual([]);
      },
    );

    test('no IndexedDB, no answer and no wasm are errors, and a retry works', async () => {
      const codes = await (
        await site.tab()
      ).evaluate(async (name) => {
        const [real, { compile }] = [indexedDB, WebAssembly];
        const open = () => failure(Database.open(name, { busyTimeout: 1000 }));
        const replace = (value) => Object.defineProperty(globalThis, 'indexedDB', { value });
        WebAssembly.compile = () => Promise.reject(new Error('no wasm'));
        const codes = [await open()];
        WebAssembly.compile = compile;
        for (const broken of [undefined, { open: () => ({}) }, real]) {
          replace(broken);
          codes.push(await open());
        }
        await new Promise(
          (resolve) => (indexedDB.open('sqlite-collections:new', 2).onsuccess = resolve),
        );
        return [...codes, await failure(Database.open('new'))];
      }, site.newName());
      expect(codes).toEqual(['IO', 'UNSUPPORTED', 'LOCKED', 'no failure', 'NEWER_FORMAT']);
    });
  });
});
