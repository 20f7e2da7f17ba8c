// Against the libraries that people use instead. Writes the chart of docs/performance.md.
import fs from 'node:fs';
import { CONTESTANTS } from './peers/contestants.js';
import { chart } from './support/chart.js';
import { buildEngine } from './support/engine.js';
import {
  format,
  inChild,
  inFolder,
  interleaved,
  median,
  milliseconds,
  verdict,
} from './support/measure.js';
import { installPeers } from './support/peers.js';

const OURS = 'sqlite-collections';
const FLOOR = 'bare engine';
const WORK = new URL('peers/work.js', import.meta.url).href;
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const NAMES = process.env.PEERS?.split(',').concat(OURS, FLOOR) ?? Object.keys(CONTESTANTS);
const LABELS = {
  set: 'set, each committed',
  bulk: 'bulk load',
  get: 'random get',
  hot: 'get, 1,000 hot keys',
  iterate: 'iterate',
};
const TARGETS = {
  plain: [
    ['set', 'enmap', 1.5],
    ['set', 'better-sqlite3', 1],
    ['bulk', 'enmap', 2.5],
    ['bulk', 'better-sqlite3', 1],
    ['get', 'enmap', 3.5],
    ['get', 'better-sqlite3', 2],
    ['hot', 'lmdb', 1.5],
    ['iterate', 'enmap', 3],
    ['iterate', 'lmdb', 0.8],
  ],
  dates: [
    ['set', 'better-sqlite3', 1.1],
    ['bulk', 'better-sqlite3', 1],
    ['get', 'better-sqlite3', 1.5],
    ['iterate', 'better-sqlite3', 1.2],
  ],
  large: ['bulk', 'get', 'iterate'].map((work) => [work, 'better-sqlite3', 1]),
};

let folders = 0;

/** Prints a table in thousands a second, and returns a function from a name and a work to its median. */
function compare(path, kind, names) {
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of names) {
      const folder = path(`${folders++}`);
      results[name].push(inChild(WORK, 'measure', [name, folder, kind]));
      fs.rmSync(folder, { recursive: true });
    }
  }
  const all = (name, work) => results[name].map((round) => round[work]);
  const cell = (numbers) => {
    const spread = (Math.max(...numbers) - Math.min(...numbers)) / 2 / median(numbers);
    return format(median(numbers) / 1000) + (ROUNDS > 1 ? ` ±${Math.round(spread * 100)}%` : '');
  };
  console.log(
    `\n| ${kind} values | ${Object.values(LABELS).join(' | ')} | file, MB | a set survives |`,
  );
  console.log(`|${' --- |'.repeat(8)}`);
  for (const name of names) {
    const cells = Object.keys(LABELS).map((work) => cell(all(name, work)));
    const megabytes = name === 'Map' ? '' : format(results[name][0].bytes / 1e6);
    console.log(`| ${[name, ...cells, megabytes, CONTESTANTS[name].durability].join(' | ')} |`);
  }
  console.log();
  const figure = (name, work) => median(all(name, work));
  for (const [work, peer, atLeast] of TARGETS[kind].filter(([, peer]) => names.includes(peer))) {
    const [ours, floor] = [OURS, FLOOR].map((name) => figure(name, work) / figure(peer, work));
    verdict(`${LABELS[work]}, times ${peer}`, ours, { atLeast }, `${FLOOR} ${format(floor)}`);
  }
  return figure;
}

export const main = () =>
  inFolder(async (path) => {
    installPeers();
    await buildEngine();
    const figure = compare(path, 'plain', NAMES);
    if (NAMES.includes('better-sqlite3')) {
      const size = figure(OURS, 'bytes') / figure('better-sqlite3', 'bytes');
      verdict('file size, times better-sqlite3', size, { atMost: 1.3 });
    }

    const whole = (name) => () =>
      milliseconds(() => inChild(WORK, 'storeOneKey', [name, path(`${folders++}`)]));
    const [ours, enmap] = interleaved(5 * ROUNDS, whole(OURS), whole('enmap'));
    const detail = `${format(ours)} ms against ${format(enmap)} ms`;
    verdict('a process that stores one key, times enmap', ours / enmap, { atMost: 1 }, detail);

    for (const kind of ['dates', 'large']) compare(path, kind, [OURS, FLOOR, 'better-sqlite3']);
    if (process.env.PEERS) return;
    const stored = NAMES.filter((name) => name !== 'Map' && name !== FLOOR);
    const panels = Object.entries(LABELS).map(([work, title]) => ({
      title,
      bars: stored.map((name) => ({ name, value: figure(name, work), marked: name === OURS })),
    }));
    fs.writeFileSync(new URL('../docs/performance.svg', import.meta.url), chart(panels));
  });
