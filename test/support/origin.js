import { createServer } from 'node:http';
import { createCachedFetch } from 'sqlite-collections/cache';
import { onTestFinished, vi } from 'vitest';

/**
 * An HTTP server on loopback that notes each request. `reply(request, response)` returns
 * `{ status, headers, body }`, or `false` if it answers by itself. The default body is the request's number.
 */
export async function origin(reply = () => ({})) {
  const site = { requests: [], reply };
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const request = { method, url, headers, body: Buffer.concat(await incoming.toArray()) };
    request.number = site.requests.push(request);
    const answer = await site.reply(request, response);
    if (answer === false) return;
    response
      .writeHead(answer.status ?? 200, answer.headers)
      .end(answer.body ?? String(request.number));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  site.url = `http://127.0.0.1:${server.address().port}/`;
  site.close = () => server.close().closeAllConnections();
  onTestFinished(site.close);
  return site;
}

/** A caching fetch for the current test, which fails if it reports anything unasked. */
export function cached(options) {
  const errors = [];
  const fetch = createCachedFetch({ onError: (error) => errors.push(error), ...options });
  onTestFinished(async () => {
    await fetch.cache.close();
    if (errors.length > 0) throw errors[0];
  });
  return Object.assign(fetch, { text: async (...args) => (await fetch(...args)).text() });
}

/** Stops the clock at a whole second. Returns a function that moves it on by seconds. */
export function stopClock() {
  vi.useFakeTimers({ toFake: ['Date'], now: Math.ceil(Date.now() / 1000) * 1000 });
  onTestFinished(() => vi.useRealTimers());
  return (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);
}

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** A promise, with the function that resolves it. */
export function latch() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}
