// The optional entries in a program whose timers are fakes, or whose settings are missing.
import { expect, test } from 'vitest';
import { tempFolder } from '../support/files.js';
import { ROOT, run } from '../support/programs.js';

const LOAD = `const load = (name) => require(args[0] + name + '.cjs');
  const [{ createCachedFetch }, { createHandler }, { openStore }] = ['cache', 'server', 'store'].map(load);`;
const DIST = `${ROOT}dist/node/`;

const FAKES = {
  "Node's": `require('node:test').mock.timers.enable();`,
  "those of Jest's kind": `for (const name of ['setImmediate', 'setTimeout'])
      globalThis[name] = require('node:timers')[name] = () => ({ id: 1, ref() {}, unref() {} });
    globalThis.clearTimeout = globalThis.clearImmediate = () => {};`,
};

const WORK = `const store = await openStore(args[1]);
  await store.sets.create('n');
  await Promise.all([store.sets.increment('n', 's', 'e'), store.sets.increment('n', 's', 'e')]);
  const answer = await createHandler(store)(new Request('http://localhost/api/sets/n/s/e/1', { method: 'POST' }));
  say(await answer.text());
  await store.close();

  let body;
  const fetch = createCachedFetch({ fetch: async () => new Response(new ReadableStream({ start: (given) => (body = given) })) });
  const response = await fetch('http://site.test/');
  body.close();
  await response.text();
  say((await fetch('http://site.test/')).fromCache);
  await fetch.cache.close();
  await new Promise((resolve) => require('node:fs').stat('.', resolve));
  say(process.getActiveResourcesInfo().filter((name) => /Timeout|Immediate/.test(name)).length);`;

test.each(
  Object.keys(FAKES).flatMap((name) => [
    [name, 'before'],
    [name, 'after'],
  ]),
)('nothing waits for fake timers, %s, that were installed %s loading', (name, when) => {
  const steps = when === 'before' ? [FAKES[name], LOAD] : [LOAD, FAKES[name]];
  expect(run([...steps, WORK].join('\n'), [DIST, tempFolder()])).toBe('{"results":3}\ntrue\n0');
});

test('an option that is undefined, and so turns off a guard or the storage, is pointed out once', () => {
  const program = `${LOAD}
    console.warn = (text) => say(/option (\\w+)/.exec(text)?.[1] ?? text);
    const store = await openStore(':memory:');
    createHandler(store);
    await createCachedFetch().cache.count();
    say('then');
    for (const _ of [1, 2]) {
      createHandler(store, { token: undefined });
      createCachedFetch({ store: undefined, secretKey: undefined });
    }`;
  expect(run(program, [DIST]).split('\n')).toEqual(['then', 'token', 'store', 'secretKey']);
});
