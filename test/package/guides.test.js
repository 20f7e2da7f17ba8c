// The programs and commands of docs/guides are taken from the Markdown and run against the packed package.
import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stringify } from 'better-serialize';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { useChromium } from '../browser/chromium-harness.js';
import { browserPath } from '../support/chromium.js';
import { open } from '../support/files.js';
import { GUIDES, readGuide } from '../support/guides.js';
import { listen } from '../support/listen.js';
import { installPacked } from '../support/packed.js';
import { follow, isWindows, ROOT, SHORT_LIVED } from '../support/programs.js';
import { serve } from '../support/serve.js';

let app;
beforeAll(() => {
  app = installPacked();
  fs.copyFileSync(`${ROOT}test/package/guide-preload.js`, join(app, 'preload.mjs'));
});
afterAll(() => fs.rmSync(app, { recursive: true, maxRetries: 5 }));

/** A new folder with the files of a guide, in which its commands can be run. */
function project(name) {
  const { files, written } = readGuide(name);
  const folder = fs.mkdtempSync(join(app, `${name}-`));
  const path = (file) => join(folder, file);
  const write = (file, text) => fs.writeFileSync(path(file), text);
  for (const { file, code } of files) write(file, code);

  const programs = {
    'sqlite-collections': join(app, 'node_modules/.bin/sqlite-collections'),
    vite: `${ROOT}node_modules/vite/bin/vite.js`,
  };

  /** Starts a line that the guide shows. `given` replaces words of it, and `env` is for the preload. */
  function start(line, { given = {}, more = [], env } = {}) {
    expect(written('sh').join('').split('\n')).toContain(line);
    const [runner, ...words] = line.split(' ').map((word) => given[word] ?? word);
    if (runner === 'npx') words[0] = programs[words[0]];
    const preload = env ? ['--import', pathToFileURL(join(app, 'preload.mjs')).href] : [];
    const child = spawn(process.execPath, [SHORT_LIVED, ...preload, ...words, ...more], {
      cwd: folder,
      env: { PATH: process.env.PATH, TMPDIR: folder, NO_COLOR: '1', ...env },
    });
    const ended = once(child, 'close');
    return { ...follow(child), ended };
  }

  /** Runs a line to its end, and returns what it printed. It must draw no warning. */
  async function run(line, options) {
    const program = start(line, options);
    const output = await program.finished();
    expect(program.errors()).toBe('');
    return output;
  }

  /** Runs a line, and kills it after its nth call that writes to a collection. */
  async function dieAfterWrite(n, line, options) {
    const program = start(line, { ...options, env: { ...options?.env, DIE_AFTER_WRITE: n } });
    expect(await program.ended, program.errors()).toEqual([null, 'SIGKILL']);
  }

  const outputs = written('text').map((text) => text.trim());
  return { path, write, written, outputs, start, run, dieAfterWrite };
}

test.each(GUIDES)('every program of %s is a file that these tests can run', (name) => {
  const { blocks } = readGuide(name);
  expect(blocks.filter(({ language, file }) => /^[jt]s$/.test(language) && !file)).toEqual([]);
  expect(fs.readFileSync(import.meta.filename, 'utf8')).toContain(`project('${name}')`);
  expect(fs.readFileSync(`${ROOT}README.md`, 'utf8')).toContain(`(docs/guides/${name}.md)`);
});

describe.skipIf(isWindows)('a script that resumes', () => {
  const CRAWL = 'node crawl.mjs http://localhost:3000/';
  const PAGES = {
    '/': '<a href="/a#top">A</a> <a class="b" href="b">B</a> <a href="mailto:a@example.com">Mail</a>',
    '/a': '<a href="/">Home</a> <a href="/moved">Moved</a> <a href="http://[">Not an address</a>',
    '/b': '<a href="/gone?x=1&amp;y=2">Gone</a> <a href="/a">A</a>',
    '/c': 'The end',
  };

  /** A site that never answers the first request for `slow`. */
  async function website(slow) {
    const requests = [];
    let reached;
    const stalled = new Promise((resolve) => (reached = resolve));
    const { url, close } = await listen((request) => {
      const { pathname } = new URL(request.url);
      const isFirst = !requests.includes(pathname);
      requests.push(pathname);
      if (pathname === slow && isFirst) return new Promise(() => reached());
      if (pathname === '/moved')
        return new Response('', { status: 301, headers: { location: '/c' } });
      return new Response(PAGES[pathname], { status: pathname in PAGES ? 200 : 404 });
    });
    onTestFinished(close);
    const report = `Visited 6 pages, and found 1 broken.\nBroken: ${new URL('/gone?x=1&y=2', url)}`;
    return { requests, stalled, report, given: { 'http://localhost:3000/': url } };
  }

  test('repeats only the page that Ctrl-C interrupted', async () => {
    const { start, run } = project('resumable-script');
    const { requests, stalled, report, given } = await website('/b');
    const first = start(CRAWL, { given });
    await Promise.race([stalled, first.finished()]);
    expect(await first.kill('SIGINT')).toEqual([null, 'SIGINT']);

    expect(await run(CRAWL, { given })).toContain(report);
    expect(await run(CRAWL, { given })).toBe(report);
    expect(requests).toEqual(['/', '/a', '/b', '/b', '/moved', '/gone', '/c']);

    const other = await website();
    expect(await run(CRAWL, other)).toContain(other.report);
  });

  test('misses no page when it is killed between its writes', async () => {
    const { run, dieAfterWrite } = project('resumable-script');
    const site = await website();
    for (const n of [1, 3]) await dieAfterWrite(n, CRAWL, site);
    expect(await run(CRAWL, site)).toContain(site.report);
  });
});

describe.skipIf(isWindows)('a job queue', () => {
  const ADD = 'node queue.mjs add a.txt b.txt c.txt';
  const WORK = 'node queue.mjs work';
  const sha256 = (text) => createHash('sha256').update(text).digest('hex');

  /** The options of a worker whose clock stands this many leases after a day in the far future. */
  const after = (leases) => ({ env: { NOW: Date.UTC(2200, 0) + leases * 30_000 } });

  function queue() {
    const guide = project('job-queue');
    const { path, write, start } = guide;
    for (const name of ['a', 'b', 'c']) write(`${name}.txt`, name);
    return {
      ...guide,
      /** Each job as its state, its attempts and its result. */
      status: () =>
        Array.from(open(path('queue.db')).dict('jobs').values(), (job) =>
          Object.values(job).join(' '),
        ),
      /** Starts a worker that stays in the middle of reading a.txt, until that pipe is closed. */
      async stuckWorker() {
        fs.rmSync(path('a.txt'));
        execFileSync('mkfifo', [path('a.txt')]);
        const worker = start(WORK, after(0));
        // This fails until the worker has opened the other end.
        const flags = fs.constants.O_WRONLY | fs.constants.O_NONBLOCK;
        const pipe = await vi.waitFor(() => fs.promises.open(path('a.txt'), flags), 60_000);
        onTestFinished(() => pipe.close());
        fs.rmSync(path('a.txt'));
        write('a.txt', 'a');
        return { worker, pipe };
      },
    };
  }
  const done = (name, attempts) => `done ${attempts} ${sha256(name)}`;

  test('gives the job of a killed worker to another, once its lease has ended', async () => {
    const { path, start, run, stuckWorker } = queue();
    await run(ADD);
    const { worker } = await stuckWorker();
    expect(await worker.kill('SIGKILL')).toEqual([null, 'SIGKILL']);

    const second = start(WORK, after(0));
    await second.printed(`Finished ${path('c.txt')}`);
    await second.kill();
    expect(second.lines()[0]).toBe(`Started ${path('b.txt')}`);

    await run(WORK, after(1));
    expect(await run(ADD)).not.toContain('Added');
    expect((await run('node queue.mjs status')).split('\n')).toEqual([
      `done 2 ${path('a.txt')} ${sha256('a')}`,
      `done 1 ${path('b.txt')} ${sha256('b')}`,
      `done 1 ${path('c.txt')} ${sha256('c')}`,
    ]);
  });

  test('keeps the first result when a slow worker finishes too', async () => {
    const { run, status, stuckWorker } = queue();
    await run(ADD);
    const { worker, pipe } = await stuckWorker();
    await run(WORK, after(1));
    await pipe.writeFile('something else');
    await pipe.close();
    await worker.finished();
    expect(status()).toEqual([done('a', 2), done('b', 1), done('c', 1)]);
  });

  test('loses no job to a kill between the writes of add, take or finish', async () => {
    const { run, status, dieAfterWrite } = queue();
    await dieAfterWrite(1, ADD);
    await run(ADD);
    await dieAfterWrite(1, WORK, after(0));
    await dieAfterWrite(3, WORK, after(0));
    await run(WORK, after(1));
    expect(status()).toEqual([done('a', 2), done('b', 1), done('c', 1)]);
  });

  test('gives up on a job after three attempts', async () => {
    const { path, start, run, status } = queue();
    await run(ADD);
    fs.rmSync(path('c.txt'));
    for (const leases of [0, 1, 2]) {
      const worker = start(WORK, after(leases));
      await expect.poll(worker.errors, { timeout: 60_000 }).toContain('Could not finish');
      await worker.kill();
    }
    expect(await run(WORK, after(3))).toBe('');
    expect(status()).toEqual([done('a', 1), done('b', 1), 'failed 3']);
  });

  test('does each job once among several workers', async () => {
    const { write, run, status } = queue();
    const more = Array.from({ length: 20 }, (_, i) => `${i}.txt`);
    for (const file of more) write(file, file);
    await run(ADD, { more });
    await Promise.all([1, 2, 3].map(() => run(WORK, after(0))));
    expect(status()).toEqual(['a', 'b', 'c', ...more].map((text) => done(text, 1)));
  });
});

describe.runIf(browserPath)('a browser app', () => {
  const site = useChromium();

  test('keeps its list over a reload, and shares it between tabs', async () => {
    const { start } = project('browser-app');
    const { url, close } = await serve(() => '');
    close();
    const more = ['--host', '127.0.0.1', '--port', new URL(url).port, '--strictPort'];
    await start('npx vite', { more }).printed('ready in');

    const rowsOf = (page) =>
      page.$$eval('li label', (labels) =>
        labels.map((each) => [each.textContent, each.control.checked]),
      );
    const expectRows = (page, rows) =>
      expect.poll(() => rowsOf(page), { timeout: 30_000 }).toEqual(rows);

    const first = await site.tab(url);
    for (const name of ['Tea', '<b>Jam', 'Tea']) {
      await first.getByLabel('Item').fill(name);
      await first.getByRole('button', { name: 'Add' }).click();
    }
    await first.getByLabel('Remove Tea').last().click();
    await first.getByRole('checkbox', { name: 'Jam' }).click();
    await first.reload();
    await expectRows(first, [
      ['Tea', false],
      ['<b>Jam', true],
    ]);

    const second = await site.tab(url);
    await second.getByLabel('Remove <b>Jam').click();
    await expectRows(first, [['Tea', false]]);
    // The list is drawn anew when an edit is stored, so this shows that it is stored at once.
    const isRedrawn = await first.getByRole('checkbox').evaluate((box) => {
      box.click();
      return !box.isConnected;
    });
    expect(isRedrawn).toBe(true);
    await first.close();
    await expectRows(second, [['Tea', true]]);
    expect(await second.getByRole('alert').textContent()).toBe('');

    const refused = await site.context.newPage();
    await refused.addInitScript(() =>
      Object.defineProperty(window, 'indexedDB', { value: undefined }),
    );
    await refused.goto(url);
    await refused.getByText('The list cannot be saved').waitFor();
    expect(await refused.getByRole('button').isDisabled()).toBe(true);
  });
});

describe.skipIf(isWindows)('moving data', () => {
  test('imports a JSON file once, and whole or not at all', async () => {
    const { path, write, written, outputs, start, run, dieAfterWrite } =
      project('moving-your-data');
    const [json] = written('json');
    const BLOG = 'node blog.mjs';
    await expect(start(BLOG).finished()).rejects.toThrow('ENOENT');
    write('db.json', JSON.stringify({ ...JSON.parse(json), drafts: [] }));
    await expect(start(BLOG).finished()).rejects.toThrow('Nothing imports drafts');

    write('db.json', json);
    await dieAfterWrite(1, BLOG);
    expect(await run(BLOG)).toBe(outputs[0]);
    expect(await run(BLOG)).toBe(outputs[0].replace('8 views', '9 views'));

    await start(
      'npx sqlite-collections load archive.db posts db.json --at posts --key title',
    ).finished();
    expect([...open(path('archive.db')).dict('posts')]).toEqual(
      JSON.parse(json).posts.map((post) => [post.title, post]),
    );
    expect(fs.readFileSync(path('db.json'), 'utf8')).toBe(json);
  });

  test('imports the file of enmap', async () => {
    const { path, start, run } = project('moving-your-data');
    const user = { points: 4, joined: new Date('2021-06-01'), badges: new Set(['early']) };
    fs.mkdirSync(path('data'));
    const Sqlite = createRequire(import.meta.url)('better-sqlite3');
    const source = new Sqlite(path('data/enmap.sqlite'));
    source.exec(`pragma journal_mode = wal;
      create table guilds (key text primary key, value text);
      create table users (key text primary key, value text);
      create table 'internal::autonum' (enmap text primary key, lastnum integer);
      insert into users values ('1001', '${stringify(user)}')`);
    source.close();

    await start('npx sqlite-collections load bot.db users data/enmap.sqlite --at users').finished();
    expect(await run('npx sqlite-collections ls bot.db')).toMatch(/users\s+dict\s+1/);
    expect(await run('node points.mjs 1001')).toBe('1001 joined in 2021, and has 5 points.');
    expect([...open(path('bot.db')).dict('users')]).toEqual([['1001', { ...user, points: 5 }]]);
  });
});

test.skipIf(isWindows)(
  'a backup undoes a migration, which a kill cannot leave half done',
  async () => {
    const { path, outputs, start, run, dieAfterWrite } = project('backups-and-migrations');
    const [OLD, NEW] = ['node contacts-v1.mjs', 'node contacts-v2.mjs Sales orders@example.com'];
    const RESTORE = 'npx sqlite-collections restore contacts.db $BACKUP';
    await expect(start('node backup.mjs').finished()).rejects.toThrow('contacts.db');
    await run(`${OLD} Sales sales@example.com`);
    // This leaves the newest write in the log, where a copy of the file would miss it.
    await dieAfterWrite(1, `${OLD} Support support@example.com`);
    const given = { $BACKUP: await run('node backup.mjs') };
    await run('npx sqlite-collections check $BACKUP', { given });

    await dieAfterWrite(1, NEW);
    expect(await run(NEW)).toBe(outputs[0]);
    await expect(start(OLD).finished()).rejects.toThrow('NEWER_FORMAT');

    await run(RESTORE, { given });
    expect(await run(OLD)).toBe(outputs[1]);

    fs.rmSync(path('contacts.db'));
    await run(RESTORE, { given });
    expect(await run(NEW)).toBe(outputs[0]);
  },
);

test('the tests of the testing guide pass, and only the kill notices a missing save()', async () => {
  const { path, write, start, run } = project('testing');
  const more = ['--test-reporter=tap'];
  expect(await run('node --test', { more })).toMatch(/# pass 4\n# fail 0/);

  write('shop.mjs', fs.readFileSync(path('shop.mjs'), 'utf8').replace('orders.save();', ''));
  const broken = start('node --test', { more });
  await broken.ended;
  expect(broken.lines().filter((line) => /^\s*not ok/.test(line))).toEqual([
    expect.stringContaining('is killed'),
  ]);
});
