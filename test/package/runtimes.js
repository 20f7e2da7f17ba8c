import { fileURLToPath } from 'node:url';

export const inModules = (path) => fileURLToPath(new URL(`node_modules/${path}`, import.meta.url));

/** The command that runs a script in each runtime. */
export const RUNTIMES = {
  'this Node': [process.execPath],
  'Node 22': [inModules('node22/bin/node')],
  'Node 26': [inModules('node26/bin/node')],
  Bun: [inModules('.bin/bun')],
  Deno: [inModules('.bin/deno'), 'run', '--allow-all'],
};

// Neither may look for updates or send reports.
Object.assign(process.env, { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' });
