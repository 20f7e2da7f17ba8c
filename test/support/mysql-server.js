// A MariaDB or MySQL server of our own: on loopback, on a free port, with its data in a temporary folder.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

const FOLDERS = [...process.env.PATH.split(delimiter), '/usr/sbin'];

export const serverPath =
  process.env.MYSQLD ??
  ['mariadbd', 'mysqld']
    .flatMap((name) => FOLDERS.map((folder) => join(folder, name)))
    .find((path) => fs.existsSync(path));

/** It has all that a URL must escape. */
const PASSWORD = 'hunter2/?#@% é';

const run = promisify(execFile);

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** What `mariadb-install-db` would run, which needs the client's package too. */
function systemTables() {
  const share = join(dirname(dirname(fs.realpathSync(serverPath))), 'share');
  const scripts = ['mysql', 'mariadb']
    .flatMap((folder) => ['mysql', 'mariadb'].map((name) => join(share, folder, name)))
    .flatMap((start) => [`${start}_system_tables.sql`, `${start}_system_tables_data.sql`])
    .filter((path) => fs.existsSync(path))
    .map((path) => fs.readFileSync(path, 'utf8'));
  return ['CREATE DATABASE mysql;', 'USE mysql;', ...scripts].join('\n');
}

/** `flags` are more options for the server. */
export async function startMysql(flags = []) {
  const { createConnection } = await import('mysql2/promise');
  const folder = fs.mkdtempSync(join(tmpdir(), 'collections-mysql-'));
  const [port, socketPath] = [await freePort(), join(folder, 'socket')];
  const isMaria = /MariaDB/.test((await run(serverPath, ['--version'])).stdout);
  const common = [
    '--no-defaults',
    `--datadir=${join(folder, 'data')}`,
    isMaria ? '--innodb-log-file-size=32M' : '--innodb-redo-log-capacity=32M',
  ];
  const asRoot = process.getuid?.() === 0 ? ['--user=root'] : [];
  if (isMaria) {
    fs.mkdirSync(join(folder, 'data'));
    const making = run(serverPath, [...common, ...asRoot, '--bootstrap']);
    making.child.stdin.end(systemTables());
    await making;
  } else await run(serverPath, [...common, ...asRoot, '--initialize-insecure']);

  let child, ended, admin;
  let databases = 0;
  const killNow = () => child.kill('SIGKILL');
  const server = {
    port,
    /** A connection with every right. */
    connect: (database) => createConnection({ socketPath, user: 'root', database }),
    query: async (...args) => (await admin.query(...args))[0],
    async start() {
      let log = '';
      const own = [`--port=${port}`, '--bind-address=127.0.0.1', `--socket=${socketPath}`];
      const only = isMaria ? [] : ['--mysqlx=OFF'];
      const args = [...common, ...asRoot, ...own, '--skip-name-resolve', ...only, ...flags];
      child = spawn(serverPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
      child.stderr.on('data', (data) => (log += data));
      ended = once(child, 'close');
      while (!(admin = await server.connect().catch(() => undefined))) {
        if ((child.exitCode ?? child.signalCode) !== null)
          throw new Error(`${serverPath} ended:\n${log}`);
        await sleep(50);
      }
      admin.on('error', () => {});
    },
    /** As in a crash. */
    kill: () => (killNow(), ended),
    async stop() {
      await server.kill();
      process.off('exit', killNow);
      fs.rmSync(folder, { recursive: true, force: true });
    },
    async newDatabase() {
      const name = `store${databases++}`;
      await server.query(`CREATE DATABASE ${name}`);
      const account = `app:${encodeURIComponent(PASSWORD)}`;
      // MySQL's accounts need this or TLS.
      return {
        name,
        url: `mysql://${account}@127.0.0.1:${port}/${name}?allowPublicKeyRetrieval=true`,
      };
    },
  };
  process.once('exit', killNow);
  await server.start();
  await server.query(`CREATE USER app@'127.0.0.1' IDENTIFIED BY ?`, [PASSWORD]);
  await server.query(
    "GRANT SELECT, INSERT, UPDATE, DELETE, CREATE, REFERENCES ON `store%`.* TO app@'127.0.0.1'",
  );
  return server;
}
