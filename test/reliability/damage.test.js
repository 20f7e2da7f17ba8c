import fs from 'node:fs';
import { CodecError, Database, PList, PSet, StorageError } from 'sqlite-collections';
import { expect, test } from 'vitest';
import { hasShell, open, shell, tempFile } from '../support/files.js';
import { range, seeded } from '../support/random.js';

const ROUNDS = process.env.FULL ? 5000 : 150;

function soundBytes() {
  const db = open(':memory:');
  db.list('l', { defaults: range(700).map((i) => ({ i, at: new Date(i) })) });
  db.set('s', { defaults: range(300).map((i) => [i]) });
  db.dict('d', { defaults: range(40).map((i) => [`k${i}`, 'x'.repeat(i * 150)]) });
  return db.export();
}

/** Uses everything. Returns what was thrown, all of which must be coded errors. */
function exercise(file) {
  const errors = [];
  const attempt = (action) => {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof StorageError || error instanceof CodecError)) throw error;
      errors.push(error);
    }
  };
  const db = attempt(() => new Database(file, { synchronous: 'off' }));
  if (!db) return errors;
  const uses = {
    list: (list) => [list[350], [...list], list.insert(200, 1), list.shift(), list.reverse()],
    set: (set) => [[...set], set.add(1), set.has([5]), set.pop(), set.union([2]).size],
    dict: (dict) => [
      [...dict],
      dict.get('k7'),
      dict.delete('k9'),
      dict.slice(3, 50),
      dict.set(1, 1),
    ],
  };
  for (const [kind, use] of Object.entries(uses)) {
    attempt(() => {
      const collection = db[kind](kind[0]);
      expect(collection.size ?? collection.length, `the size of the ${kind}`).toBeGreaterThan(0);
      use(collection);
    });
  }
  attempt(() => db.collections());
  attempt(() => db[Symbol.dispose]());
  return errors;
}

test('flipped bits, zeroed ranges and cuts give coded errors, and never an empty store', () => {
  const [sound, random, file] = [soundBytes(), seeded(1), tempFile()];
  let noticed = 0;
  for (const _ of range(ROUNDS)) {
    let bytes = sound.slice();
    // The schema, the catalogue and the headers of pages matter most.
    const place = () =>
      [random(bytes.length), random(16_384), random(bytes.length >> 12) * 4096 + random(40)][
        random(3)
      ];
    const kind = random(5);
    if (kind === 0) bytes = bytes.subarray(0, 1 + random(bytes.length - 1));
    else if (kind === 1) bytes.fill(0, ...[place()].flatMap((at) => [at, at + random(5000)]));
    else for (const _ of range(1 + random(30))) bytes[place()] ^= 1 << random(8);
    for (const part of ['-wal', '-shm']) fs.rmSync(file + part, { force: true, recursive: true });
    fs.writeFileSync(file, bytes);
    if (exercise(file).length > 0) noticed++;
  }
  expect(noticed).toBeGreaterThan(ROUNDS / 2);
});

test
  .runIf(hasShell)
  .each([
    `update _sqlite_collections set kind = 'heap'`,
    `update _sqlite_collections set kind = 'dict' where kind = 'list'`,
    `update _sqlite_collections set name = name || '2'`,
    `update _sqlite_collections set format = 'one'`,
    `update _sqlite_collections set codec = 'other'`,
    `update _sqlite_collections set owner = 'someone'`,
    `update _sqlite_collections set removed = -1`,
    `update _sqlite_collections set removed = 1e9`,
    `update _sqlite_collections set last_id = 0 where kind = 'list'`,
    `update _sqlite_collections set last_id = 1e15`,
    `update _sqlite_collections set id = id + 1`,
    `delete from _sqlite_collections`,
    `alter table _sqlite_collections drop column stamp`,
    `drop table _sqlite_collections_blocks`,
    `update _sqlite_collections_blocks set count = count + 1`,
    `delete from l where id = 300`,
    `drop table d`,
  ])('after "%s" there is a coded error, and no row is lost', (edit) => {
  const file = tempFile();
  fs.writeFileSync(file, soundBytes());
  shell(file, edit);
  expect(exercise(file)).not.toEqual([]);
  expect(shell(file, 'select count(*) >= 699 from l; select count(*) from s')).toBe('1\n300');
});

test('whatever is in a cell, decoding gives a value or a CodecError, and touches no prototype', () => {
  const cyclic = { e: new TypeError('x'), bytes: Buffer.from('x'), sparse: Array(3) };
  const samples = [
    { a: [1n, new Date(1), /x/], $b: new Map([[new Set([NaN]), undefined]]) },
    cyclic,
  ];
  const keys = new PSet([...samples, new URL('http://a.test')]).pickle();
  cyclic.self = cyclic;
  const values = new PList([...samples, 1n, new Float32Array(2)]).pickle();
  const WORDS = [
    '"__proto__"',
    '"constructor"',
    '"$type"',
    '"ref"',
    '"class"',
    '4294967295',
    '[',
    '{}',
    'null',
    '"$id"',
  ];
  const random = seeded(1);
  const mutate = (cell) => {
    if (typeof cell !== 'string')
      return cell.subarray(0, random(cell.length + 1)).map((b) => (random(6) ? b : random(256)));
    const tokens = cell.match(/"[^"]*"|\w+|./g);
    for (const _ of range(1 + random(2))) {
      tokens[random(tokens.length)] = random(2)
        ? WORDS[random(WORDS.length)]
        : tokens[random(tokens.length)];
    }
    return tokens.join('');
  };

  const prototypes = () =>
    [Object, Array, Error, Map].map((type) => Object.getOwnPropertyNames(type.prototype));
  const before = prototypes();
  const outcomes = new Set();
  for (const [Class, pickled] of [
    [PSet, keys],
    [PList, values],
  ]) {
    const rows = range(ROUNDS * 20).map((i) => [mutate(pickled.rows[i % pickled.rows.length][0])]);
    const iterator = Class.unpickle({ ...pickled, rows }).values();
    for (let done = false; !done;) {
      try {
        ({ done } = iterator.next());
        outcomes.add('a value');
      } catch (error) {
        outcomes.add(error.name);
      }
    }
  }
  expect([[...outcomes].sort(), prototypes()]).toEqual([['CodecError', 'a value'], before]);
});
