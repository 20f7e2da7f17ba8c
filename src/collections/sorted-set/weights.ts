import {
  badOption,
  checkNoneMissing,
  checkOptions,
  ofType,
  oneOf,
  wholeNumber,
} from '../../check-options.js';
import { describe } from '../../describe.js';
import { ALL_ROWS } from '../../limits.js';
import type { RankRequest } from '../../tables/ranked/ranked-table.js';
import type { CombineOptions, WeightRange } from './range-arguments.js';

export function toWeight(value: unknown): number {
  if (typeof value !== 'number' && typeof value !== 'bigint') {
    throw new TypeError(`A weight must be a number, not ${describe(value)}.`);
  }
  // Adding 0 turns -0 into 0.
  const weight = Number(value) + 0;
  if (!Number.isFinite(weight))
    throw new RangeError(`A weight must be finite, not ${describe(value)}.`);
  if (typeof value === 'number' || BigInt(weight) === value) return weight;
  throw new RangeError(`The weight ${value} is an integer that a double cannot hold exactly.`);
}

/** Refuses a sum of integers that would be rounded. */
export function addWeights(a: number, b: number): number {
  const mayRound = Number.isInteger(a) && Number.isInteger(b) && !Number.isSafeInteger(a + b);
  return toWeight(mayRound ? BigInt(a) + BigInt(b) : a + b);
}

function checkBound(value: unknown, name: string): void {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value))) return;
  throw new TypeError(badOption(name, 'a number', value));
}

/** The double nearest to a bound that lets in no other weights. `inwards` is 1 for a lower bound. */
function toBound(bound: number | bigint, inwards: 1 | -1): number {
  const near = Number(bound);
  const isOutside = inwards > 0 ? near < bound : near > bound;
  if (!isOutside || !Number.isFinite(near)) return near;
  const bits = new BigInt64Array(Float64Array.of(near).buffer);
  bits[0] += BigInt(inwards * Math.sign(near));
  return new Float64Array(bits.buffer)[0];
}

const RANGE_CHECKS = {
  min: checkBound,
  max: checkBound,
  start: wholeNumber,
  count: wholeNumber,
  ascending: ofType('boolean'),
};

export function checkRange(range: unknown): WeightRange {
  return checkOptions('A range', range, RANGE_CHECKS);
}

export function readRange(range: unknown, defaultCount = Infinity): RankRequest {
  const {
    min = -Infinity,
    max = Infinity,
    start = 0,
    count = defaultCount,
    ascending = true,
  } = checkRange(range);
  return {
    min: toBound(min, 1),
    max: toBound(max, -1),
    backwards: !ascending,
    skip: Math.min(start, ALL_ROWS),
    limit: Math.min(count, ALL_ROWS),
  };
}

/** The same for a range that is removed, which a missing part must not widen. */
export function readRemoval(method: string, range: unknown, defaultCount = Infinity): RankRequest {
  const request = readRange(range, defaultCount);
  checkNoneMissing(method, range, ['min', 'max', 'start', ...(defaultCount > 1 ? ['count'] : [])]);
  return request;
}

export type Combine = (a: number, b: number) => number;

const COMBINE = { max: Math.max, min: Math.min, sum: addWeights };

export function readCombine(method: string, options: unknown): Combine {
  const checks = { aggregate: oneOf(...Object.keys(COMBINE)) };
  return COMBINE[checkOptions<CombineOptions>(`${method}()`, options, checks).aggregate ?? 'max'];
}
