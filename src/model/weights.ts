import {
  aBoolean,
  badOption,
  checkNoneMissing,
  checkOptions,
  oneOf,
  wholeNumber,
} from '../support/check-options.js';
import { describe } from '../support/describe.js';
import { ALL_ROWS } from '../support/limits.js';
import type { CombineOptions, WeightRange } from './range-arguments.js';
import type { RankRequest } from './rank-request.js';
import { cellOfWeight, type Weight, type WeightCell } from './weight-cell.js';

const isInt64 = (integer: bigint) => BigInt.asIntN(64, integer) === integer;

export function toWeight(value: unknown): Weight {
  if (typeof value !== 'number' && typeof value !== 'bigint') {
    throw new TypeError(`A weight must be a number, not ${describe(value)}.`);
  }
  // Adding 0 turns -0 into 0.
  const weight = Number(value) + 0;
  if (!Number.isFinite(weight))
    throw new RangeError(`A weight must be finite, not ${describe(value)}.`);
  if (typeof value === 'number' || BigInt(weight) === value) return weight;
  if (isInt64(value)) return value;
  throw overflow(value);
}

const overflow = (weight: bigint) =>
  new RangeError(`The weight ${weight} is past the 64-bit integers, and cannot be held exactly.`);

/** Refuses a sum of integers that would be rounded. */
export function addWeights(a: Weight, b: Weight): Weight {
  const areIntegers = [a, b].every((each) => typeof each === 'bigint' || Number.isInteger(each));
  if (typeof a === 'number' && typeof b === 'number')
    return toWeight(areIntegers && !Number.isSafeInteger(a + b) ? BigInt(a) + BigInt(b) : a + b);
  if (!areIntegers) throw new RangeError(`The sum of ${a} and ${b} cannot be held exactly.`);
  const sum = BigInt(a) + BigInt(b);
  if (isInt64(sum)) return toWeight(sum);
  throw overflow(sum);
}

function checkBound(value: unknown, name: string): void {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value))) return;
  throw new TypeError(badOption(name, 'a number', value));
}

/** A bound that lets in the same weights. `inwards` is 1 for a lower bound. */
function toBound(bound: number | bigint, inwards: 1 | -1): WeightCell {
  if (typeof bound === 'bigint' && isInt64(bound)) return cellOfWeight(toWeight(bound));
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
  ascending: aBoolean,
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

export type Combine = (a: Weight, b: Weight) => Weight;

const COMBINE = {
  max: (a, b) => (b > a ? b : a),
  min: (a, b) => (b < a ? b : a),
  sum: addWeights,
} satisfies Record<string, Combine>;

export function readCombine(method: string, options: unknown): Combine {
  const checks = { aggregate: oneOf(...Object.keys(COMBINE)) };
  return COMBINE[checkOptions<CombineOptions>(`${method}()`, options, checks).aggregate ?? 'max'];
}
