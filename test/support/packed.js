import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './programs.js';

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
  const manifest = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of ['dist', 'docs', 'README.md', 'LICENSE'])
    fs.cpSync(join(ROOT, name), join(source, name), { recursive: true });
  fs.writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = command(source, 'npm', 'pack', '--silent', '--pack-destination', folder);
  fs.rmSync(source, { recursive: true });
  return join(folder, tarball);
}

/** A new folder with the present build installed from its tarball. */
export function installPacked() {
  const folder = emptyProject();
  command(folder, 'npm', 'install', '--offline', pack(folder));
  return folder;
}
