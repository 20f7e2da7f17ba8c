import { badOption, checkOptions, oneOf } from '../support/check-options.js';
import type { AggregateFunction, AggregateOptions } from './event-arguments.js';

/** What the values of one dimension come to in one interval. `squares` is the sum of their squared distances from the mean. */
export interface Figures {
  count: number;
  sum: number;
  mean: number;
  squares: number;
  min: number;
  max: number;
}

export const RESULTS: Record<AggregateFunction, (bucket: Figures) => number> = {
  count: ({ count }) => count,
  sum: ({ sum }) => sum,
  avg: ({ sum, count, mean }) => (Number.isFinite(sum) ? sum / count : mean),
  min: ({ min }) => min,
  max: ({ max }) => max,
  varPop: ({ squares, count }) => squares / count,
  varSamp: ({ squares, count }) => squares / (count - 1),
  stddevPop: (bucket) => Math.sqrt(RESULTS.varPop(bucket)),
  stddevSamp: (bucket) => Math.sqrt(RESULTS.varSamp(bucket)),
};

export const AGGREGATE_FUNCTIONS = Object.keys(RESULTS) as AggregateFunction[];

const CHECKS = {
  interval(value: unknown, name: string) {
    if (Number.isSafeInteger(value) && (value as number) > 0) return;
    throw new RangeError(badOption(name, 'a positive whole number of milliseconds', value));
  },
  fn: oneOf(...AGGREGATE_FUNCTIONS),
};

export function checkAggregate(given: unknown): AggregateOptions {
  const options = checkOptions<AggregateOptions>('aggregate()', given, CHECKS);
  // Neither has a default.
  CHECKS.interval(options.interval, 'interval');
  CHECKS.fn(options.fn, 'fn');
  return options;
}
