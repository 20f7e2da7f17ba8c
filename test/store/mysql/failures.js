// Many clients, and what can go wrong between a store and its database.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { inspect } from 'node:util';
import { connectStore, openStore } from 'sqlite-collections/store';
import { expect, onTestFinished, test } from 'vitest';
import { cli, served } from '../../support/command.js';
import { tempFolder } from '../../support/files.js';
import { freePort } from '../../support/mysql-server.js';
import { range } from '../../support/random.js';
import { contentsOf, fill } from '../../support/store-contents.js';

const ENTRIES = process.env.FULL ? 100_000 : 400;

async function opened(url) {
  const store = await openStore(url);
  onTestFinished(() => store.close());
  return store;
}

/** Passes bytes to a port, but after a request that `loses` picks, it withholds the answer. */
async function lossyRelay(port) {
  const relay = { loses: () => false, hangsUp: true };
  const server = createServer((client) => {
    const upstream = connect(port, '127.0.0.1').setNoDelay();
    let isLost = false;
    client
      .setNoDelay()
      .on('data', (data) => ((isLost ||= relay.loses(data)), upstream.write(data)));
    upstream.on('data', (data) =>
      isLost ? relay.hangsUp && client.destroy() : client.write(data),
    );
    for (const [one, other] of [
      [client, upstream],
      [upstream, client],
    ])
      one.on('error', () => {}).on('close', () => other.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return Object.assign(relay, { port: server.address().port });
}

export function failureTests(current) {
  async function fresh() {
    const { name, url } = await current().newDatabase();
    const store = await opened(url);
    for (const family of ['objects', 'sets', 'events']) await store[family].create('n');
    return { name, url, store };
  }

  test('eight clients through two servers pop each entry once, and lose no increment', async () => {
    const { url, store } = await fresh();
    await store.sets.addMany(
      'n',
      'queue',
      range(ENTRIES).map((i) => [`e${i}`, i]),
    );
    const [servers, taken] = [await Promise.all([served(url), served(url)]), []];
    async function work(i) {
      const { sets } = connectStore(servers[i % 2].url);
      for (let pairs; (pairs = await sets.pop('n', 'queue', { count: 1 + i })).length > 0;) {
        taken.push(...pairs.map(([, weight]) => weight));
        await sets.increment('n', 'counts', 'done', pairs.length);
      }
    }
    await Promise.all(range(8).map(work));
    expect(taken.sort((a, b) => a - b)).toEqual(range(ENTRIES));
    expect([await store.sets.weight('n', 'counts', 'done'), await store.sets.sets('n')]).toEqual([
      ENTRIES,
      ['counts'],
    ]);
    expect(servers.map((server) => server.errors())).toEqual(['', '']);
  });

  test('stores that start together share the tables, and a set that keeps emptying loses nothing', async () => {
    const { url } = await current().newDatabase();
    const [stores, taken] = [await Promise.all(range(4).map(() => opened(url))), []];
    async function work({ sets }, i) {
      await sets.create('n');
      for (const n of range(25)) {
        await sets.add('n', 's', `${i} ${n}`);
        taken.push(...(await sets.pop('n', 's')).map(([entry]) => entry));
      }
    }
    await Promise.all(stores.map(work));
    expect([new Set(taken).size, await stores[0].sets.sets('n')]).toEqual([100, []]);
  });

  test('a drop leaves no rows, even of writes that race with it', async () => {
    const { name, url, store } = await fresh();
    const other = await opened(url);
    await fill(store);
    const writes = {
      objects: (i) => other.objects.store('full', `${i}`, Uint8Array.of(1)),
      sets: (i) => other.sets.add('full', `${i % 3}`, `${i}`),
      events: (i) => other.events.add('full', { timestampMillis: i }),
    };
    for (const [family, write] of Object.entries(writes)) {
      const writer = async (i) => {
        for (;;) await write(i++);
      };
      const writers = range(3).map((i) => writer(i * 1e6).catch((error) => error.name));
      await write(0);
      await store[family].drop('full');
      expect(await Promise.all(writers)).toEqual(['KeyError', 'KeyError', 'KeyError']);
    }
    for (const table of ['objects', 'sets', 'entries', 'events'])
      expect(await current().query(`SELECT * FROM ${name}.collections_${table}`)).toEqual([]);
  });

  test('a deadlock is retried', async () => {
    const { name, store } = await fresh();
    await store.sets.add('n', 's', 'e', 1);
    const rival = await current().connect(name);
    onTestFinished(() => rival.end());
    await rival.query('BEGIN');
    // The server undoes the transaction that has changed less.
    await rival.query('INSERT INTO collections_entries VALUES ?', [
      range(50).map((i) => [-1, i, 0, 0, 0]),
    ]);
    await rival.query('SELECT * FROM collections_entries FOR UPDATE');
    const increment = store.sets.increment('n', 's', 'e');
    const waiting = `SELECT 1 FROM information_schema.innodb_trx WHERE trx_state = 'LOCK WAIT'`;
    await expect.poll(() => current().query(waiting), { interval: 150 }).toHaveLength(1);
    await rival.query('SELECT * FROM collections_sets FOR UPDATE');
    await rival.query('ROLLBACK');
    expect(await increment).toBe(2);
  });

  test.each([true, false])(
    'a write whose answer is lost is not sent again (hanging up: %s)',
    async (hangsUp) => {
      const [{ url, store }, relay] = [await fresh(), await lossyRelay(current().port)];
      const far = await opened(`${url.replace(current().port, relay.port)}&timeout=1500`);
      Object.assign(relay, { hangsUp, loses: (data) => /COMMIT$|marked/.test(data) });
      const unknown = { code: 'IO', message: expect.stringMatching(/may or may not/) };
      await Promise.all(
        [
          far.sets.increment('n', 's', 'e'),
          far.events.add('n', { timestampMillis: 1, metadata: { marked: '' } }),
        ].map((write) => expect(write).rejects.toMatchObject(unknown)),
      );
      expect([await far.sets.weight('n', 's', 'e'), await store.events.size('n')]).toEqual([1, 1]);
    },
  );

  test('a newer schema is refused', async () => {
    const { name, url } = await fresh();
    await current().query(`INSERT INTO ${name}.collections_schema VALUES (2)`);
    await expect(openStore(url)).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
  });

  test('no failure to connect shows the password, and neither does a store', async () => {
    const { url, store } = await fresh();
    const shown = (value) => inspect(value, { showHidden: true, depth: null });
    for (const [wrong, reason] of [
      [url.replace('hunter2', 'hunter22'), /Access denied/],
      [url.replace('?', 'x?'), /Unknown database/],
      [url.replace(current().port, await freePort()), /ECONNREFUSED/],
      [`${url}&tls=true`, /secure connection|certificate/],
    ]) {
      const error = await openStore(wrong).catch((error) => error);
      expect(error).toMatchObject({ code: 'IO', message: expect.stringMatching(reason) });
      expect(shown(error)).not.toContain('hunter2');
    }
    expect(shown(store)).not.toContain('hunter2');
  });

  test('the command copies a folder into the database that the environment names', async () => {
    const [folder, { url }] = [tempFolder(), await current().newDatabase()];
    const source = await openStore(folder);
    await fill(source);
    const wanted = await contentsOf(source);
    await source.close();
    expect(cli(['copy', folder], { env: { SQLITE_COLLECTIONS_STORE: url } })).toEqual({
      status: 0,
      stdout: 'Copied 2,100 objects, 2,102 set members and 2,100 events in 6 namespaces.\n',
      stderr: '',
    });
    expect(await contentsOf(await opened(url))).toEqual(wanted);
  });

  test('killing a server, and then the database, loses no write that was acknowledged', async () => {
    const { url, store } = await fresh();
    const [server, acknowledged] = [await served(url), []];
    let count = 0;
    async function writeUntilKilled({ sets }, kill) {
      const writer = async () => {
        for (;;) {
          const entry = `e${count++}`;
          await sets.add('n', 's', entry);
          acknowledged.push(entry);
        }
      };
      const [writers, enough] = [
        range(4).map(() => writer().catch(({ code }) => code)),
        count + 40,
      ];
      await expect.poll(() => count).toBeGreaterThan(enough);
      await kill();
      expect(await Promise.all(writers)).toEqual(['IO', 'IO', 'IO', 'IO']);
    }
    await writeUntilKilled(connectStore(server.url), server.kill);
    await writeUntilKilled(store, current().kill);
    await current().start();
    const entries = (await store.sets.range('n', 's')).map(([entry]) => entry);
    expect(entries).toEqual(expect.arrayContaining(acknowledged));
    expect(await store.sets.size('n', 's')).toBe(entries.length);
  });
}
