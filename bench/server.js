// `sqlite-collections serve` against an empty hono handler on the same adapter.
import assert from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { fileURLToPath } from 'node:url';
import { format, inFolder, median, verdict } from './support/measure.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const [CONNECTIONS, SECONDS, ROUNDS, KEYS] = [16, 2, 5, 10_000];
const VALUE = 'x'.repeat(100);

const EMPTY = `import { Hono } from 'hono';
import { serve } from '@hono/node-server';
const app = new Hono().all('*', () => new Response(''));
serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' }, ({ port }) => console.log('http://127.0.0.1:' + port));`;

let writes = 0;

/** The method, the path and the body of the nth request. Every write has a new value. */
const WORK = {
  'storing an object': (n) => ['PUT', `/api/objects/n/key${n % KEYS}`, `${writes++}${VALUE}`],
  'reading an object': (n) => ['GET', `/api/objects/n/key${(n * 7919) % KEYS}`],
  'setting a weight': (n) => ['PUT', `/api/sets/n/s/entry${n % KEYS}/${writes++}`],
  'reading a weight': (n) => ['GET', `/api/sets/weight/n/s/entry${(n * 7919) % KEYS}`],
};

async function start(...args) {
  const child = spawn(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'inherit'] });
  const { port } = new URL(String(await once(child.stdout, 'data')));
  const agent = new Agent({ keepAlive: true });
  const send = (method, path, body) =>
    new Promise((resolve, reject) => {
      request({ host: '127.0.0.1', port, method, path, agent }, (response) =>
        response.resume().on('end', () => resolve(response.statusCode)),
      )
        .on('error', reject)
        .end(body);
    }).then((status) => assert.equal(status, 200));
  return { send, stop: () => (agent.destroy(), child.kill(), once(child, 'close')) };
}

/** Requests a second. */
async function rate({ send }, work, isDone) {
  const started = performance.now();
  let n = 0;
  const client = async () => {
    while (!isDone(n, performance.now() - started)) await send(...work(n++));
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  return (n * 1000) / (performance.now() - started);
}

export const main = () =>
  inFolder(async (path) => {
    const servers = [
      await start('dist/node/cli.cjs', 'serve', path('store'), '--port', '0'),
      await start('--input-type=module', '-e', EMPTY),
    ];
    try {
      for (const family of ['objects', 'sets']) await servers[0].send('PUT', `/api/${family}/n`);
      for (const [label, work] of Object.entries(WORK)) {
        const rates = servers.map(() => []);
        for (const server of servers) await rate(server, work, (n) => n >= KEYS);
        for (let round = 0; round < ROUNDS; round++) {
          for (const [i, server] of servers.entries())
            rates[i].push(await rate(server, work, (_, time) => time > SECONDS * 1000));
        }
        const [ours, empty] = rates.map(median);
        verdict(
          `${label}, times an empty handler`,
          ours / empty,
          { atLeast: 0.5 },
          `${format(ours)} against ${format(empty)} a second`,
        );
      }
    } finally {
      await Promise.all(servers.map((server) => server.stop()));
    }
  });
