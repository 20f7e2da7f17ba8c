// Each contestant as its own documentation advises. `open(path)` gives set, get, bulk, entries and close.
// `revive` is for one that reads plain JSON, and puts back what that has lost.
import fs from 'node:fs';

const each = (entries, set) => {
  for (const [key, value] of entries) set(key, value);
};

export const CONTESTANTS = {
  'sqlite-collections': {
    durability: 'kill -9',
    async open(path) {
      const { Database } = await import('../../dist/node/index.js');
      const db = new Database(`${path}/db`);
      const dict = db.dict('kv');
      const set = (key, value) => dict.set(key, value);
      return {
        set,
        get: (key) => dict.get(key),
        bulk: (entries) => dict.update(entries),
        entries: () => dict,
        close: () => db.close(),
      };
    },
  },

  'bare engine': {
    durability: 'kill -9',
    open: async (path, revive) => (await import('./bare-engine.js')).openBareEngine(path, revive),
  },

  enmap: {
    durability: 'kill -9',
    async open(path) {
      const { default: Enmap } = await import('enmap');
      const map = new Enmap({ name: 'kv', dataDir: path });
      const set = (key, value) => map.set(key, value);
      return {
        set,
        get: (key) => map.get(key),
        bulk: (entries) => map.db.transaction(() => each(entries, set))(),
        entries: () => map.entries(),
        close: () => map.db.close(),
      };
    },
  },

  'better-sqlite3': {
    durability: 'kill -9',
    async open(path, revive = (value) => value) {
      const { default: Database } = await import('better-sqlite3');
      const db = new Database(`${path}/db`);
      db.pragma('journal_mode = WAL');
      db.pragma('synchronous = NORMAL');
      db.exec('CREATE TABLE IF NOT EXISTS kv (key TEXT PRIMARY KEY, value TEXT)');
      const put = db.prepare(
        'INSERT INTO kv VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value',
      );
      const get = db.prepare('SELECT value FROM kv WHERE key = ?').pluck();
      const set = (key, value) => put.run(key, JSON.stringify(value));
      return {
        set,
        get: (key) => revive(JSON.parse(get.get(key))),
        bulk: db.transaction((entries) => each(entries, set)),
        *entries() {
          for (const row of db.prepare('SELECT key, value FROM kv').raw().iterate()) {
            yield [row[0], revive(JSON.parse(row[1]))];
          }
        },
        close: () => db.close(),
      };
    },
  },

  lmdb: {
    durability: 'kill -9',
    async open(path) {
      const db = (await import('lmdb')).open({ path: `${path}/db.mdb` });
      const set = (key, value) => db.putSync(key, value);
      return {
        set,
        get: (key) => db.get(key),
        bulk: (entries) => db.transactionSync(() => each(entries, set)),
        entries: () => db.getRange().map(({ key, value }) => [key, value]),
        close: () => db.close(),
      };
    },
  },

  keyv: {
    durability: 'power loss',
    async open(path) {
      const [{ default: Keyv }, { default: Store }] = [
        await import('keyv'),
        await import('@keyv/sqlite'),
      ];
      const store = new Store({ uri: `sqlite://${path}/db`, iterationLimit: 5000 });
      const keyv = new Keyv({ store });
      return {
        set: (key, value) => keyv.set(key, value),
        get: (key) => keyv.get(key),
        async bulk(entries) {
          // It has no transactions of its own.
          await store.query('BEGIN');
          for (const [key, value] of entries) await keyv.set(key, value);
          await store.query('COMMIT');
        },
        entries: () => keyv.iterator(),
        close: () => keyv.disconnect(),
      };
    },
  },

  lowdb: {
    durability: 'kill -9',
    async open(path) {
      const [{ LowSync }, { JSONFileSync }] = [await import('lowdb'), await import('lowdb/node')];
      const db = new LowSync(new JSONFileSync(`${path}/db.json`), {});
      db.read();
      return {
        set: (key, value) => db.update((data) => (data[key] = value)),
        get: (key) => db.data[key],
        bulk: (entries) => db.update((data) => each(entries, (key, value) => (data[key] = value))),
        entries: () => Object.entries(db.data),
        close() {},
      };
    },
  },

  'sql.js': {
    durability: 'kill -9',
    async open(path) {
      const [SQL, { default: superjson }] = [
        await (await import('sql.js')).default(),
        await import('superjson'),
      ];
      const file = `${path}/db`;
      const db = new SQL.Database(fs.existsSync(file) ? fs.readFileSync(file) : undefined);
      db.run('CREATE TABLE IF NOT EXISTS kv (key TEXT PRIMARY KEY, value TEXT)');
      let get;
      const bulk = (entries) => {
        const put = db.prepare('REPLACE INTO kv VALUES (?, ?)');
        db.run('BEGIN');
        each(entries, (key, value) => put.run([key, superjson.stringify(value)]));
        db.run('COMMIT');
        fs.writeFileSync(`${file}.new`, db.export());
        fs.renameSync(`${file}.new`, file);
        get = undefined;
      };
      return {
        bulk,
        set: (key, value) => bulk([[key, value]]),
        get: (key) =>
          superjson.parse((get ??= db.prepare('SELECT value FROM kv WHERE key = ?')).get([key])[0]),
        *entries() {
          for (const rows = db.prepare('SELECT key, value FROM kv'); rows.step();) {
            const [key, value] = rows.get();
            yield [key, superjson.parse(value)];
          }
        },
        close: () => db.close(),
      };
    },
  },

  Map: {
    durability: 'nothing',
    async open() {
      const map = new Map();
      const set = (key, value) => map.set(key, value);
      return {
        set,
        get: (key) => map.get(key),
        bulk: (entries) => each(entries, set),
        entries: () => map,
        close() {},
      };
    },
  },
};
