import { describe } from './describe.js';
import { warnOnce } from './warn.js';

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Partial<Iterable<unknown>> | null)?.[Symbol.iterator] === 'function';
}

export function checkIterable(what: string, value: unknown): asserts value is Iterable<unknown> {
  if (!isIterable(value)) throw new TypeError(`${what} must be iterable, not ${describe(value)}.`);
}

/** For what is to be deleted, where a string may be meant as one key and not as its characters. */
export function checkMany(what: string, value: unknown): asserts value is Iterable<unknown> {
  if (typeof value === 'string' && value.length > 1) {
    warnOnce(
      `${what} are a string, and so its characters. For the string itself, put it in an array.`,
    );
  }
  checkIterable(what, value);
}

/** Refuses a second source, which would be lost. The index that `forEach` passes is none. */
export function checkOneSource(method: string, more: unknown[]): void {
  if (more.length === 0 || typeof more[0] === 'number' || more[0] === undefined) return;
  throw new TypeError(`${method}() takes one source, not ${more.length + 1}. Call it for each.`);
}

/** Like `Array.prototype.map`, but lazy. */
export function* mapLazily<A, B>(items: Iterable<A>, map: (item: A) => B): Generator<B> {
  for (const item of items) yield map(item);
}

export function* filter<T>(items: Iterable<T>, keep: (item: T) => boolean): Generator<T> {
  for (const item of items) if (keep(item)) yield item;
}

export function* concat<T>(parts: Iterable<Iterable<T>>): Generator<T> {
  for (const part of parts) yield* part;
}
