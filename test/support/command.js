import { spawn, spawnSync } from 'node:child_process';
import { follow, ROOT, SHORT_LIVED } from './programs.js';

export const CLI = `${ROOT}dist/node/cli.cjs`;

/** Runs the `sqlite-collections` command to its end. */
export function cli(args, { input, env } = {}) {
  const options = { input, encoding: 'utf8', timeout: 60_000, env: { ...process.env, ...env } };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [SHORT_LIVED, CLI, ...args],
    options,
  );
  return { status, stdout, stderr };
}

/** Starts `serve` on a free port, until the end of the current test. */
export async function served(folder, env) {
  const server = follow(
    spawn(process.execPath, [SHORT_LIVED, CLI, 'serve', folder, '--port', '0'], {
      env: { ...process.env, ...env },
    }),
  );
  await server.printed('\n');
  return Object.assign(server, { url: server.lines()[0] });
}
