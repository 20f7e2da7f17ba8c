import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHILD = fileURLToPath(new URL('child.js', import.meta.url));

/** Calls an export of the module at `url` in a process of its own. */
export function inChild(url, name, args = [], flags = []) {
  const argv = [...flags, CHILD, url, name, JSON.stringify(args)];
  return JSON.parse(execFileSync(process.execPath, argv, { stdio: ['ignore', 'pipe', 'inherit'] }));
}

export async function inFolder(use) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'collections-bench-'));
  try {
    return await use((name) => join(folder, name));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

export function milliseconds(action) {
  const started = performance.now();
  action();
  return performance.now() - started;
}

/** Microseconds for each of `count` calls. */
export function perCall(count, action) {
  const loop = () => {
    for (let i = 0; i < count; i++) action(i);
  };
  return (milliseconds(loop) * 1000) / count;
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Runs the contestants in turn, `rounds` times, and returns the median of each. */
export function interleaved(rounds, ...contestants) {
  const results = Array.from({ length: rounds }, () => contestants.map((run) => run()));
  return contestants.map((_, i) => median(results.map((round) => round[i])));
}

/** The same for contestants that each give an object of figures. */
export function interleavedFigures(rounds, ...contestants) {
  const results = Array.from({ length: rounds }, () => contestants.map((run) => run()));
  const medianOf = (i, name) => median(results.map((round) => round[i][name]));
  return results[0].map((figures, i) =>
    Object.fromEntries(Object.keys(figures).map((name) => [name, medianOf(i, name)])),
  );
}

/** Prints what each figure costs with ten times the data, which may be twice as much. */
export function growthVerdicts(small, large) {
  for (const name in small) {
    const detail = `${format(large[name])} µs against ${format(small[name])} µs`;
    verdict(`${name}, at ten times the data`, large[name] / small[name], { atMost: 2 }, detail);
  }
}

/** Not `maxRSS` on Linux, which a child process inherits from its parent. */
export function peakMegabytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS / 1024;
  return /VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1] / 1024;
}

/** About 80 bytes as JSON. */
export function record(id) {
  const score = (id * 7919) % 100_003;
  return { id, name: `user ${id}`, email: `user${id}@example.com`, score, ok: true };
}

export const format = (number) =>
  number >= 1000 ? Math.round(number).toLocaleString('en') : `${Number(number.toPrecision(3))}`;

/** Prints a figure against its target, which is `{ atMost }` or `{ atLeast }`. */
export function verdict(label, figure, { atMost = Infinity, atLeast = 0 }, detail = '') {
  const met = figure <= atMost && figure >= atLeast;
  const target = atLeast ? `≥ ${atLeast}` : `≤ ${atMost}`;
  console.log(`${met ? 'met ' : 'MISS'} ${label}: ${format(figure)} (${target}) ${detail}`);
  if (!met) process.exitCode = 1;
}
