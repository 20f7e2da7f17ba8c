import { isRecord } from '../support/check-options.js';

const originals = new WeakMap<object, object>();

/** A Proxy of `original` that {@link originalOf} sees through. */
export function createView<T extends object>(
  original: T,
  handler: ProxyHandler<T>,
  target = original,
): T {
  const view = new Proxy(target, handler);
  originals.set(view, original);
  return view;
}

/** What a view stands for. Anything else is returned as it is. */
export function originalOf<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  // Vue puts a Proxy of its own round a view that is kept in a ref.
  const inner = (value as { __v_raw?: object }).__v_raw ?? value;
  return (originals.get(inner) as T | undefined) ?? value;
}

/** The same, also for the views inside new data such as `{ ...todo }`, which are replaced in place. */
export function withoutViews<T>(value: T, seen?: Set<unknown>): T {
  const original = originalOf(value);
  if (original !== value || !isPlain(value) || seen?.has(value)) return original;
  seen = (seen ?? new Set()).add(value);
  for (const key of Object.keys(value)) {
    // Going by the descriptor runs no getter.
    const part: unknown = Object.getOwnPropertyDescriptor(value, key)!.value;
    const bare = withoutViews(part, seen);
    if (!Object.is(bare, part)) Reflect.set(value, key, bare);
  }
  return value;
}

export const isPlainArray = (value: unknown): value is unknown[] =>
  Array.isArray(value) && Object.getPrototypeOf(value) === Array.prototype;

export const isPlain = (value: unknown): value is object => isPlainArray(value) || isRecord(value);
