import { checkComputed, DONE } from '../library.js';
import { cellIdentity, type KeyCell } from '../model/cell.js';
import { warnOnce } from '../support/warn.js';
import type { CacheCore } from './cache-core.js';
import { DO_NOT_CACHE, type Duration } from './duration.js';
import { memoNameOf } from './memo-names.js';
import { ifWritable } from './unwritable.js';

type Callable = (this: unknown, ...args: unknown[]) => unknown;

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

export function memoize(
  cache: CacheCore,
  fn: Callable,
  options: { name?: string; ttl?: Duration },
): Callable {
  const { ttl = cache.limits.ttl } = options;
  const running = new Map<string | number, Promise<unknown>>();
  const { keys, values } = cache.setup;
  if (ttl === DO_NOT_CACHE) return fn;
  const filed =
    options.name === undefined
      ? memoNameOf(cache.storage.state, fn)
      : { text: options.name, isUsed: false };

  function keep(key: KeyCell, value: unknown): unknown {
    const refusal = ifWritable(() => cache.store(key, value, ttl));
    if (refusal)
      warnOnce(`A memoized result was not kept: ${refusal.message}`, `memoize ${refusal.code}`);
    return value;
  }

  return function memoized(...args) {
    const name = filed.text;
    filed.isUsed = true;
    // The key says whether the result came in a promise, so that a later run can give it in one too.
    const [plain, promised] = [keys.encode([name, args]), keys.encode([name, args, 'async'])];
    const found = cache.get(plain, DONE);
    if (found !== DONE) return found;
    const awaited = cache.get(promised, DONE);
    if (awaited !== DONE) return Promise.resolve(awaited);

    const identity = cellIdentity(promised);
    const shared = running.get(identity);
    if (shared) return shared.then((value) => cache.present(values.decode(values.encode(value))));

    const result = fn.apply(this, args);
    if (!isThenable(result)) return keep(plain, checkComputed(result));
    const run = Promise.resolve(result)
      .then((value) => keep(promised, value))
      .finally(() => running.delete(identity));
    running.set(identity, run);
    // One step later than the copies, which the first caller's changes must not reach.
    return run.then().then();
  };
}
