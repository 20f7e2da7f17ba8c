// Runs test/platform/checks.cjs with a Node for Windows, under wine.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const [node] = process.argv.slice(2);
if (!node || !fs.existsSync(node)) {
  console.error('Give the path of a node.exe: npm run test:wine -- path/to/node.exe');
  process.exit(2);
}

const home = fs.mkdtempSync(join(tmpdir(), 'collections-wine-'));
const log = join(home, 'output.txt');
const env = {
  ...process.env,
  WINEPREFIX: join(home, 'prefix'),
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
};

/** The output goes to a file, since Node for Windows cannot write to a Unix pipe. */
function wine(...args) {
  const output = fs.openSync(log, 'w');
  const { status, error } = spawnSync('wine', args, {
    env,
    stdio: ['ignore', output, output],
    timeout: 600_000,
  });
  fs.closeSync(output);
  if (error) throw error;
  return status;
}

try {
  // Node refuses to start on the Windows 7 that wine poses as by default.
  wine('winecfg', '-v', 'win10');
  process.exitCode = wine(resolve(node), 'test/platform/checks.cjs') ?? 1;
  process.stdout.write(fs.readFileSync(log));
} finally {
  spawnSync('wineserver', ['-k'], { env });
  fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
