import { badOption, checkOptions, oneOf } from '../../check-options.js';
import type { AggregateFunction, AggregateOptions, StoredEvent } from './event-arguments.js';

/** Running figures. The variance is kept by Welford's method, which large values do not upset. */
class Bucket {
  count = 0;
  sum = 0;
  mean = 0;
  squares = 0;
  min = Infinity;
  max = -Infinity;

  add(value: number): void {
    const distance = value - this.mean;
    this.mean += distance / ++this.count;
    this.squares += distance * (value - this.mean);
    this.sum += value;
    this.min = Math.min(this.min, value);
    this.max = Math.max(this.max, value);
  }
}

const RESULTS: Record<AggregateFunction, (bucket: Bucket) => number> = {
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

/** The events come in order of time, either way. */
export function aggregate(
  events: Iterable<StoredEvent>,
  key: string,
  { interval, fn }: AggregateOptions,
): [number, number][] {
  const results: [number, number][] = [];
  let [start, bucket] = [NaN, new Bucket()];
  const finish = () => {
    // One value is no sample.
    if (bucket.count > (fn.endsWith('Samp') ? 1 : 0)) results.push([start, RESULTS[fn](bucket)]);
  };
  for (const { timestampMillis, dimensions } of events) {
    const rest = timestampMillis % interval;
    const own = timestampMillis - (rest < 0 ? rest + interval : rest);
    if (own !== start) {
      finish();
      [start, bucket] = [own, new Bucket()];
    }
    bucket.add(dimensions[key]);
  }
  finish();
  return results;
}
