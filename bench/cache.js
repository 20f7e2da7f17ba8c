// A hit of the caching fetch against make-fetch-happen's, and what ten times the entries cost a PCache.
import assert from 'node:assert';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { Database } from 'sqlite-collections';
import { createCachedFetch, PCache } from 'sqlite-collections/cache';
import * as measure from './support/measure.js';
import { installPeers, PEERS } from './support/peers.js';

const { format, inChild, perCall, record, verdict } = measure;
const [URLS, HITS] = [200, 3000];
const BODY = JSON.stringify(Array.from({ length: 120 }, (_, i) => record(i)));

const FETCHES = {
  ours: (path) => createCachedFetch({ store: path, cacheControl: true }),
  theirs: (cachePath) =>
    createRequire(PEERS)('make-fetch-happen').defaults({ cachePath, noProxy: '127.0.0.1' }),
};

/** Microseconds for a hit, with its 10 KB body read. */
export async function hit(name, path) {
  let requests = 0;
  const server = createServer((_, response) => {
    requests++;
    response
      .writeHead(200, { 'cache-control': 'max-age=3600', 'content-type': 'application/json' })
      .end(BODY);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const fetch = FETCHES[name](path);
  const get = async (i) =>
    assert(
      (await (await fetch(`http://127.0.0.1:${server.address().port}/${i % URLS}`)).text()) ===
        BODY,
    );
  for (let i = 0; i < URLS; i++) await get(i);
  const started = performance.now();
  for (let i = 0; i < HITS; i++) await get(i);
  const cost = ((performance.now() - started) * 1000) / HITS;
  assert.equal(requests, URLS);
  server.close().closeAllConnections();
  return cost;
}

const open = (db, count) =>
  new PCache({ connection: db, tableName: 'c', maxEntries: count, ttl: { days: 1 } });

export function fill(file, count) {
  const db = new Database(file);
  const cache = open(db, count);
  db.transaction(() => {
    for (let i = 0; i < count; i++) cache.set(`key ${i}`, record(i));
  });
}

export function costs(file, count, round) {
  const db = new Database(file);
  const [cache, unlimited] = [open(db, count), open(db, Infinity)];
  // From the newer half, which no round evicts.
  const anywhere = (i) => count - 1 - (((i + round * 5000) * 104_729) % (count / 2));
  const read = (from, skip) => (i) =>
    assert(from.get(`key ${anywhere(i + skip)}`).id === anywhere(i + skip));
  perCall(10_000, read(cache, 20_000));
  const sorted = (by) => perCall(500, () => assert(cache.sorted({ by, limit: 20 }).length === 20));
  const figures = {
    'a hit, which is noted for eviction': perCall(5000, read(cache, 0)),
    'a hit in a cache with no limit': perCall(5000, read(unlimited, 40_000)),
    'a set that evicts': perCall(5000, (i) => cache.set(`new ${round} ${i}`, record(i))),
    'sorted by expiry, 20': sorted('expires'),
    'sorted by size, 20': sorted('size'),
    'sorted by key, 20': sorted('key'),
  };
  assert.equal(cache.size, count);
  return figures;
}

export const main = () =>
  measure.inFolder((path) => {
    installPeers();
    const call = (name, ...args) => inChild(import.meta.url, name, args);
    let runs = 0;
    const [ours, theirs] = measure.interleaved(
      5,
      ...Object.keys(FETCHES).map((name) => () => call('hit', name, path(`${runs++}`))),
    );
    verdict(
      'a hit, times as fast as make-fetch-happen',
      theirs / ours,
      { atLeast: 2 },
      `${format(ours)} µs against ${format(theirs)} µs`,
    );

    const sizes = [100_000, 1_000_000].map((count) => {
      let round = 0;
      call('fill', path(`cache ${count}`), count);
      return () => call('costs', path(`cache ${count}`), count, round++);
    });
    measure.growthVerdicts(...measure.interleavedFigures(5, ...sizes));
  });
