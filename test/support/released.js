// The first release, built from the repository's history, to run beside today's code.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './programs.js';

const COMMIT = 'b217cc0';

/** A shallow clone or an archive has no history. */
export const hasReleased = spawnSync('git', ['cat-file', '-e', COMMIT], { cwd: ROOT }).status === 0;

/** The path of a file in that release's dist/. It is built once, under node_modules/, where it finds its tools. */
export function released(file) {
  const home = join(ROOT, 'node_modules', '.cache', `sqlite-collections-${COMMIT}`);
  if (!fs.existsSync(home)) {
    const draft = `${home}-${process.pid}`;
    fs.mkdirSync(draft, { recursive: true });
    const input = execFileSync('git', ['archive', COMMIT], { cwd: ROOT, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['-x'], { cwd: draft, input });
    fs.symlinkSync(join(ROOT, 'node_modules'), join(draft, 'node_modules'), 'junction');
    execFileSync(process.execPath, ['scripts/build.js'], { cwd: draft });
    fs.rmSync(join(draft, 'node_modules'));
    if (!fs.existsSync(home)) fs.renameSync(draft, home);
  }
  return join(home, 'dist', file);
}
