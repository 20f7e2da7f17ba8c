// The least that the library's engine can do to store the same rows: no gate, no catalogue, no cache,
// and no check of a key or a value. It knows the shape of the records, as no library can.
import { openEngine } from '../support/engine.js';

const BATCH = 32;
const DATE_HEAD = '{"$meta":{"values":{"seen":["Date"]},"v":1},';

export function openBareEngine(path, revive) {
  const { sqlite, close, toIso, fromIso } = openEngine(`${path}/db`);
  sqlite.run('CREATE TABLE IF NOT EXISTS kv (id INTEGER PRIMARY KEY, key NOT NULL UNIQUE, value)');
  const insert = (rows) => `INSERT INTO kv (key, value) VALUES ${Array(rows).fill('(?, ?)')}`;
  const [one, many] = [insert(1), insert(BATCH)];
  const withDate = (value) => ((value.seen = fromIso(value.seen)), value);
  const encode = revive
    ? (value) => DATE_HEAD + JSON.stringify({ ...value, seen: toIso(+value.seen) }).slice(1)
    : JSON.stringify;
  const decode = revive
    ? (text) => withDate(JSON.parse(`{${text.slice(DATE_HEAD.length)}`))
    : JSON.parse;

  return {
    set(key, value) {
      sqlite.keepReading(false);
      sqlite.run(one, [key, encode(value)]);
    },
    get(key) {
      sqlite.keepReading(true);
      return decode(sqlite.value('SELECT value FROM kv WHERE key = ?', [key]));
    },
    bulk(entries) {
      let cells = [];
      sqlite.run('BEGIN');
      for (const [key, value] of entries) {
        if (cells.push(key, encode(value)) < 2 * BATCH) continue;
        sqlite.run(many, cells);
        cells = [];
      }
      if (cells.length > 0) sqlite.run(insert(cells.length / 2), cells);
      sqlite.run('COMMIT');
    },
    *entries() {
      const page = 'SELECT id, key, value FROM kv WHERE id > ? ORDER BY id LIMIT 256';
      for (let rows, last = 0; (rows = sqlite.rows(page, [last], 512 * 1024)).length > 0;) {
        for (const row of rows) yield [row[1], decode(row[2])];
        last = rows.at(-1)[0];
      }
    },
    close,
  };
}
