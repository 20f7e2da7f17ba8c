import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './programs.js';

const readJson = (name) => JSON.parse(fs.readFileSync(join(ROOT, name), 'utf8'));

export const MANIFEST = readJson('package.json');

/** The entries of our lock file for what is installed with the package, by their paths. */
export const LOCKED = Object.fromEntries(
  Object.entries(readJson('package-lock.json').packages).filter(
    ([path, { dev, devOptional }]) => path && !dev && !devOptional,
  ),
);

export function command(cwd, file, ...args) {
  try {
    return execFileSync(file, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

export function emptyProject() {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'collections-app-')));
  fs.writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  return folder;
}

/** Packs the present build into a folder, and returns the path of the tarball. */
export function pack(folder) {
  // From a copy with no scripts, since packing in place would rebuild dist/ under other tests.
  const source = join(folder, 'source');
  const tops = new Set(MANIFEST.files.map((pattern) => pattern.split('/')[0]));
  for (const name of [...tops, 'README.md', 'LICENSE'])
    fs.cpSync(join(ROOT, name), join(source, name), { recursive: true });
  fs.writeFileSync(join(source, 'package.json'), JSON.stringify({ ...MANIFEST, scripts: {} }));
  const tarball = command(source, 'npm', 'pack', '--silent', '--pack-destination', folder);
  fs.rmSync(source, { recursive: true });
  return join(folder, tarball);
}

/** A new folder with the present build installed from its tarball. */
export function installPacked() {
  const folder = emptyProject();
  // With these versions chosen, npm needs nothing but the archives that `npm ci` left in its cache.
  const lock = { lockfileVersion: 3, packages: LOCKED };
  fs.writeFileSync(join(folder, 'package-lock.json'), JSON.stringify(lock));
  command(folder, 'npm', 'install', '--offline', '--no-audit', pack(folder));
  return folder;
}
