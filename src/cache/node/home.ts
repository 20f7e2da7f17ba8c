import fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A leading `~` is the home folder, unless the path exists as it is spelt: earlier releases made such. */
export function withHome(path: string): string {
  return /^~([/\\]|$)/.test(path) && !fs.existsSync(path) ? join(homedir(), path.slice(2)) : path;
}
