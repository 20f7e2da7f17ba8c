// Whole programs, each on the built-ins, on persistent() and on lowdb. All three must give one result.
import assert from 'node:assert';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { format, inChild, inFolder, interleaved, milliseconds } from './support/measure.js';
import { installPeers, PEERS } from './support/peers.js';

function* numbers(count, below) {
  for (let state = 1; count-- > 0;) yield (state = (state * 48_271) % 2_147_483_647) % below;
}

/** `keep` makes a value last. `done` follows each step that a crash must not undo. */
const PROGRAMS = {
  'word count: 2,000 lines of 10 words'({ keep, done }) {
    const counts = keep('counts', {});
    let seen = 0;
    for (const number of numbers(20_000, 5000)) {
      const word = `word${(number * number) % 4999}`;
      counts[word] = (counts[word] ?? 0) + 1;
      if (++seen % 10 === 0) done();
    }
    return Math.max(...Object.values(counts));
  },

  'crawl frontier: 3,000 pages'({ keep, done }) {
    const [queue, seen] = [keep('queue', ['/0']), keep('seen', {})];
    const links = numbers(Infinity, 20_000);
    for (let page = 0; page < 3000; page++) {
      queue.shift();
      for (let i = 0; i < 4; i++) {
        const url = `/${links.next().value}`;
        if (url in seen) continue;
        seen[url] = true;
        queue.push(url);
      }
      done();
    }
    return queue.length;
  },

  'memoized recursion: Collatz up to 2,000'({ keep, done }) {
    const known = keep('known', { n1: 0 });
    const steps = (n) => {
      if (known[`n${n}`] === undefined) {
        known[`n${n}`] = 1 + steps(n % 2 ? 3 * n + 1 : n / 2);
        done();
      }
      return known[`n${n}`];
    };
    return Math.max(...Array.from({ length: 2000 }, (_, i) => steps(i + 1)));
  },

  async 'to-do app: 2,000 edits of 2,000 items'({ keep, done }) {
    const item = (_, id) => ({ id, title: `Thing ${id}`, isDone: false });
    const todos = keep('todos', Array.from({ length: 2000 }, item));
    for (const index of numbers(2000, 2000)) {
      todos[index].isDone = !todos[index].isDone;
      done();
      await new Promise(setImmediate);
    }
    return todos.filter(({ isDone }) => isDone).length;
  },
};

const STORES = {
  'built-ins': async () => ({ keep: (_, value) => value, done() {} }),
  async 'sqlite-collections'(file) {
    const { persistent } = await import('sqlite-collections');
    return { keep: (name, value) => persistent(value, file, name), done() {} };
  },
  async lowdb(file) {
    const source = pathToFileURL(createRequire(PEERS).resolve('lowdb/node'));
    const db = (await import(source)).JSONFileSyncPreset(file, {});
    return { keep: (name, value) => (db.data[name] ??= value), done: () => db.write() };
  },
};

export const run = async (program, store, file) => PROGRAMS[program](await STORES[store](file));

export const main = () =>
  inFolder((path) => {
    installPeers();
    // lowdb keeps nothing when this is set.
    delete process.env.NODE_ENV;
    let files = 0;
    console.log(`| Program, in ms | ${Object.keys(STORES).join(' | ')} |\n|${' --- |'.repeat(4)}`);
    for (const program of Object.keys(PROGRAMS)) {
      const results = new Set();
      const timed = (store) => () =>
        milliseconds(() =>
          results.add(inChild(import.meta.url, 'run', [program, store, path(`${files++}`)])),
        );
      const times = interleaved(Number(process.env.ROUNDS ?? 3), ...Object.keys(STORES).map(timed));
      assert.equal(results.size, 1);
      console.log(`| ${[program, ...times.map(format)].join(' | ')} |`);
    }
  });
