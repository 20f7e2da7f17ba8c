// What Array's constructor and static methods accept.
import { checkFunction } from '../../support/check-options.js';
import { describe } from '../../support/describe.js';
import { isIterable, mapLazily } from '../../support/iterables.js';
import { openCore } from '../core/open-core.js';
import { readOptions } from '../core/setup.js';
import { toInteger } from '../numbers.js';
import { checkLength, gaps, ListCore } from './list-core.js';
import { LIST } from './list-type.js';

export type Mapper = (item: never, index: number) => unknown;

export function ofLength(length: number, options: unknown): ListCore {
  const checked = readOptions(LIST, options);
  if (length >>> 0 !== length) throw new RangeError(`Invalid array length: ${length}.`);
  checkLength(length);
  return openCore(LIST, checked, () => mapLazily(gaps(length), (cell) => [cell]));
}

/** The items that `Array.from` would take, read lazily. */
export function itemsOf(source: unknown, map?: Mapper, thisArg?: unknown): Iterable<unknown> {
  if (map !== undefined) checkFunction('from', map);
  if (source === undefined || source === null) {
    throw new TypeError(`A list cannot be made from ${describe(source)}.`);
  }
  const items = isIterable(source) ? source : indexed(source as ArrayLike<unknown>);
  let index = 0;
  return mapLazily(items, (item) => (map ? map.call(thisArg, item as never, index++) : item));
}

function* indexed(source: ArrayLike<unknown>): Generator<unknown> {
  const length = toInteger(source.length);
  checkLength(length);
  for (let i = 0; i < length; i++) yield source[i];
}
