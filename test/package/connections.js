// The app's side of each SQLite library, as borrowing.js takes it.
import fs from 'node:fs';

const PRAGMAS = 'journal_mode synchronous busy_timeout locking_mode cache_size foreign_keys'.split(
  ' ',
);

function sideOf(connection, sql, more) {
  const within = (undo) => (body) => {
    sql('SAVEPOINT app');
    body();
    if (undo) sql('ROLLBACK TO app');
    sql('RELEASE app');
  };
  const settings = () => PRAGMAS.map((name) => sql(`PRAGMA ${name}`));
  return {
    connection,
    sql,
    settings,
    rollBack: within(true),
    commit: within(false),
    ...more,
  };
}

function native(Class, options) {
  const open = (file) => {
    const connection = options ? new Class(file, options) : new Class(file);
    const sql = (text) => {
      const statement = connection.prepare(text);
      return statement.reader === false ? statement.run() : statement.all().map(Object.values);
    };
    sql('PRAGMA synchronous = OFF');
    return sideOf(connection, sql, {
      other: () => open(file),
      canExport: 'serialize' in connection,
    });
  };
  return open;
}

/** Each gives a function from a path to an open connection. */
export const CONNECTIONS = {
  'better-sqlite3': async () => native((await import('better-sqlite3')).default, { timeout: 0 }),
  'node:sqlite': async () => native((await import('node:sqlite')).DatabaseSync),
  'bun:sqlite': async () => native((await import('bun:sqlite')).Database),
  async 'sql.js'() {
    const SQL = await (await import('sql.js')).default();
    return (file) => {
      const connection = new SQL.Database(fs.existsSync(file) ? fs.readFileSync(file) : undefined);
      const save = () => fs.writeFileSync(file, connection.export());
      return sideOf(connection, (text) => connection.exec(text)[0]?.values ?? [], {
        canExport: true,
        save,
      });
    };
  },
};
