import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { vi } from 'vitest';
import { load } from '../../src/cli/load.ts';
import { cli } from './command.js';
import { open, tempFile } from './files.js';

/** Runs `load` in this process, which costs a fraction of starting one. */
async function runLoad(args) {
  const { positionals, values } = parseArgs({
    args,
    allowPositionals: true,
    options: load.options,
  });
  let stderr = '';
  const spy = vi.spyOn(console, 'error').mockImplementation((line) => (stderr += `${line}\n`));
  try {
    await load.run(positionals, values);
    return { status: 0, stderr };
  } catch (error) {
    return { status: 1, stderr: error.message };
  } finally {
    spy.mockRestore();
  }
}

/**
 * Saves `contents` as `name`, or pipes it in if that is `-`, and loads it into a new file. Gives the
 * rows and the notes, or else the error, after which there must be no file.
 */
export async function loaded(name, contents, flags = '') {
  const [file, input] = [tempFile(), name === '-' ? name : tempFile(name)];
  if (name !== '-') fs.writeFileSync(input, contents);
  const args = [file, 't', input, ...flags.split(' ').filter(Boolean)];
  const { status, stderr } =
    name === '-' ? cli(['load', ...args], { input: contents }) : await runLoad(args);
  if (status !== 0) return fs.existsSync(file) ? { leftBehind: stderr } : { error: stderr };
  const kind = /--kind (\w+)/.exec(flags)?.[1] ?? /is a new (\w+)/.exec(stderr)?.[1] ?? 'dict';
  return { rows: [...open(file)[kind]('t')], notes: stderr.replace(/"t" is a new.*\n/, '') };
}
