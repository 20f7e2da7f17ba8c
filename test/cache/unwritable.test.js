// Real disks that are full or read-only, in a mount namespace of the test's own.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/files.js';
import { ROOT, run, scriptOf } from '../support/programs.js';

const canMount = spawnSync('unshare', ['-rm', 'true']).status === 0;

const program = (prepare, spoil, after = '') => `
  const { createCachedFetch, FileDict, PCache } = require(args[0] + 'cache.cjs');
  const mount = (...words) => require('node:child_process').execFileSync('mount', [...words, args[1]]);
  const codeOf = async (action) => (async () => action())().then(() => 'done', (error) => error.code);
  ${prepare};
  process.chdir(args[1]);
  const openAll = () => {
    const cache = new PCache({ connection: 'cache.db', tableName: 'c', maxEntries: 9 });
    const origin = async () => new Response('page');
    const results = new PCache({ connection: 'cache.db', tableName: 'm', maxEntries: 9 });
    return {
      cache,
      results,
      double: results.memoize((n) => 2 * n),
      fetch: createCachedFetch({ store: 'http.db', maxBytes: 1e5, fetch: origin, onError() {} }),
      files: new FileDict({ directory: 'files' }),
    };
  };
  const hits = async (...pages) => {
    const found = [];
    for (const page of pages) found.push((await all.fetch('http://site.test/' + page)).fromCache);
    return found;
  };
  let all = openAll();
  all.cache.set('a', 1).set('b', 2);
  all.files.set('k', 'old');
  [1, 2].forEach((n) => all.double(n));
  await hits('a', 'b');
  const closeAll = () => Promise.all([all.cache.database, all.results.database, all.fetch.cache].map((each) => each.close()));
  ${spoil};
  say([all.cache.get('a'), all.cache.get('b'), all.double(1), all.double(3), await hits('a', 'new', 'b'), all.files.get('k')].join());
  say([
    await codeOf(() => all.cache.set('c', 'x'.repeat(1e4))),
    await codeOf(() => all.files.set('k', 'new')),
    await codeOf(() => new FileDict({ directory: 'new/files' }).set('k', 1)),
  ].join());
  ${after}`;

const READS = '1,2,2,6,true,false,true,old';
const ON_A_DISK = `mount('-t', 'tmpfs', '-o', 'size=2m', 'tmpfs')`;

function mounted(body) {
  const script = scriptOf(body, [`${ROOT}dist/node/`, tempFolder()]);
  const { stdout, stderr, status } = spawnSync('unshare', ['-rm', process.execPath, '-e', script], {
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  return stdout.trim().split('\n');
}

test.runIf(canMount).each([
  ['while they are open', '', ''],
  ['before they are opened', 'await closeAll()', 'all = openAll()'],
])(
  'caches can be read on a disk that fills %s, and written once there is room',
  (_, before, after) => {
    const fill = `${before}; await codeOf(() => fs.writeFileSync('filler', Buffer.alloc(3e6))); ${after}`;
    const free = `fs.rmSync('filler'); all.cache.set('c', 3); say(await hits('new', 'new'))`;
    expect(mounted(program(ON_A_DISK, fill, free))).toEqual([
      READS,
      'FULL,FULL,FULL',
      'false,true',
    ]);
  },
);

test.runIf(canMount)('a delete stands where there is no room to shrink the file', () => {
  const body = `
    const { createCachedFetch } = require(args[0] + 'cache.cjs');
    require('node:child_process').execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=12m', 'tmpfs', args[1]]);
    process.chdir(args[1]);
    const open = () => createCachedFetch({ store: 'http.db', fetch: async () => new Response('x'.repeat(1e5)) });
    const urls = Array.from({ length: 40 }, (_, i) => 'http://site.test/' + i);
    let fetch = open();
    for (const url of urls) await (await fetch(url)).text();
    await fetch.cache.close();
    const room = () => fs.statfsSync('.').bavail * fs.statfsSync('.').bsize;
    fs.writeFileSync('filler', Buffer.alloc(room() - 1.4e6));
    fetch = open();
    say(await fetch.cache.delete({ urls: urls.slice(0, 22) }));
    say([fs.statSync('http.db').size > 4e6, room() > 1e6, (await fetch(urls[39])).fromCache].join());
    await (await fetch(urls[0])).text();
    say(await fetch.cache.count());`;
  expect(mounted(body)).toEqual(['22', 'true,true,true', '19']);
});

test.runIf(canMount)('caches can be read on a read-only disk', () => {
  const spoil = `await closeAll(); mount('-t', 'tmpfs', '-o', 'remount,ro', 'tmpfs'); all = openAll()`;
  expect(mounted(program(ON_A_DISK, spoil))).toEqual([READS, 'READ_ONLY,READ_ONLY,READ_ONLY']);
});

test.skipIf(process.platform === 'win32')(
  'caches can be read in a folder that may not be written',
  () => {
    const asUser = `new PCache().set('wasm', 'loaded');
    if (process.getuid() === 0) { fs.chownSync(args[1], 4321, 4321); process.setuid(4321); }`;
    const modes = (mode) => `for (const folder of ['.', 'files']) fs.chmodSync(folder, ${mode})`;
    const body = program(
      asUser,
      `await closeAll(); ${modes(0o555)}; all = openAll()`,
      modes(0o755),
    );
    expect(run(body, [`${ROOT}dist/node/`, tempFolder()]).split('\n')).toEqual([
      READS,
      'READ_ONLY,READ_ONLY,READ_ONLY',
    ]);
  },
);
