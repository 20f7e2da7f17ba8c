// What must work on every system, in a script that needs only Node and the build.
const assert = require('node:assert/strict');
const { fork, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const DIST = path.join(__dirname, '..', '..', 'dist', 'node');
const { Database, persistent } = require(path.join(DIST, 'index.cjs'));
const { FileDict } = require(path.join(DIST, 'cache.cjs'));

const start = (...args) => fork(__filename, args, { stdio: 'ignore' });
const heard = async (child) => (await once(child, 'message'))[0];
const succeeds = async (child) => assert.deepEqual(await once(child, 'exit'), [0, null]);

const ROLES = {
  writer(file) {
    const list = new Database(file).list('l');
    for (let i = 0; i < 300; i++) list.push(i);
    process.send(list.length, () => {
      for (;;) list.push(list.length);
    });
  },
  counter(file) {
    const counts = new Database(file, { busyTimeout: 60_000 }).dict('counts');
    for (let i = 0; i < 200; i++) counts.modify('n', (n) => n + 1, 0);
    process.disconnect();
  },
  idleReader(file) {
    process.on('message', () => process.disconnect());
    process.send(new Database(file, { readOnly: true }).list('l').length);
  },
  fileReader(directory) {
    const files = new FileDict({ directory });
    process.send('ready', () => {
      while (!files.has('stop')) assert.equal(typeof files.get('key'), 'number');
      process.disconnect();
    });
  },
};

const CHECKS = {
  async 'a program keeps its objects, and leaves one file'(file) {
    for (const runs of [1, 2]) {
      const db = new Database(file);
      const state = persistent({ stats: { runs: 0 } }, db, 'state');
      assert.equal(++state.stats.runs, runs);
      const list = db.list('l', { defaults: [3, 1, 2] }).sort();
      db.vacuum();
      db.import(db.export());
      assert.deepEqual([...list], [1, 2, 3]);
      await db.close();
      assert.deepEqual(fs.readdirSync(path.dirname(file)), ['a.db']);
    }
    await Database.delete(file);
    assert.deepEqual(fs.readdirSync(path.dirname(file)), []);
  },

  async 'a writer that is killed loses nothing'(file) {
    const writer = start('writer', file);
    const count = await heard(writer);
    writer.kill('SIGKILL');
    await once(writer, 'exit');
    const db = new Database(file);
    const items = [...db.list('l')];
    await db.close();
    assert.ok(items.length >= count && items.every((item, i) => item === i));
  },

  async 'three processes share a counter'(file) {
    await Promise.all([0, 1, 2].map(() => succeeds(start('counter', file))));
    const db = new Database(file);
    assert.equal(db.dict('counts').get('n'), 600);
    await db.close();
  },

  async 'an idle reader keeps no writer out'(file) {
    let reader;
    for (const length of [1, 2]) {
      const db = new Database(file);
      assert.equal(db.list('l').push(0), length);
      if (!reader) assert.equal(await heard((reader = start('idleReader', file))), 1);
      await db.close();
    }
    reader.send('stop');
    await succeeds(reader);
  },

  async 'a FileDict is written while another process reads it'(file) {
    const files = new FileDict({ directory: path.dirname(file) }).set('key', 0);
    const reader = start('fileReader', files.directory);
    await heard(reader);
    try {
      for (let i = 0; i < 100; i++) files.set('key', i);
    } finally {
      files.set('stop', true);
    }
    await succeeds(reader);
  },

  'the command loads, checks and dumps'(file) {
    const command = (input, ...args) => {
      const { status, stdout, stderr } = spawnSync(
        process.execPath,
        [path.join(DIST, 'cli.cjs'), ...args],
        { input, encoding: 'utf8' },
      );
      assert.equal(status, 0, stderr);
      return stdout;
    };
    command('1\r\n{"a":2}\r\n', 'load', file, 'rows');
    command('', 'check', file);
    assert.equal(command('', 'dump', file, 'rows'), '1\n{"a":2}\n');
  },

  async 'a relative path is in the current folder, also after a drive'(file) {
    process.chdir(path.dirname(file));
    const db = new Database(`${process.platform === 'win32' ? file.slice(0, 2) : './'}a.db`);
    assert.equal(db.location, file);
    await db.close();
    process.chdir(os.tmpdir());
  },
};

async function main() {
  for (const [name, check] of Object.entries(CHECKS)) {
    const folder = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'collections-')));
    try {
      await check(path.join(folder, 'a.db'));
      fs.rmSync(folder, { recursive: true });
      console.log(`ok      ${name}`);
    } catch (error) {
      console.log(`FAILED  ${name}\n${error.stack}`);
      process.exitCode = 1;
    }
  }
  console.log(`Node ${process.version} on ${process.platform}`);
}

const [role, ...args] = process.argv.slice(2);
if (role) ROLES[role](...args);
else void main();
