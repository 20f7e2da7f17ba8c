import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Database } from 'sqlite-collections';
import { onTestFinished } from 'vitest';

export const newFolder = () =>
  fs.realpathSync.native(fs.mkdtempSync(join(tmpdir(), 'collections-test-')));

/** A folder that lasts for the current test. */
export function tempFolder() {
  const folder = newFolder();
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const tempFile = (name = 'test.db') => join(tempFolder(), name);

/** Writes a file, and returns its path. */
export function writeIn(folder, name, text) {
  const path = join(folder, name);
  fs.writeFileSync(path, text);
  return path;
}

/** A database that is closed after the current test. */
export function open(source = tempFile(), options = undefined) {
  const db = new Database(source, options);
  onTestFinished(() => db.close());
  return db;
}

export const hasShell = spawnSync('sqlite3', ['-version']).status === 0;
if (!hasShell && process.env.CI) throw new Error('The sqlite3 shell must be installed in CI.');

/** Runs SQL in the native sqlite3 shell. */
export function shell(file, sql) {
  return execFileSync('sqlite3', [file, sql], { encoding: 'utf8', stdio: 'pipe' }).trim();
}

/** What `action` throws. It fails the test by throwing nothing. */
export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error, but there was none.');
}

export const codeOf = (action) => thrownBy(action).code;
