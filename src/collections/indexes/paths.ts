// The property paths of an index.
import type { KeyCell } from '../../model/cell.js';
import { describe } from '../../support/describe.js';
import type { Core } from '../core/core.js';
import { keyCellOf } from './key-order.js';

const MOST_PATHS = 8;

/** The names that the stored form escapes, or that a path of SQLite cannot spell. */
const UNFIT = /^(\$|$|\d+$|(constructor|prototype|__proto__)$)|["\\\p{Cc}\p{Surrogate}]/u;

export function readPaths(given: unknown): string[] {
  const paths: unknown[] = [given].flat();
  if (paths.length === 0 || paths.length > MOST_PATHS) {
    throw new RangeError(`indexBy() takes 1 to ${MOST_PATHS} paths, not ${paths.length}.`);
  }
  return paths.map((path) => {
    if (typeof path !== 'string')
      throw new TypeError(`indexBy() needs a path such as 'buyer.city', not ${describe(path)}.`);
    const steps = path.split('.');
    const unfit = steps.find((step) => UNFIT.test(step));
    if (unfit === undefined && steps.length <= MOST_PATHS) return path;
    throw new TypeError(
      `The path ${describe(path)} cannot be indexed. It may have up to ${MOST_PATHS} names, none of which is empty, ` +
        'a number, constructor, prototype or __proto__, starts with $, or has a quote, a backslash or a control character.',
    );
  });
}

/** A getter of a class is not stored, so its index would be empty. The first value stands for all. */
export function checkNoGetter(core: Core, paths: readonly string[]): void {
  let first: unknown;
  try {
    const [row] = core.rows();
    first = core.setup.values.decode(row.at(-1)!);
  } catch {
    // There is no value, or its own read will say what is wrong with it.
  }
  for (const path of paths) {
    let part = first;
    for (const name of path.split('.')) {
      if (part === undefined || part === null) break;
      if (name in Object(part) && !Object.prototype.propertyIsEnumerable.call(part, name)) {
        if (keyCellOf((part as Record<string, unknown>)[name]) === undefined) break;
        throw new TypeError(
          `The path ${describe(path)} cannot be indexed, since ${describe(name)} is worked out and not stored. Keep it in a property.`,
        );
      }
      part = (part as Record<string, unknown>)[name];
    }
  }
}

export function keyIn(value: unknown, paths: readonly string[]): KeyCell[] | undefined {
  const step = (part: unknown, name: string): unknown =>
    Object(part) === part && Object.prototype.propertyIsEnumerable.call(part, name)
      ? Reflect.get(part as object, name)
      : undefined;
  const key = paths.map((path) => keyCellOf(path.split('.').reduce(step, value)));
  return key.includes(undefined) ? undefined : (key as KeyCell[]);
}
