import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { tempFile } from '../support/files.js';
import { BUILD, ROOT, run, scriptOf } from '../support/programs.js';

const CORE = BUILD.replace('index', 'core');
const WASM = `${ROOT}node_modules/sql.js/dist/sql-wasm.wasm`;
const node = (program) => spawnSync(process.execPath, ['-e', program], { encoding: 'utf8' }).stdout;

test("the app's own sql.js is unaffected, before and after ours starts", () => {
  const program = `const before = await require('sql.js')();
    const list = new PList([1]);
    for (const SQL of [before, await require('sql.js')()]) {
      const theirs = new SQL.Database();
      theirs.run('create table t (x); insert into t values (7)');
      say(new SQL.Database(theirs.export()).exec('select x from t')[0].values + ' ' + list[0]);
    }`;
  expect(run(program, [], { cwd: ROOT })).toBe('7 1\n7 1');
});

test('no handler of exceptions, rejections or signals is installed', () => {
  const program = `const events = () => process.eventNames().map((name) => [name, process.listenerCount(name)]);
    const before = new Set(events().map((each) => each.map(String).join()));
    new (require(${JSON.stringify(BUILD)}).PList)([1], { connection: ${JSON.stringify(tempFile())} });
    const added = events().filter((each) => !before.has(each.map(String).join()));
    console.log(added.map(([name]) => name).join());`;
  expect(node(program)).toBe('exit\n');
});

test.each([
  ['a path', 'wasm'],
  ['a URL', `require('node:url').pathToFileURL(wasm)`],
  ['bytes', 'fs.readFileSync(wasm)'],
  ['a module', 'new WebAssembly.Module(fs.readFileSync(wasm))'],
])('/core asks for ready(), which takes %s and can be retried', (_name, source) => {
  const program = `const { PList, ready } = require(${JSON.stringify(CORE)});
    const wasm = ${JSON.stringify(WASM)};
    try { new PList(); } catch (error) { console.log(error.code, /ready/.test(error.message)); }
    ready({ wasm: new Uint8Array(8) })
      .catch((error) => console.log(error.code))
      .then(() => ready({ wasm: ${source} }))
      .then(() => console.log(new PList([7])[0]));`;
  expect(node(program)).toBe('UNSUPPORTED true\nIO\n7\n');
});

test('a stack overflow in the middle of calls leaves the engine working', () => {
  const program = `const dict = new PDict({ connection: args[0], tableName: 'd' });
    const dive = (n) => dict.set(n % 100, n) && dive(n + 1);
    for (let round = 0; round < 5; round++) try { dive(0); } catch {}
    say([dict.set('after', 1).size, [...dict].length]);`;
  expect(run(program, [tempFile()], { flags: ['--stack-size=120'] })).toBe('101,101');
});

test.runIf(spawnSync('prlimit', ['--version']).status === 0)(
  'a full disk is FULL, keeps earlier data, and works again once there is room',
  () => {
    const file = tempFile();
    const program = `process.on('SIGXFSZ', () => {});
    const list = new PList({ connection: args[0], tableName: 'l' });
    let stored = 0;
    try { for (;;) stored = list.push('x'.repeat(30_000)); } catch (error) { say(error.code); }
    say(stored > 5 && list.length === stored && list.every((item) => item.length === 30_000));
    require('node:child_process').execSync('prlimit --fsize=unlimited --pid ' + process.pid);
    say(list.push('more') - stored);`;
    const limited = [
      '--fsize=1000000:unlimited',
      process.execPath,
      '-e',
      scriptOf(program, [file]),
    ];
    expect(spawnSync('prlimit', limited, { encoding: 'utf8' }).stdout).toBe('FULL\ntrue\n1\n');
  },
);
