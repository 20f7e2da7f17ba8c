// The settings that bear on every request.
import { installCache, isCacheInstalled } from 'sqlite-collections/cache';
import { describe, expect, onTestFinished, test } from 'vitest';
import { platform } from '../../../src/cache/fetch/pauses.js';
import { cached, latch, origin, sleep, stopClock } from '../../support/origin.js';

const FRESH = { 'cache-control': 'max-age=60' };

describe.each([false, true])('with cacheControl: %s', (cacheControl) => {
  test('onlyIfCached keeps every request from the network, unless one opts out', async () => {
    const wait = stopClock();
    const site = await origin(() => ({ headers: FRESH }));
    const fetch = cached({ cacheControl, expireAfter: 60_000, onlyIfCached: true });
    const status = async (init) => (await fetch(site.url, init)).status;
    expect([await status(), await status({ method: 'POST' })]).toEqual([504, 504]);
    expect(await fetch.text(site.url, { onlyIfCached: false })).toBe('1');
    expect([await fetch.text(site.url), await fetch.text('data:,here')]).toEqual(['1', 'here']);
    wait(61);
    expect(await status()).toBe(504);
    fetch.settings.staleIfError = true;
    expect([await fetch.text(site.url), site.requests.length]).toEqual(['1', 1]);
  });

  test('alwaysRevalidate has the origin confirm what was stored as fresh', async () => {
    let etag = '"a"';
    const site = await origin(({ url, headers }) => ({
      status: headers['if-none-match'] === etag ? 304 : 200,
      headers: { ...FRESH, ...(url === '/' && { etag }) },
    }));
    const fetch = cached({ cacheControl, staleWhileRevalidate: true });
    for (const path of ['', 'plain']) await fetch.text(site.url + path);
    fetch.settings.alwaysRevalidate = true;
    const confirmed = await fetch(site.url);
    expect([confirmed.revalidated, await confirmed.text()]).toEqual([true, '1']);
    etag = '"b"';
    expect([await fetch.text(site.url), await fetch.text(`${site.url}plain`)]).toEqual(['4', '2']);
    fetch.settings.onlyIfCached = true;
    expect([await fetch.text(site.url), site.requests.length]).toEqual(['4', 4]);
  });

  test('disabled neither reads nor stores', async () => {
    const site = await origin(() => ({ headers: FRESH }));
    const fetch = cached({ cacheControl });
    await fetch.text(site.url);
    fetch.settings.disabled = true;
    expect([await fetch.text(site.url), await fetch.text(`${site.url}new`)]).toEqual(['2', '3']);
    fetch.settings.disabled = false;
    expect([await fetch.text(site.url), await fetch.cache.count()]).toEqual(['1', 1]);
  });
});

test('a change that is made while the cache is off still invalidates', async () => {
  const site = await origin(() => ({ headers: FRESH }));
  const fetch = cached({ cacheControl: true });
  await fetch.text(site.url);
  await fetch.withoutCache(() => fetch.text(site.url, { method: 'PUT' }));
  expect(await fetch.text(site.url)).toBe('3');
});

test.each(['onlyIfCached', 'alwaysRevalidate', 'disabled'])('%s must be a boolean', (name) =>
  expect(() => cached({ [name]: 'yes' })).toThrow(new RegExp(`${name} must be`)),
);

describe('withoutCache', () => {
  async function filled() {
    const [site, fetch] = [await origin(), cached()];
    await fetch.text(site.url);
    return { fetch, isHit: async () => (await fetch(site.url)).fromCache };
  }

  test.each([
    ['in Node spares the requests of others', true],
    ['with no async context covers them too', false],
  ])('%s', async (_, hasContext) => {
    const { context } = platform;
    onTestFinished(() => void (platform.context = context));
    if (!hasContext) platform.context = undefined;
    const [{ fetch, isHit }, other, gate] = [await filled(), await filled(), latch()];
    const slow = fetch.withoutCache(() => gate.then(() => Promise.all([isHit(), other.isHit()])));
    expect(await fetch.withoutCache(isHit)).toBe(false);
    expect(await isHit()).toBe(hasContext);
    gate.open();
    expect([await slow, await isHit()]).toEqual([[false, true], true]);
  });

  test('nests, and ends with its callback, also one that throws', async () => {
    const [{ fetch, isHit }, other] = [await filled(), await filled()];
    let late;
    const failing = fetch.withoutCache(async () => {
      await fetch.withoutCache(() => {});
      expect([await isHit(), await other.fetch.withoutCache(isHit)]).toEqual([false, false]);
      late = sleep(20).then(isHit);
      throw new Error('mine');
    });
    await expect(failing).rejects.toThrow('mine');
    expect([await isHit(), await late]).toEqual([true, true]);
    await expect(fetch.withoutCache('x')).rejects.toThrow(/withoutCache/);
  });
});

test('isCacheInstalled follows installs that are undone in any order', async () => {
  const site = await origin();
  const seen = [isCacheInstalled()];
  const [first, second] = [installCache({ onlyIfCached: true }), installCache()];
  onTestFinished(() => [first, second].forEach((undo) => undo()));
  first();
  first();
  seen.push(isCacheInstalled());
  const text = async () => (await fetch(site.url)).text();
  expect([await text(), await second.withoutCache(text), await text()]).toEqual(['1', '2', '1']);
  second();
  expect([...seen, isCacheInstalled()]).toEqual([false, true, false]);
});
