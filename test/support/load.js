import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { Database } from 'sqlite-collections';
import { CLI } from './command.js';
import { newFolder } from './files.js';
import { SHORT_LIVED } from './programs.js';

/**
 * Saves `contents` as `name`, or pipes it in if that is `-`, and loads it into a new file. Gives the
 * rows and the notes, or else the error, after which there must be no file. Calls can run side by side.
 */
export async function loaded(name, contents, flags = '') {
  const folder = newFolder();
  try {
    const [file, input] = [join(folder, 'test.db'), name === '-' ? name : join(folder, name)];
    if (name !== '-') fs.writeFileSync(input, contents);
    const args = [SHORT_LIVED, CLI, 'load', file, 't', input, ...flags.split(' ').filter(Boolean)];
    const [failure, stderr] = await new Promise((resolve) => {
      const child = execFile(process.execPath, args, (error, _, text) => resolve([error, text]));
      child.stdin.end(name === '-' ? contents : undefined);
    });
    if (failure) return fs.existsSync(file) ? { leftBehind: stderr } : { error: stderr };
    const db = new Database(file);
    const kind = /--kind (\w+)/.exec(flags)?.[1] ?? /is a new (\w+)/.exec(stderr)?.[1] ?? 'dict';
    const rows = [...db[kind]('t')];
    await db.close();
    return { rows, notes: stderr.replace(/"t" is a new.*\n/, '') };
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
