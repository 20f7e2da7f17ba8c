import { homedir } from 'node:os';
import { dirname } from 'node:path';
import { fs } from './fs.js';

/** No shell has expanded the `~` of a setting. Data that is in a folder of that name stays there. */
export function withHome(path: string): string {
  const isHome = /^~([/\\]|$)/.test(path) && !fs.existsSync(path);
  return isHome ? `${homedir()}/${path.slice(2)}` : path;
}

/** One by one, since Node's `recursive` reports a read-only file system as a missing folder. */
export function createFolders(folder: string, onMade?: (folder: string) => void): void {
  if (dirname(folder) === folder || fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    return;
  createFolders(dirname(folder), onMade);
  // Another process may be making it too.
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
  onMade?.(folder);
}
