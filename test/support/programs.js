import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BUILD = `${ROOT}dist/node/index.cjs`;

export const hasProc = process.platform === 'linux';
export const isWindows = process.platform === 'win32';

/** Most programs of a test are over in less time than V8 would spend, at their exit, on optimising the wasm.
 * With this, only those that work hard have it optimised. */
export const SHORT_LIVED = '--wasm-tiering-budget=100000000';

/** A script with the built library's exports, `fs` and `args` in scope. */
export function scriptOf(body, args = []) {
  return `const { collectionOf, Database, PDict, persistent, PList, PSet } = require(${JSON.stringify(BUILD)});
    const fs = require('node:fs');
    const args = ${JSON.stringify(args)};
    const say = (line) => fs.writeSync(1, line + '\\n');
    (async () => { ${body} })();`;
}

/** Runs a program to its end and returns what it printed. */
export function run(body, args = [], { flags = [], expectSignal = null, ...options } = {}) {
  const result = spawnSync(process.execPath, [SHORT_LIVED, ...flags, '-e', scriptOf(body, args)], {
    encoding: 'utf8',
    timeout: process.env.FULL ? 1_000_000 : 100_000,
    ...options,
  });
  // Windows has no signals, and gives a process that kills itself the status 1.
  const isKilled = isWindows ? result.status === 1 : result.signal === expectSignal;
  if (expectSignal ? !isKilled : result.status !== 0) {
    throw new Error(`The program ended with ${result.signal ?? result.status}:\n${result.stderr}`);
  }
  return result.stdout.trim();
}

/** Starts a program, which is killed after the current test at the latest. */
export function start(body, args = []) {
  return follow(spawn(process.execPath, [SHORT_LIVED, '-e', scriptOf(body, args)]));
}

export function follow(child) {
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (data) => (stdout += data));
  child.stderr.on('data', (data) => (stderr += data));
  const ended = once(child, 'close');
  const program = {
    child,
    lines: () => stdout.split('\n').slice(0, -1),
    errors: () => stderr,
    async printed(text) {
      while (!stdout.includes(text)) {
        const over = await Promise.race([once(child.stdout, 'data').then(() => false), ended]);
        if (over && !stdout.includes(text)) throw new Error(`No "${text}" came:\n${stderr}`);
      }
    },
    async kill(signal = 'SIGKILL') {
      child.kill(signal);
      return ended;
    },
    async finished() {
      const [status] = await ended;
      if (status !== 0) throw new Error(`The program ended with ${status}:\n${stderr}`);
      return stdout.trim();
    },
  };
  onTestFinished(() => program.kill());
  return program;
}
