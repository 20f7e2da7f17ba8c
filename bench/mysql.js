// A store on MySQL against the same statements on bare mysql2, with a server of our own on loopback.
import assert from 'node:assert';
import { createPool } from 'mysql2/promise';
import { openStore } from 'sqlite-collections/store';
import { serverPath, startMysql } from '../test/support/mysql-server.js';
import { format, median, verdict } from './support/measure.js';

const [CLIENTS, MILLISECONDS, ROUNDS, KEYS] = [8, 350, 5, 10_000];
const VALUE = Buffer.alloc(100, 'x');

const bytes = (text) => Buffer.from(text);
const keyOf = (n) => `key${(n * 7919) % KEYS}`;
const NAMED = 'n.family = ? AND n.name = ?';
const [OBJECTS, SETS, EVENTS] = ['objects', 'sets', 'events'].map((name) => [name, 'n'].map(bytes));

let writes = 0;
/** Every write has a new value, since a server skips one that changes nothing. */
const nextValue = () => Buffer.concat([VALUE, bytes(`${writes++}`)]);

/** For each kind of call: on the store, and on a pool. Each client has a set of its own. */
const WORK = {
  'storing an object': [
    (store, n) => store.objects.store('n', keyOf(n), nextValue()),
    (pool, n) =>
      pool.execute(
        `INSERT INTO collections_objects (namespace_id, name, content) SELECT id, ?, ?
          FROM collections_namespaces n WHERE ${NAMED} ON DUPLICATE KEY UPDATE content = VALUES(content)`,
        [bytes(keyOf(n)), nextValue(), ...OBJECTS],
      ),
  ],
  'reading an object': [
    (store, n) => store.objects.get('n', keyOf(n)),
    (pool, n) =>
      pool.execute(
        `SELECT o.name, o.content FROM collections_namespaces n LEFT JOIN collections_objects o
          ON o.namespace_id = n.id AND o.name IN (?) WHERE ${NAMED}`,
        [bytes(keyOf(n)), ...OBJECTS],
      ),
  ],
  'reading ten of a set': [
    (store, _, set) => store.sets.range('n', set, { count: 10 }),
    async (pool, _, set) => {
      const [rows] = await pool.execute(
        `SELECT entry, weight, exact, written FROM collections_namespaces n
          JOIN collections_sets s ON s.namespace_id = n.id
          JOIN collections_entries e FORCE INDEX (by_weight) ON e.set_id = s.id
          WHERE ${NAMED} AND s.name = ? ORDER BY weight, exact, entry LIMIT ? OFFSET ?`,
        [...SETS, bytes(set), '10', '0'],
      );
      return rows.map(([entry, weight]) => [entry.toString(), weight]);
    },
  ],
  'popping an entry': [
    async (store, _, set) => assert.equal((await store.sets.pop('n', set)).length, 1),
    async (pool, _, set) => {
      const connection = await pool.getConnection();
      await connection.query('BEGIN');
      const [[[namespace, id, size]]] = await connection.execute(
        `SELECT namespace_id, id, size FROM collections_sets WHERE name = ?
          AND namespace_id = (SELECT id FROM collections_namespaces n WHERE ${NAMED}) FOR UPDATE`,
        [bytes(set), ...SETS],
      );
      const [[[entry]]] = await connection.execute(
        `SELECT entry, weight, exact FROM collections_entries FORCE INDEX (by_weight)
          WHERE set_id = ? ORDER BY weight, exact, entry LIMIT ? OFFSET ?`,
        [id, '1', '0'],
      );
      await connection.execute(
        'DELETE FROM collections_entries WHERE set_id = ? AND entry IN (?)',
        [id, entry],
      );
      await connection.execute(
        'UPDATE collections_sets SET size = ? WHERE namespace_id = ? AND name = ?',
        [size - 1, namespace, bytes(set)],
      );
      await connection.query('COMMIT');
      connection.release();
    },
  ],
  'adding an event': [
    (store, n) => store.events.add('n', { timestampMillis: writes++, dimensions: { n } }),
    async (pool, n) => {
      const [[[id]]] = await pool.execute(
        `SELECT id FROM collections_namespaces n WHERE ${NAMED}`,
        EVENTS,
      );
      await pool.execute(
        'INSERT INTO collections_events (namespace_id, millis, metadata, dimensions, payload) VALUES (?, ?, ?, ?, ?)',
        [id, writes++, bytes(''), Buffer.from(`\xffn\xfe${n}`, 'latin1'), null],
      );
    },
  ],
};

/** Calls a second. */
async function rate(target, work) {
  const started = performance.now();
  let n = 0;
  const client = async (_, i) => {
    while (performance.now() - started < MILLISECONDS) await work(target, n++, `set${i}`);
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  return (n * 1000) / (performance.now() - started);
}

async function fill({ objects, sets, events }) {
  for (const family of [objects, sets, events]) await family.create('n');
  const pairs = Array.from({ length: KEYS }, (_, n) => [`key${n}`, n]);
  await objects.store(
    'n',
    pairs.map(([key]) => [key, VALUE]),
  );
  for (let i = 0; i < CLIENTS; i++) await sets.addMany('n', `set${i}`, pairs);
}

export async function main() {
  if (!serverPath) return console.log('Skipped, since no mariadbd or mysqld was found.');
  const server = await startMysql();
  let targets = [];
  try {
    const { url } = await server.newDatabase();
    targets = [await openStore(url), createPool({ uri: url, rowsAsArray: true, trace: false })];
    targets[1].on('connection', (connection) => {
      connection.query('SET NAMES binary');
      connection.query('SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED');
    });
    console.log((await server.query('SELECT VERSION() AS version'))[0].version);
    await fill(targets[0]);
    for (const [label, works] of Object.entries(WORK)) {
      const rates = targets.map(() => []);
      // The first round only warms up.
      for (let round = 0; round <= ROUNDS; round++)
        for (const [i, target] of targets.entries()) rates[i].push(await rate(target, works[i]));
      const [ours, bare] = rates.map((all) => median(all.slice(1)));
      const detail = `${format(ours)} against ${format(bare)} a second`;
      verdict(`${label}, times bare mysql2`, ours / bare, { atLeast: 0.7 }, detail);
    }
  } finally {
    await Promise.all([targets[0]?.close(), targets[1]?.end()]);
    await server.stop();
  }
}
