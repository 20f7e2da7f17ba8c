// Node's `fs`, but patient on Windows. There a name is refused for a moment while a virus scanner
// has the file open, or while its deletion is pending.
import real from 'node:fs';
import { sleep } from './sleep.js';

const PASSING = ['EPERM', 'EBUSY', 'EACCES'];
/** A refusal that lasts this long is taken at its word. */
const PATIENCE_S = 2;

/** Each can be tried again with no harm. Reads and writes are given their position. */
const RETRIED = (
  'access fdatasync fstat ftruncate lstat mkdir open read readdir readFile readlink rename rm rmdir ' +
  'stat unlink utimes write'
).split(' ');

export const isWindows = process.platform === 'win32';

export function patiently<R>(operation: () => R): R {
  for (let deadline, tries = 1; ; tries++) {
    try {
      return operation();
    } catch (error) {
      deadline ??= process.uptime() + PATIENCE_S;
      const isPassing = isWindows && PASSING.includes((error as NodeJS.ErrnoException).code!);
      if (!isPassing || process.uptime() > deadline) throw error;
      sleep(Math.min(tries / 4, 10));
    }
  }
}

function patientFs(): typeof real {
  const methods = real as unknown as Record<string, (...args: unknown[]) => unknown>;
  const entries = RETRIED.map((name) => [
    `${name}Sync`,
    { value: (...args: unknown[]) => patiently(() => methods[`${name}Sync`](...args)) },
  ]);
  return Object.create(real, Object.fromEntries(entries) as PropertyDescriptorMap) as typeof real;
}

export const fs = isWindows ? patientFs() : real;

/** For a call whose refusal is its answer. */
export const impatientFs = real;
