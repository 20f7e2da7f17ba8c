import { RESULTS, type Figures } from '../../model/aggregate-functions.js';
import type { AggregateOptions, StoredEvent } from '../../model/event-arguments.js';
import type { EventRequest } from '../../model/event-request.js';
import { startOfInterval } from '../../tables/events/event-table.js';
import type { TimeSeriesCore } from './time-series-core.js';

/** Running figures. The variance is kept by Welford's method, which large values do not upset. */
class Bucket implements Figures {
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

/** The events come in order of time, either way. */
function* figuresOf(
  events: Iterable<StoredEvent>,
  key: string,
  interval: number,
): Generator<[number, Figures]> {
  let [start, bucket] = [NaN, new Bucket()];
  for (const { timestampMillis, dimensions } of events) {
    const own = startOfInterval(timestampMillis, interval);
    if (own !== start) {
      yield [start, bucket];
      [start, bucket] = [own, new Bucket()];
    }
    bucket.add(dimensions[key]);
  }
  yield [start, bucket];
}

/** In SQL where the table can do that, and else event by event. */
export function aggregate(
  series: TimeSeriesCore,
  request: EventRequest,
  key: string,
  { interval, fn }: AggregateOptions,
): [number, number][] {
  return series.storage.read((table) => {
    const withSquares = /Pop|Samp/.test(fn);
    const all =
      (request.limit === Infinity && table.figures?.({ ...request, key, interval, withSquares })) ||
      figuresOf(
        series.select(request, (event) => event),
        key,
        interval,
      );
    const results: [number, number][] = [];
    for (const [start, figures] of all) {
      // One value is no sample.
      if (figures.count > (fn.endsWith('Samp') ? 1 : 0))
        results.push([start, RESULTS[fn](figures)]);
    }
    return results;
  });
}
