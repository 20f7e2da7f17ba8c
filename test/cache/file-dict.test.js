import assert from 'node:assert';
import fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { CodecError, KeyError } from 'sqlite-collections';
import { cachePath, FileDict, signed, tempPath } from 'sqlite-collections/cache';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { reactive } from 'vue';
import { codeOf, tempFile, tempFolder } from '../support/files.js';
import { ROOT, run, start } from '../support/programs.js';
import { range, seeded } from '../support/random.js';

const KEYS = [
  '',
  '.',
  '..',
  '../up',
  '/etc/x',
  'a\\b',
  'a',
  'A',
  'a.',
  'con',
  'NUL.txt',
  '-rf',
  'é',
  'e\u0301',
  '\0',
  '\ud800',
  '\ud801',
  '😀',
  '%41',
  '%u0041',
  'a~b',
  'x'.repeat(999),
  `${'x'.repeat(999)}y`,
  '語'.repeat(99),
];

test('no key leaves the folder, or collides on a disk that ignores case and accents', () => {
  const directory = join(tempFolder(), 'inner');
  const dict = new FileDict(
    KEYS.map((key, i) => [key, i]),
    { directory },
  );
  expect([...new FileDict({ directory })]).toEqual(
    KEYS.map((key, i) => [key, i]).sort(([a], [b]) => (a < b ? -1 : 1)),
  );
  expect(new Set(dict.paths().map(dirname))).toEqual(new Set([directory]));
  const names = dict.paths().map((path) => basename(path).toLowerCase());
  expect([
    new Set(names).size,
    names.filter((name) => !/^(?!nul\.|[.-])[\w%~.-]{1,230}$/.test(name)),
  ]).toEqual([KEYS.length, []]);
  dict.clear();
  expect([fs.readdirSync(directory), fs.readdirSync(dirname(directory))]).toEqual([[], ['inner']]);
});

test('it agrees with a Map over random steps', () => {
  const [random, dict, model] = [seeded(5), new FileDict({ directory: tempFolder() }), new Map()];
  for (const step of range(150)) {
    const key = KEYS[random(KEYS.length)];
    const old = model.get(key);
    [
      () => [dict.set(key, step), model.set(key, step)],
      () => expect(dict.delete(key)).toBe(model.delete(key)),
      () => expect([dict.pop(key, 'none'), model.delete(key)][0]).toBe(old ?? 'none'),
      () => expect(dict.setDefault(key, step)).toBe(model.set(key, old ?? step).get(key)),
      () =>
        expect(dict.modify(key, (n = 0) => n + 1)).toBe(model.set(key, (old ?? 0) + 1).get(key)),
      () =>
        expect([dict.has(key), dict.getMany([key, 5])]).toEqual([model.has(key), [old, undefined]]),
    ][random(6)]();
    expect(dict.size).toBe(model.size);
  }
  expect([
    dict.equals(model),
    dict.equals(new Map(model).set([...model.keys()][0], 'other')),
  ]).toEqual([true, false]);
  expect(dict.deleteValues([1])).toBe([...model.values()].filter((value) => value === 1).length);
  expect(() => dict.pop('missing')).toThrow(KeyError);
  expect(() => assert.deepStrictEqual(dict, new FileDict({ directory: tempFolder() }))).toThrow();
});

test('values come back equal, and JSON can be read and edited', () => {
  const dict = new FileDict({ directory: tempFolder() });
  for (const value of [
    undefined,
    Uint8Array.of(1),
    Buffer.from('b'),
    { 1: new Date(5) },
    5n,
    { $meta: 1 },
  ]) {
    expect(dict.set('k', value).get('k', 'missing')).toStrictEqual(value);
  }
  const [path] = dict.set('k', { name: 'Ann' }).paths();
  expect([basename(path).replace(/~\w+/, '~'), fs.readFileSync(path, 'utf8')]).toEqual([
    'k~.json',
    '{\n  "name": "Ann"\n}\n',
  ]);
  fs.writeFileSync(path, '\uFEFF{\r\n  "name": "Bo"\r\n}\r\n');
  expect(dict.get('k')).toEqual({ name: 'Bo' });
  for (const spoilt of ['{', Buffer.from('"é"', 'latin1')]) {
    fs.writeFileSync(path, spoilt);
    expect(() => dict.get('k')).toThrow(path);
  }
});

test('a serializer decides what is in the file, and gets back the type that it gave', () => {
  const same = (data) => data;
  const dict = new FileDict({
    directory: tempFolder(),
    extension: 'bin',
    serializer: same,
    deserializer: same,
  });
  for (const value of ['<p>é</p>', Buffer.of(0x89, 0x50)]) {
    expect([dict.set('k', value).get('k'), fs.readFileSync(dict.paths()[0])]).toEqual([
      value,
      Buffer.from(value),
    ]);
  }
  for (const value of [Buffer.from('text'), Buffer.of(), Buffer.of(0xf5, 0x53, 0x43, 1), ''])
    expect(dict.set('k', value).get('k')).toEqual(value);
  expect(dict.extension).toBe('.bin');
});

test('it leaves other files alone, and a refused update changes none', () => {
  const directory = tempFolder();
  const foreign = ['a.json', 'a~0123456789abcdef.json', 'notes.txt'];
  for (const name of foreign) fs.writeFileSync(join(directory, name), '1');
  const [dict, other] = [
    new FileDict({ directory }),
    new FileDict({ directory, extension: '.v2.json' }),
  ];
  other.set('a', 'other');
  expect(() => dict.set('a', 1).update({ a: 2, b: () => {} })).toThrow(CodecError);
  expect(() => dict.set(5, 1)).toThrow(/string keys/);
  expect([...dict]).toEqual([['a', 1]]);
  dict.clear();
  expect([other.pop('a'), fs.readdirSync(directory).sort()]).toEqual(['other', foreign]);
});

test('a reader never sees half of a write, nor does a killed writer leave one', async () => {
  const directory = tempFolder();
  const writer = start(
    `const dict = new (require(args[1]).FileDict)({ directory: args[0] });
    for (let i = 0; ; i++) { dict.set('k', String(i % 10).repeat(300000)); say('written'); }`,
    [directory, `${ROOT}dist/node/cache.cjs`],
  );
  await writer.printed('written');
  const dict = new FileDict({ directory });
  for (const _ of range(100)) expect(dict.get('k')).toHaveLength(300_000);
  await writer.kill();
  expect([...dict.values()].map((text) => text.length)).toEqual([300_000]);
});

describe.skipIf(process.platform === 'win32')('a file that is stored again', () => {
  const accessOf = (path) => {
    const { mode, uid, gid } = fs.statSync(path);
    return [mode & 0o777, uid, gid];
  };

  test.skipIf(process.platform === 'win32').each([0o600, 0o664, 0o400])(
    'keeps its owner and the mode %i, and its key is as private',
    (mode) => {
      const [dict, key] = [new FileDict({ directory: tempFolder() }), 'k'.repeat(200)];
      const [path] = dict.set(key, 1).paths();
      fs.chmodSync(path, mode);
      if (process.getuid() === 0) fs.chownSync(path, 4321, 8765);
      const before = accessOf(path);
      const drafts = [];
      dict.update(
        (function* () {
          yield [key, 2];
          for (const name of fs.readdirSync(dict.directory))
            if (name.startsWith('.')) drafts.push(accessOf(join(dict.directory, name))[0] & ~mode);
        })(),
      );
      expect([dict.get(key), accessOf(path), accessOf(`${path}.key`)[0] & ~mode, drafts]).toEqual([
        2,
        before,
        0,
        [0, 0],
      ]);
    },
  );

  test.skipIf(process.platform === 'win32')(
    'stays a link, also one that leads to no file yet',
    () => {
      const [dict, elsewhere] = [new FileDict({ directory: tempFolder() }), tempFile('real.json')];
      const [path] = dict.set('k', 0).paths();
      fs.rmSync(path);
      fs.symlinkSync(relative(dict.directory, elsewhere), path);
      for (const value of [1, 2]) {
        dict.set('k', value);
        expect([fs.lstatSync(path).isSymbolicLink(), fs.readFileSync(elsewhere, 'utf8')]).toEqual([
          true,
          `${value}\n`,
        ]);
      }
    },
  );
});

test('~ is the home folder, unless the path already exists as it is spelt', () => {
  const [home, cwd] = [tempFolder(), tempFolder()];
  fs.mkdirSync(join(cwd, '~/old'), { recursive: true });
  const program = `for (const directory of ['~/new', '~/old']) say(new (require(args[0]).FileDict)({ directory }).directory);`;
  const env = { ...process.env, HOME: home, USERPROFILE: home };
  expect(run(program, [`${ROOT}dist/node/cache.cjs`], { cwd, env }).split('\n')).toEqual([
    join(home, 'new'),
    join(cwd, '~/old'),
  ]);
});

test("it works in Vue's state, and stores no promise", () => {
  const directory = tempFolder();
  const { dict } = reactive({
    dict: new FileDict({ directory, serializer: JSON.stringify, deserializer: JSON.parse }),
  });
  expect(() => dict.getOrInsertComputed('k', async () => 1)).toThrow(/promise/);
  expect([dict.get('k', 'fallback'), dict.modify('k', () => 1)]).toEqual(['fallback', 1]);
});

test('bad options and a bad folder are named', () => {
  expect(() => new FileDict('pages')).toThrow('{ directory: "pages" }');
  expect(() => new FileDict({})).toThrow(/directory/);
  expect(() => new FileDict({ directory: tempFolder(), extension: '/../x' })).toThrow(/extension/);
  const file = tempFile();
  fs.writeFileSync(file, '');
  expect(codeOf(() => new FileDict({ directory: file }))).toBe('IO');
});

test('its files can be signed', () => {
  const dict = new FileDict({ directory: tempFolder(), ...signed({ secretKey: 's' }) }).set('k', {
    admin: false,
  });
  expect(dict.get('k')).toEqual({ admin: false });
  fs.writeFileSync(
    dict.paths()[0],
    fs.readFileSync(dict.paths()[0], 'utf8').replace('false', 'true'),
  );
  expect(() => dict.get('k')).toThrow(/signature/);
});

test.runIf(process.platform === 'linux')('cachePath and tempPath give the usual places', () => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('XDG_CACHE_HOME', '');
  expect(cachePath('app/http.db')).toBe(join(homedir(), '.cache/app/http.db'));
  vi.stubEnv('XDG_CACHE_HOME', '/var/mine');
  expect(cachePath('http.db')).toBe('/var/mine/http.db');
  expect([tempPath('http.db').startsWith(tmpdir()), basename(tempPath('http.db'))]).toEqual([
    true,
    'http.db',
  ]);
  for (const name of ['', '../x', '/x', undefined])
    expect(() => cachePath(name)).toThrow(/relative name/);
});

test('popItem takes the last key, and leaves a file that it cannot read', () => {
  const dict = new FileDict({ directory: tempFolder() });
  dict.set('b', 2).set('c', undefined).set('a', 1);
  expect([dict.popItem(), dict.popItem(), [...dict]]).toEqual([
    ['c', undefined],
    ['b', 2],
    [['a', 1]],
  ]);
  fs.writeFileSync(dict.paths()[0], '{');
  expect(() => dict.popItem()).toThrow(CodecError);
  expect(dict.delete('a')).toBe(true);
  expect(() => dict.popItem()).toThrow(KeyError);
});
