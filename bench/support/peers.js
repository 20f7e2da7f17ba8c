import { execSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

export const PEERS = fileURLToPath(new URL('../peers/', import.meta.url));

/** The peers are a package of their own, since two of them take minutes to compile. */
export function installPeers() {
  if (!fs.existsSync(`${PEERS}node_modules/make-fetch-happen`))
    execSync('npm ci', { cwd: PEERS, stdio: 'inherit' });
}
