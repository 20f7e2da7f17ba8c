import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'better-serialize';
import { PCache } from 'sqlite-collections/cache';
import { describe, expect, test } from 'vitest';
import { cli } from '../support/command.js';
import { hasShell, open, shell, tempFile, thrownBy } from '../support/files.js';

function made(sql) {
  const source = tempFile('source.sqlite');
  shell(source, sql);
  return source;
}

function load(source, ...flags) {
  const file = tempFile();
  const { status, stderr } = cli(['load', file, 't', source, ...flags]);
  expect(fs.existsSync(file), stderr).toBe(status === 0);
  return status === 0 ? open(file) : stderr;
}

const ENMAP = `create table users (key text primary key, value text);
  create table 'internal::autonum' (enmap text primary key, lastnum integer);`;

describe.runIf(hasShell)('a table of another program', () => {
  test('gives records, with long integers and bytes', () => {
    const source = made(`create table "a""b" (id integer primary key, "$meta", x) without rowid;
      insert into "a""b" values (9007199254740993, '007', x'01'), (1, null, 1.5); create table other (a)`);
    expect(load(source)).toMatch(/Choose from "a\\"b", "other" with --at/);
    expect([...load(source, '--at', 'a"b', '--key', 'id').dict('t')]).toEqual([
      [1, { id: 1, $meta: null, x: 1.5 }],
      [9007199254740993n, { id: 9007199254740993n, $meta: '007', x: Uint8Array.of(1) }],
    ]);
  });

  test('that needs an extension says which', () => {
    const source = made(`create virtual table notes using fts5 (text)`);
    expect(load(source, '--at', 'notes')).toMatch(/"notes" needs the SQLite module fts5/);
  });

  test("is read with enmap's values and its WAL, and no file of it changes", () => {
    const value = { at: new Date(5), map: new Map([[1, 2n]]), $meta: { v: 1 } };
    const source = tempFile('enmap.sqlite');
    execFileSync('sqlite3', [
      source,
      '.dbconfig no_ckpt_on_close on',
      `pragma journal_mode = wal; ${ENMAP}
      insert into users values ('007', '${stringify(value)}')`,
    ]);
    const folder = dirname(source);
    const files = () =>
      fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), 'hex')]);
    const before = files();
    expect(fs.statSync(`${source}-wal`).size).toBeGreaterThan(0);
    expect([...load(source).dict('t')]).toEqual([['007', value]]);
    expect(cli(['load', source, 't', source]).stderr).toContain('never changed');
    expect(files()).toEqual(before);
  });

  test('of an older enmap has its JavaScript read, but never run', () => {
    const source = made(`${ENMAP} insert into users values
      ('a', '{"d":new Date("1970-01-01T00:00:00.005Z"),"s":new Set([-Infinity]),"t":"undefined)"}')`);
    expect(load(source).dict('t').get('a')).toEqual({
      d: new Date(5),
      s: new Set([-Infinity]),
      t: 'undefined)',
    });
    shell(source, `insert into users values ('b', 'function () {}')`);
    expect(load(source)).toMatch(/row 2 .*code/);
  });

  test("has keyv's namespaces, bytes and expiry", () => {
    const later = Date.now() + 1e9;
    const source =
      made(`create table keyv (key VARCHAR(255) primary key, value text); insert into keyv values
      ('keyv:a:b', '{"value":[":base64:aGk=","::x"],"expires":${later}}'),
      ('keyv:gone', '{"value":1,"expires":1}'), ('other:a', '{"value":2}')`);
    expect(load(source)).toMatch(/"keyv", "other".*--namespace/);
    const cache = new PCache({ connection: load(source, '--namespace', 'keyv'), tableName: 't' });
    expect([[...cache], Number(cache.expiresAt('a:b'))]).toEqual([
      [['a:b', [Buffer.from('hi'), ':x']]],
      later,
    ]);
    expect([...load(source, '--namespace', 'other').dict('t')]).toEqual([['a', 2]]);
  });

  test('says how to import it when opened as a collection', () => {
    expect(thrownBy(() => open(made(ENMAP)).dict('users'))).toMatchObject({
      code: 'MISMATCH',
      message: expect.stringContaining('sqlite-collections load'),
    });
  });
});

test('a collection of another file keeps its kind, also while that is open', () => {
  const db = open();
  db.sortedSet('scores').addMany([
    ['a', 2],
    ['b', 1],
  ]);
  expect([...load(db.location).sortedSet('t')]).toEqual([
    ['b', 1],
    ['a', 2],
  ]);
});
