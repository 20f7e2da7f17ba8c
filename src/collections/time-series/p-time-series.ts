import { toCanonical } from '../../codec/canonical.js';
import { registryOf } from '../../codec/registry.js';
import { Spool } from '../../connection/scratch/spool.js';
import { checkAggregate } from '../../model/aggregate-functions.js';
import type {
  AggregateOptions,
  EventQuery,
  StoredEvent,
  TimeSeriesEvent,
} from '../../model/event-arguments.js';
import { cutTo, earlierThan, readDeletion, readQuery } from '../../model/event-queries.js';
import { checkOneSource } from '../../support/iterables.js';
import { collectionBase } from '../base/collection-base.js';
import { exposeContents } from '../base/expose-contents.js';
import { unpickle } from '../base/pickle.js';
import type { Collection } from '../collection.js';
import { attachCore, coreOf, findCore } from '../core/core.js';
import { fillInBatches } from '../core/fill-in-batches.js';
import { construct } from '../core/open-core.js';
import type { SetOptions } from '../options.js';
import type { Pickled } from '../pickled.js';
import { aggregate } from './aggregate.js';
import { rowOfEvent } from './event-rows.js';
import { TimeSeriesCore } from './time-series-core.js';
import { TIME_SERIES } from './time-series-type.js';

/**
 * These are the options of a {@link PTimeSeries}. Events have a fixed form, so it has no
 * serializer.
 */
export interface TimeSeriesOptions extends Pick<
  SetOptions<never>,
  'connection' | 'tableName' | 'persist' | 'picklingStrategy'
> {
  /**
   * Whether an event that you read can be changed (`'copy'`, the default) or not (`'frozen'`).
   * Changing a copy does not change the series.
   */
  reads?: 'copy' | 'frozen';
  /** The events to start with if the table does not exist yet. By default there are none. */
  defaults?: Iterable<TimeSeriesEvent>;
}

const Base = collectionBase('Array', Object.prototype) as new () => Collection & {
  /**
   * Returns the events with their payloads as a plain array, oldest first.
   *
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }]);
   * log.toJSON(); // => [ { timestampMillis: 1000, metadata: {}, dimensions: {} } ]
   * ```
   */
  toJSON(): StoredEvent[];
};

const core = coreOf<TimeSeriesCore>;

/**
 * A `PTimeSeries` is a log of events in order of time. An event can have metadata, which are named
 * strings, and dimensions, which are named numbers; queries filter by both. Equal events are all
 * kept, and those of one millisecond stay in the order in which they were added.
 *
 * Any call can throw the errors below, so the methods do not repeat them.
 *
 * @throws {StorageError} when the database is closed, locked, read-only, full or damaged.
 * @throws {TypeError} when an argument is of the wrong type, an option is unknown, or a condition
 *   of a query is malformed.
 * @throws {RangeError} when the `limit` of a query is negative or not a whole number.
 * @example
 * ```ts
 * const load = new PTimeSeries({ connection: 'metrics.db', tableName: 'load' });
 * load.add({ timestampMillis: 1000, metadata: { host: 'web-1' }, dimensions: { cpu: 0.4 } });
 * load.metadataValues('host', { dimensions: { cpu: '>0.25' } }); // => [ 'web-1' ]
 * ```
 */
export class PTimeSeries extends Base {
  /**
   * Opens a stored time series, or makes an empty one. With neither `connection` nor `tableName`,
   * it is temporary.
   *
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection.
   * @example
   * ```ts
   * const load = new PTimeSeries({ connection: 'metrics.db', tableName: 'load' });
   * load.size; // => 0
   * ```
   */
  constructor(options?: TimeSeriesOptions);
  /**
   * Makes a time series of these events.
   *
   * @param events They replace what was stored, even if there are none. With `null` or `undefined`,
   *   what was stored is kept.
   * @throws {StorageError} with the code `MISMATCH` when the table holds another kind of
   *   collection.
   * @throws {RangeError} when a time is not a whole number, or an event has too many keys.
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * log.size; // => 2
   * ```
   */
  constructor(events: Iterable<TimeSeriesEvent> | null | undefined, options?: TimeSeriesOptions);
  constructor(first?: unknown, second?: unknown) {
    super();
    attachCore(this, construct(TIME_SERIES, first, second));
    exposeContents(this);
  }

  /**
   * Turns the result of `pickle()` back into a time series.
   *
   * @throws {TypeError} when `pickled` did not come from a time series.
   * @throws {StorageError} with the code `MISMATCH` when the table that `pickled` points to is
   *   gone.
   * @example
   * ```ts
   * const pickled = new PTimeSeries([{ timestampMillis: 1000 }]).pickle();
   * PTimeSeries.unpickle(pickled).size; // => 1
   * ```
   */
  static unpickle(pickled: Pickled, options?: TimeSeriesOptions): PTimeSeries {
    return wrap(unpickle(TIME_SERIES, pickled, options));
  }

  /**
   * The number of events in the series.
   *
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }]);
   * log.size; // => 1
   * ```
   */
  get size(): number {
    return core(this).size;
  }

  /**
   * Adds an event, and returns the series. Events need not be added in order of time.
   *
   * @throws {TypeError} when the event has an unknown property, metadata that is not a string, or a
   *   dimension that is not a finite number.
   * @throws {RangeError} when the time is not a whole number, or the event has more than 100 keys
   *   of metadata or 400 dimensions.
   * @example
   * ```ts
   * const load = new PTimeSeries();
   * load.add({ timestampMillis: Date.now(), dimensions: { cpu: 0.4 } }).size; // => 1
   * ```
   */
  add(event: TimeSeriesEvent): this {
    const row = rowOfEvent(event);
    core(this).storage.write((table) => table.add([row]));
    return this;
  }

  /**
   * Adds all these events, and returns the series. If one of them is refused, none is added.
   *
   * @throws {TypeError} when an event has an unknown property, or one of the wrong type.
   * @throws {RangeError} when a time is not a whole number, or an event has too many keys.
   * @example
   * ```ts
   * const log = new PTimeSeries();
   * log.addMany([{ timestampMillis: 1000 }, { timestampMillis: 2000 }]).size; // => 2
   * ```
   */
  addMany(events: Iterable<TimeSeriesEvent>): this;
  addMany(events: unknown, ...more: unknown[]): this {
    checkOneSource('addMany', more);
    const series = core(this);
    series.storage.checkWritable();
    Spool.with(TimeSeriesCore.rowsOf(series.setup, events), (rows) => series.fill(rows));
    return this;
  }

  /**
   * Returns an iterator of the events that match, which reads them as it goes.
   *
   * @param query By default, every event is given without its payload, oldest first.
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * const [event] = log.query({ start: 1500 });
   * event.timestampMillis; // => 2000
   * ```
   */
  query(query?: EventQuery): ArrayIterator<StoredEvent> {
    const series = core(this);
    return series.select(readQuery(query), (event) => series.present(event) as StoredEvent);
  }

  /**
   * Returns the distinct values that one key of the metadata has, sorted.
   *
   * @param query The events to look in. By default it is all of them.
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000, metadata: { host: 'web-1' } }]);
   * log.metadataValues('host'); // => [ 'web-1' ]
   * ```
   */
  metadataValues(key: string, query?: EventQuery): string[] {
    const series = core(this);
    const request = readQuery(query, { of: 'metadata', key });
    return series.storage.read(() =>
      [...new Set(series.select(request, (event) => event.metadata[key]))].sort(),
    );
  }

  /**
   * Returns an iterator of the events that have a dimension, each cut down to its time and that
   * dimension.
   *
   * @param key The name of the dimension.
   * @param query The events to look in. By default it is all of them.
   * @example
   * ```ts
   * const load = new PTimeSeries([{ timestampMillis: 1000, dimensions: { cpu: 1, disk: 9 } }]);
   * const [event] = load.dimension('cpu');
   * event.dimensions; // => { cpu: 1 }
   * ```
   */
  dimension(key: string, query?: EventQuery): ArrayIterator<StoredEvent> {
    const series = core(this);
    const request = readQuery(query, { of: 'dimensions', key });
    return series.select(request, (event) => series.present(cutTo(key, event)) as StoredEvent);
  }

  /**
   * Sums up one dimension for each interval of time, and returns a `[start, value]` pair for each.
   * An interval with no value is left out. For `varSamp` and `stddevSamp`, so is one with only one.
   *
   * @param key The name of the dimension.
   * @param query The events to sum up. By default it is all of them.
   * @throws {RangeError} when `interval` is not a positive whole number.
   * @example
   * ```ts
   * const load = new PTimeSeries();
   * load.add({ timestampMillis: 1000, dimensions: { cpu: 2 } });
   * load.add({ timestampMillis: 2000, dimensions: { cpu: 4 } });
   * load.aggregate('cpu', { interval: 60_000, fn: 'avg' }); // => [ [ 0, 3 ] ]
   * ```
   */
  aggregate(
    key: string,
    options: AggregateOptions,
    query?: EventQuery,
  ): [start: number, value: number][] {
    const checked = checkAggregate(options);
    return aggregate(core(this), readQuery(query, { of: 'dimensions', key }), key, checked);
  }

  /**
   * Removes the events that match, and returns how many it removed. The empty query `{}` removes
   * every event, with a warning; use `clear()` for that.
   *
   * @throws {TypeError} when the query is missing, has a bound that is `undefined`, or has only
   *   parts that select nothing, such as `{ metadata: {} }`.
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000, metadata: { level: 'debug' } }]);
   * log.delete({ metadata: { level: 'debug' } }); // => 1
   * ```
   */
  delete(query: EventQuery): number {
    return core(this).deleteSelected(readDeletion(query));
  }

  /**
   * Removes the events that are earlier than a time, and returns how many it removed.
   *
   * @param before The time in milliseconds. An event at exactly this time is kept.
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * log.expire(2000); // => 1
   * ```
   */
  expire(before: number): number {
    return this.delete(earlierThan(before));
  }

  /**
   * Returns a new time series with the same events. It is volatile, so it is not kept after this
   * run unless you set its `persist`.
   *
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }]);
   * log.copy().clear();
   * log.size; // => 1
   * ```
   */
  copy(): PTimeSeries {
    const series = core(this);
    return wrap(series.derive((result) => fillInBatches(result, series.rows())));
  }

  /**
   * Returns whether `other` is a `PTimeSeries` with equal events in the same order.
   *
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }]);
   * log.equals(log.copy()); // => true
   * ```
   */
  equals(other: unknown): boolean {
    const series = core(this);
    const twin = findCore(other);
    const text = (event: unknown) => toCanonical(event, registryOf(undefined), { limit: Infinity });
    return series.storage.read(({ size }) => {
      if (!(twin instanceof TimeSeriesCore) || twin.size !== size) return false;
      const theirs = twin.contents();
      for (const event of series.contents())
        if (text(event) !== text(theirs.next().value)) return false;
      return true;
    });
  }

  /**
   * Returns an iterator of every event with its payload, oldest first.
   *
   * @example
   * ```ts
   * const log = new PTimeSeries([{ timestampMillis: 1000 }]);
   * for (const event of log) console.log(event.timestampMillis);
   * ```
   */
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
