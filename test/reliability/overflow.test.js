import { expect, test } from 'vitest';
import { tempFile } from '../support/files.js';
import { run } from '../support/programs.js';

const PLACES = {
  'a file': `new Database(args[0], { synchronous: 'off' })`,
  memory: `new Database(':memory:')`,
  'a borrowed connection': `new Database(new (await require('sql.js')()).Database())`,
};

// Each write runs at every depth from the end of the stack back to where it fits, the first time
// with none of our code compiled yet. The built-ins get the writes that returned.
const PROGRAM = `
  const assert = require('node:assert');
  const [dict, list, set] = [db.dict('d'), db.list('l'), db.set('s')];
  const tracked = persistent(new Map([['o', { n: 0 }]]), db, 't');
  const derived = list.copy();
  const model = { dict: new Map(), list: [], set: new Set(), n: 0, derived: [] };
  let n = 0;
  const writes = [
    [() => dict.set(n % 50, { n }), () => model.dict.set(n % 50, { n })],
    [() => list.push(n, 'x'.repeat(300)), () => model.list.push(n, 'x'.repeat(300))],
    [() => list.shift(), () => model.list.shift()],
    [() => list.splice(1, 1, n, n), () => model.list.splice(1, 1, n, n)],
    [() => set.update([n, -n]), () => model.set.add(n).add(-n)],
    [() => dict.modify('m', (m) => m + 1, 0), () => model.dict.set('m', (model.dict.get('m') ?? 0) + 1)],
    [
      () => db.transaction(() => (set.add('t' + n), db.transaction(() => tracked.get('o').n++))),
      () => (model.set.add('t' + n), model.n++),
    ],
    [() => derived.push(n), () => model.derived.push(n)],
    [() => dict.getOrInsertComputed('c' + n, () => list.length), () => model.dict.set('c' + n, model.list.length)],
  ];
  let overflows = 0;
  for (const [write, copy] of writes) {
    let fitted = 0;
    const unexpected = [];
    const dive = () => {
      try { dive(); } catch {}
      if (fitted === 20) return;
      n++;
      try { write(); } catch (error) { overflows++; if (!(error instanceof RangeError)) unexpected[0] = error; return; }
      fitted++;
      copy();
    };
    dive();
    if (unexpected.length > 0) throw unexpected[0];
  }
  for (let i = 0; i < 100; i++) list.push(i), model.list.push(i);
  assert.deepStrictEqual([...derived], model.derived);
  const contents = (db) => JSON.stringify([db.dict('d'), db.list('l'), db.set('s'), db.dict('t').get('o').n]);
  const wanted = JSON.stringify([[...model.dict], model.list, [...model.set], model.n]);
  assert.strictEqual(contents(db), wanted);
  // A second reader sees only what was committed.
  const copy = db.location === args[0] ? args[0] + '.copy' : db.export();
  if (db.location === args[0]) for (const part of ['', '-wal']) fs.copyFileSync(args[0] + part, copy + part);
  assert.strictEqual(contents(new Database(copy)), wanted);
  say(overflows > 1000);`;

test.each(Object.keys(PLACES))(
  'a stack overflow at any depth of a write to %s changes nothing, and later writes are stored',
  (place) => expect(run(`const db = ${PLACES[place]}; ${PROGRAM}`, [tempFile()])).toBe('true'),
);

test('a stack overflow in opening or closing leaves the file usable', () => {
  const program = `let [db, done] = [undefined, 0];
    const dive = () => {
      try { dive(); } catch {}
      if (done < 3) try { (db ??= new Database(args[0])).list('l'); db[Symbol.dispose ?? Symbol.for('Symbol.dispose')](); db = undefined; done++; } catch {}
    };
    dive();
    db = new Database(args[0]);
    say(db.list('l').push(1));
    await db.close();
    say(fs.readdirSync(require('node:path').dirname(args[0])));`;
  expect(run(program, [tempFile()])).toBe('1\ntest.db');
});

test.each([
  ['itself', `a.subscribe(() => a.push(1))`],
  [
    'itself twice',
    `a.subscribe(() => { for (const i of [1, 2]) try { a.push(i); } catch (error) { if (i === 2) throw error; } })`,
  ],
  ['another, in another database', `a.subscribe(() => b.push(1)); b.subscribe(() => a.push(1))`],
])('a listener that keeps triggering %s is stopped with one clear error', (_, subscribe) => {
  const program = `process.on('uncaughtException', (error) => say(error.message.split(',')[0]));
    const [db, b] = [new Database(args[0]), new PList()];
    const a = db.list('a');
    ${subscribe};
    a.push(0);
    const other = db.list('other');
    other.subscribe(() => say('heard'));
    other.push(1);`;
  expect(run(program, [tempFile()])).toBe('heard\nA listener keeps triggering itself');
});
