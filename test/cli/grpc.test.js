import { execFile, spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ServerCredentials } from '@grpc/grpc-js';
import { connectStore } from 'sqlite-collections/store';
import { expect, test } from 'vitest';
import { CLI, cli } from '../support/command.js';
import { tempFolder } from '../support/files.js';
import { follow, ROOT, SHORT_LIVED } from '../support/programs.js';
import { started } from '../support/grpc-server.js';

const hasOpenssl = spawnSync('openssl', ['version']).status === 0;

test('serve takes its store from the environment, and serves it both ways', async () => {
  const folder = tempFolder();
  const env = {
    ...process.env,
    SQLITE_COLLECTIONS_STORE: folder,
    SQLITE_COLLECTIONS_TOKEN: 'right',
  };
  const args = [SHORT_LIVED, CLI, 'serve', '--port', '0', '--grpc-port', '0'];
  const server = follow(spawn(process.execPath, args, { env }));
  await expect
    .poll(server.lines)
    .toEqual([/^http:/, /^grpc:/].map((start) => expect.stringMatching(start)));
  const [http, grpc] = server.lines().map((url) => connectStore(url, { token: 'right' }));
  await grpc.sets.create('n');
  expect(await http.sets.namespaces()).toEqual(['n']);
  await expect(connectStore(server.lines()[1]).sets.namespaces()).rejects.toThrow(/token/);

  // It ends, whichever of its two ports is taken.
  const [port, grpcPort] = server.lines().map((url) => new URL(url).port);
  for (const ports of [
    [port, '0'],
    ['0', grpcPort],
  ]) {
    expect(cli(['serve', tempFolder(), '--port', ports[0], '--grpc-port', ports[1]])).toMatchObject(
      {
        status: 1,
        stdout: '',
        stderr: expect.stringContaining('Cannot listen'),
      },
    );
  }
  if (process.platform === 'win32') return;
  expect([await server.kill('SIGTERM'), server.errors()]).toEqual([[0, null], '']);
  expect(new Set(fs.readdirSync(folder).map((name) => name.slice(-3)))).toEqual(new Set(['.db']));
});

test('serve names a location that is missing or bad, without printing it', () => {
  const file = join(tempFolder(), 'secret');
  fs.writeFileSync(file, '');
  for (const [location, status] of [
    ['', 2],
    ['msql://me:secret@localhost/db', 2],
    ['me:secret@localhost/db', 2],
    [file, 1],
  ]) {
    const result = cli(['serve', '--port', '0'], { env: { SQLITE_COLLECTIONS_STORE: location } });
    expect(result).toMatchObject({
      status,
      stderr: expect.stringContaining('SQLITE_COLLECTIONS_STORE'),
    });
    expect(result.stderr).not.toContain('secret');
  }
  expect(cli(['serve', file, '--grpc-port', '1e3']).stderr).toContain('--grpc-port must be');
});

test.runIf(hasOpenssl)('with credentials, only a client that trusts them is served', async () => {
  const [key, certificate] = ['key', 'certificate'].map((name) => join(tempFolder(), name));
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost';
  spawnSync('openssl', [...request.split(' '), '-keyout', key, '-out', certificate]);
  const pair = { private_key: fs.readFileSync(key), cert_chain: fs.readFileSync(certificate) };
  const { server, store } = await started({
    host: 'localhost',
    credentials: ServerCredentials.createSsl(null, [pair]),
  });
  await expect(store.sets.namespaces()).rejects.toThrow(/certificate/);
  await expect(
    connectStore(server.url.replace('grpcs', 'grpc')).sets.namespaces(),
  ).rejects.toMatchObject({ code: 'IO' });
  // It also ends without closing its store.
  const program = `require('sqlite-collections/store').connectStore('${server.url}').sets.namespaces().then(console.log)`;
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', program], {
    cwd: ROOT,
    env: { ...process.env, GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: certificate, FORCE_COLOR: '0' },
  });
  expect(stdout).toBe("[ 'n' ]\n");
});
