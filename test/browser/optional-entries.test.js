import { describe, expect, test } from 'vitest';
import { engines } from '../support/engines.js';
import { origin } from '../support/origin.js';
import { AGENT, deafen, useBrowser } from './harness.js';

const ENTRIES = ['index', 'cache', 'store']
  .map(
    (name) => `Object.assign(globalThis, await import(location.origin + '/modules/${name}.js'));`,
  )
  .join('');

describe.each(engines)('in a browser, %s', (engine) => {
  const site = useBrowser(engine);
  /** Runs the body of an async function in a tab that has all the entries. */
  const inTab = (page, body) => page.evaluate(`(async () => { ${ENTRIES} ${body} })()`);

  /** A server whose pages load the library, so that its other paths are of the same origin. */
  async function app(reply) {
    const isOurs = ({ url }) => /^\/(\?|modules\/)/.test(url);
    const fileOf = ({ url }) =>
      url.startsWith('/?')
        ? {
            body: AGENT.replace('/agent.js', `${site.url}agent.js`),
            headers: { 'content-type': 'text/html' },
          }
        : { body: site.files[url], headers: { 'content-type': 'text/javascript' } };
    const server = await origin((request) => (isOurs(request) ? fileOf(request) : reply(request)));
    return {
      page: await site.tab(undefined, server.url),
      asked: () => server.requests.filter((request) => !isOurs(request)),
    };
  }

  test('a caching fetch makes one request for concurrent misses, and none after a reload', async () => {
    const { page, asked } = await app(({ url }) =>
      url === '/old'
        ? { status: 302, headers: { location: '/new' } }
        : { body: Buffer.of(0, 255), headers: { 'cache-control': 'no-store' } },
    );
    const visit = `const fetch = createCachedFetch({ store: 'http', secretKey: 's' });
      const responses = await Promise.all([fetch('/old'), fetch('/old')]);
      const facts = responses.map(async (r) => [r instanceof Response, r.fromCache, r.redirected, r.url.slice(-4), ...new Uint8Array(await r.arrayBuffer())].join());
      return Promise.all(facts).finally(() => fetch.cache.close());`;
    expect(await inTab(page, visit)).toEqual([
      'true,false,true,/new,0,255',
      'true,true,true,/new,0,255',
    ]);
    await page.reload();
    expect([await inTab(page, visit), asked().length]).toEqual([
      ['true,true,true,/new,0,255', 'true,true,true,/new,0,255'],
      2,
    ]);
  });

  test("it validates, refreshes past the browser's own cache, invalidates, and stands in when the network fails", async () => {
    let isDown = false;
    const { page, asked } = await app(({ method, headers }) => ({
      status: isDown ? 503 : method === 'GET' && headers['if-none-match'] ? 304 : 200,
      headers: { etag: '"1"', 'cache-control': 'max-age=999' },
    }));
    const steps = `installCache({ cacheControl: true, staleIfError: true });
      globalThis.fact = async (init) => { const r = await fetch('/x', init); return [r.status, r.fromCache, r.revalidated].join(); };
      return [await fact(), await fact(), await fact({ refresh: true }), await fact({ forceRefresh: true }), await fact({ method: 'POST' }), await fact({ cache: 'only-if-cached' }), await fact()];`;
    expect(await inTab(page, steps)).toEqual([
      '200,false,false',
      '200,true,false',
      '200,true,true',
      '200,false,false',
      '200,false,false',
      '504,false,false',
      '200,false,false',
    ]);
    isDown = true;
    expect([await page.evaluate('fact({ refresh: true })'), asked().length]).toEqual([
      '200,true,false',
      6,
    ]);
  });

  test('validating at another origin needs no preflight', async () => {
    const headers = {
      'access-control-allow-origin': '*',
      'last-modified': 'Sun, 06 Nov 1994 08:49:37 GMT',
    };
    const other = await origin(() => ({ headers }));
    const texts = await inTab(
      await site.tab(),
      `const fetch = createCachedFetch({ expireAfter: 0 });
      return [await (await fetch('${other.url}')).text(), await (await fetch('${other.url}')).text()];`,
    );
    expect([texts, other.requests.map(({ method }) => method)]).toEqual([
      ['1', '2'],
      ['GET', 'GET'],
    ]);
  });

  test("a tab's writes to a sorted set, a time series and a cache are replayed on another's", async () => {
    const [winner, loser] = [await site.tab(), await site.tab()];
    await deafen(loser);
    const open = `globalThis.db = await Database.open('replay');
      globalThis.s = db.sortedSet('s', { defaults: [['a', 1], ['b', 2], ['c', 3]] });
      globalThis.t = db.timeSeries('t', { defaults: [{ timestampMillis: 1 }, { timestampMillis: 2 }] });
      globalThis.c = new PCache({ connection: db, tableName: 'c' }); await db.flush();`;
    for (const page of [winner, loser]) await inTab(page, open);
    await inTab(
      winner,
      `s.pop(); s.add('w', 9); t.add({ timestampMillis: 0 }).add({ timestampMillis: 9 }); c.set('w', 1); await db.flush();`,
    );
    await inTab(
      loser,
      `s.pop(); s.add('c', 0); t.addMany([{ timestampMillis: 5 }, { timestampMillis: 6 }]).delete({ start: 6 }); t.expire(2);
      c.set('l', 2, { ttl: new Date(4e12) }); await db.flush();`,
    );
    const contents = await inTab(
      await site.tab(),
      `${open} return [s.range().join(' '), [...t].map((e) => e.timestampMillis), t.size, [...c.keys()], +c.expiresAt('l')];`,
    );
    expect(contents).toEqual(['c,0 b,2 w,9', [0, 2, 5, 9], 4, ['w', 'l'], 4e12]);
  });

  test('volatile ones that are made persistent are saved whole, also after losing a race', async () => {
    const [winner, loser] = [await site.tab(), await site.tab()];
    await deafen(loser);
    const open = `globalThis.db = await Database.open('moved');`;
    for (const page of [winner, loser]) await inTab(page, open);
    await inTab(winner, `db.list('l').push(1); await db.flush();`);
    await inTab(
      loser,
      `const volatile = { persist: false };
      const all = [db.sortedSet('s', volatile).add('e', 2), db.timeSeries('t', volatile).add({ timestampMillis: 3 }),
        new PCache({ connection: db, tableName: 'c', ...volatile }).set('a', 'xx').set('b', 'yy', { ttl: new Date(4e12) })];
      for (const each of all) each.persist = true;
      await db.flush();`,
    );
    const contents = await inTab(
      await site.tab(),
      `${open} const c = new PCache({ connection: db, tableName: 'c', maxBytes: 5 });
      return [db.sortedSet('s').first(), db.timeSeries('t').size, [...c.keys()], +c.expiresAt('b'), db.list('l').length];`,
    );
    expect(contents).toEqual([['e', 2], 1, ['b'], 4e12, 1]);
  });

  test('a store keeps its namespaces in IndexedDB', async () => {
    const page = await site.tab();
    await inTab(
      page,
      `const store = await openStore('app'); await store.sets.create('n'); await store.sets.add('n', 's', 'e', 2); await store.close();`,
    );
    await page.reload();
    expect(
      await inTab(
        page,
        `const { sets } = await openStore('app'); const all = await sets.range('n', 's'); await sets.drop('n'); return [all, await sets.namespaces()];`,
      ),
    ).toEqual([[['e', 2]], []]);
  });
});
