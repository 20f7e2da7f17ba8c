import { toCanonical } from '../../codec/canonical.js';
import { registryOf } from '../../codec/registry.js';
import { Spool } from '../../connection/spool.js';
import { collectionBase } from '../collection-base.js';
import type { Collection } from '../collection.js';
import { attachCore, coreOf, findCore } from '../core.js';
import { exposeContents } from '../expose-contents.js';
import { checkOneSource } from '../iterables.js';
import { construct } from '../open-core.js';
import type { SetOptions } from '../options.js';
import { unpickle } from '../pickle.js';
import type { Pickled } from '../pickled.js';
import { pour } from '../pour.js';
import { aggregate, checkAggregate } from './aggregate.js';
import type {
  AggregateOptions,
  EventQuery,
  StoredEvent,
  TimeSeriesEvent,
} from './event-arguments.js';
import { rowOfEvent } from './event-rows.js';
import { earlierThan, readDeletion, readQuery } from './queries.js';
import { cutTo, TimeSeriesCore } from './time-series-core.js';

/** The options of a {@link PTimeSeries}. Events have a fixed form, so there is no serializer. */
export interface TimeSeriesOptions extends Pick<
  SetOptions<never>,
  'connection' | 'tableName' | 'persist' | 'picklingStrategy'
> {
  /** As for every collection, but neither `'live'` nor `'tracked'`. */
  reads?: 'copy' | 'frozen';
  /** The events of a table that does not exist yet. */
  defaults?: Iterable<TimeSeriesEvent>;
}

const Base = collectionBase('Array', Object.prototype) as new () => Collection & {
  /** The events with their payloads, oldest first. */
  toJSON(): StoredEvent[];
};

const core = coreOf<TimeSeriesCore>;

/**
 * A log of events in order of time, which can be filtered by their metadata and dimensions.
 * Equal events are all kept, and those of one millisecond stay in the order in which they came.
 *
 * @example
 * ```ts
 * const load = new PTimeSeries({ connection: 'metrics.db', tableName: 'load' });
 * load.add({ timestampMillis: Date.now(), metadata: { host: 'web-1' }, dimensions: { cpu: 0.4 } });
 * const hourly = load.aggregate('cpu', { interval: 3_600_000, fn: 'avg' }, { metadata: { host: '~web-*' } });
 * ```
 */
export class PTimeSeries extends Base {
  /** Opens the stored series, or makes an empty one. */
  constructor(options?: TimeSeriesOptions);
  /** With `events`, even empty, replaces what was stored. */
  constructor(events: Iterable<TimeSeriesEvent> | null | undefined, options?: TimeSeriesOptions);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(TimeSeriesCore, 'timeSeries', first, second));
    exposeContents(this);
  }

  /** Turns the result of `pickle()` back into a time series. */
  static unpickle(pickled: Pickled, options?: TimeSeriesOptions): PTimeSeries {
    return wrap(unpickle(TimeSeriesCore, 'timeSeries', pickled, options));
  }

  /** The number of events. */
  get size(): number {
    return core(this).size;
  }

  add(event: TimeSeriesEvent): this {
    const row = rowOfEvent(event);
    core(this).backing.write((table) => table.add([row]));
    return this;
  }

  /** Adds all of these, or none. */
  addMany(events: Iterable<TimeSeriesEvent>): this;
  addMany(events: unknown, ...more: unknown[]): this {
    checkOneSource('addMany', more);
    const series = core(this);
    series.backing.checkWritable();
    Spool.with(TimeSeriesCore.rowsOf(series.setup, events), (rows) => series.fill(rows));
    return this;
  }

  /** The events that match, read as they are asked for. */
  query(query?: EventQuery): ArrayIterator<StoredEvent> {
    const series = core(this);
    return series.select(readQuery(query), (event) => series.present(event) as StoredEvent);
  }

  /** The distinct values that one metadata key has in the events that match, sorted. */
  metadataValues(key: string, query?: EventQuery): string[] {
    const series = core(this);
    const request = readQuery(query, { of: 'metadata', key });
    return series.backing.read(() =>
      [...new Set(series.select(request, (event) => event.metadata[key]))].sort(),
    );
  }

  /** The events that match and have this dimension, each cut down to its time and that dimension. */
  dimension(key: string, query?: EventQuery): ArrayIterator<StoredEvent> {
    const series = core(this);
    const request = readQuery(query, { of: 'dimensions', key });
    return series.select(request, (event) => series.present(cutTo(key, event)) as StoredEvent);
  }

  /**
   * Sums up one dimension for each interval, as pairs of its start and the result. An interval with
   * no value is left out, and so is one with a single value where a sample is asked for.
   */
  aggregate(
    key: string,
    options: AggregateOptions,
    query?: EventQuery,
  ): [start: number, value: number][] {
    const checked = checkAggregate(options);
    return aggregate(core(this), readQuery(query, { of: 'dimensions', key }), key, checked);
  }

  /** Removes the events that match, and returns how many there were. */
  delete(query: EventQuery): number {
    return core(this).deleteSelected(readDeletion(query));
  }

  /** Removes the events that are earlier than `before`, and returns how many there were. */
  expire(before: number): number {
    return this.delete(earlierThan(before));
  }

  /** A volatile copy. */
  copy(): PTimeSeries {
    const series = core(this);
    return wrap(series.derive((result) => pour(result, series.rows())));
  }

  /** Whether `other` is a time series with equal events in the same order. */
  equals(other: unknown): boolean {
    const series = core(this);
    const twin = findCore(other);
    const text = (event: unknown) => toCanonical(event, registryOf(undefined), { limit: Infinity });
    return series.backing.read(({ size }) => {
      if (!(twin instanceof TimeSeriesCore) || twin.size !== size) return false;
      const theirs = twin.contents();
      for (const event of series.contents())
        if (text(event) !== text(theirs.next().value)) return false;
      return true;
    });
  }

  /** Every event with its payload, oldest first. */
  [Symbol.iterator](): ArrayIterator<StoredEvent> {
    return core(this).contents();
  }

  /** @internal Also keeps reactive frameworks from wrapping it. */
  get [Symbol.toStringTag](): string {
    return 'PTimeSeries';
  }
}

function wrap(series: TimeSeriesCore): PTimeSeries {
  return new PTimeSeries(series as never);
}
