import type {
  AggregateOptions,
  EventQuery,
  StoredEvent,
  TimeSeriesEvent,
} from '../../model/event-arguments.js';
import type { Namespaces, Results } from './namespaces.js';

/**
 * An `EventStore` keeps one log of events in each namespace, in order of time, as a `PTimeSeries`
 * does. A query with a condition that cannot be read is a `TypeError`. {@link Store} lists the
 * other errors that any call can reject with.
 */
export interface EventStore extends Namespaces {
  /**
   * Adds an event. Equal events are all kept.
   *
   * @throws {TypeError} when the event has no `timestampMillis`, or has metadata that is not a
   *   string or a dimension that is not a finite number.
   * @throws {RangeError} when its time is not whole, or it has over 100 keys of metadata or over
   *   400 dimensions.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: Date.now(), dimensions: { cpu: 0.25 } });
   * await store.close();
   * ```
   */
  add(namespace: string, event: TimeSeriesEvent): Promise<void>;
  /**
   * Adds all of these events, or none of them.
   *
   * @throws {TypeError} when an event has no `timestampMillis`, or has metadata that is not a
   *   string or a dimension that is not a finite number.
   * @throws {RangeError} when a time is not whole, or an event has over 100 keys of metadata or
   *   over 400 dimensions.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.addMany('load', [{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * await store.events.size('load'); // => 2
   * await store.close();
   * ```
   */
  addMany(namespace: string, events: Iterable<TimeSeriesEvent>): Promise<void>;
  /**
   * Lists the events that match a query. Payloads come only with `includePayloads: true`.
   *
   * @param query - Which events to list, and in what order. The default is all, oldest first.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.addMany('load', [{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * const events = await store.events.query('load', { start: 1500 });
   * events.map((event) => event.timestampMillis); // => [ 2000 ]
   * await store.close();
   * ```
   */
  query(namespace: string, query?: EventQuery): Results<StoredEvent>;
  /**
   * Resolves to the distinct values that events have for a key of their metadata, sorted.
   *
   * @param query - Which events to look at. The default is all.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, metadata: { host: 'web-1' } });
   * await store.events.metadataValues('load', 'host'); // => [ 'web-1' ]
   * await store.close();
   * ```
   */
  metadataValues(namespace: string, key: string, query?: EventQuery): Promise<string[]>;
  /**
   * Lists the events that have a dimension, each cut down to its time and that dimension.
   *
   * @param key - The name of the dimension.
   * @param query - Which events to list, and in what order. The default is all, oldest first.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, dimensions: { cpu: 1, disk: 7 } });
   * const [event] = await store.events.dimension('load', 'cpu');
   * event.dimensions; // => { cpu: 1 }
   * await store.close();
   * ```
   */
  dimension(namespace: string, key: string, query?: EventQuery): Results<StoredEvent>;
  /**
   * Sums up a dimension over intervals of time, and resolves to a `[start, value]` pair for each
   * interval that has a value.
   *
   * @param key - The name of the dimension.
   * @param options - The length of an interval in milliseconds, and the function to apply.
   * @param query - Which events to include. The default is all.
   * @throws {TypeError} when `fn` is not one of the functions.
   * @throws {RangeError} when `interval` is not a positive whole number.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, dimensions: { cpu: 1 } });
   * await store.events.add('load', { timestampMillis: 2000, dimensions: { cpu: 3 } });
   * await store.events.aggregate('load', 'cpu', { interval: 5000, fn: 'avg' }); // => [ [ 0, 2 ] ]
   * await store.close();
   * ```
   */
  aggregate(
    namespace: string,
    key: string,
    options: AggregateOptions,
    query?: EventQuery,
  ): Promise<[start: number, value: number][]>;
  /**
   * Removes the events that match a query, and resolves to how many there were.
   *
   * @param query - Which events to remove. Give `{}` to remove them all.
   * @throws {TypeError} when the query is missing, has a bound, a filter or a limit that is
   *   `undefined`, or has options but no condition, as `{ metadata: {} }` has.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000, metadata: { host: 'web-1' } });
   * await store.events.delete('load', { metadata: { host: '~web-*' } }); // => 1
   * await store.close();
   * ```
   */
  delete(namespace: string, query: EventQuery): Promise<number>;
  /**
   * Removes the events that are earlier than a time, and resolves to how many there were.
   *
   * @param before - The time in milliseconds. Events at exactly this time stay.
   * @throws {TypeError} when `before` is not a number, as a `Date` is not.
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.addMany('load', [{ timestampMillis: 1000 }, { timestampMillis: 2000 }]);
   * await store.events.expire('load', 2000); // => 1
   * await store.close();
   * ```
   */
  expire(namespace: string, before: number): Promise<number>;
  /**
   * Resolves to the number of events in the namespace.
   *
   * @example
   * ```ts
   * const store = await openStore(':memory:');
   * await store.events.create('load');
   * await store.events.add('load', { timestampMillis: 1000 });
   * await store.events.size('load'); // => 1
   * await store.close();
   * ```
   */
  size(namespace: string): Promise<number>;
}
