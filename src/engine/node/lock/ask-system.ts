import { isWindows } from '../../../support/node/fs.js';

/** What one of the system's own programs prints, or `undefined` if it cannot be run. */
export function askSystem(program: string, ...args: string[]): string | undefined {
  if (isWindows) return undefined;
  try {
    // Loaded only now, since most programs never need it.
    const { spawnSync } =
      process.getBuiltinModule?.('node:child_process') ??
      // eslint-disable-next-line @typescript-eslint/no-require-imports
      (require('node:child_process') as typeof import('node:child_process'));
    const { stdout, status } = spawnSync(program, args, {
      encoding: 'utf8',
      env: { PATH: `/bin:/usr/bin:/usr/sbin:${process.env.PATH ?? ''}` },
      stdio: ['ignore', 'pipe', 'ignore'],
      timeout: 5000,
    });
    // Status 1 means that nothing was found.
    return status === 0 || status === 1 ? stdout.trim() : undefined;
  } catch {
    // Starting programs is not allowed here.
    return undefined;
  }
}
