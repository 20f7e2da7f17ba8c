/** An event is something that happened at one time, in the form that a time series takes. */
export interface TimeSeriesEvent {
  /** The time of the event in whole milliseconds, as `Date.now()` gives it. */
  timestampMillis: number;
  /** Up to 100 named strings to filter by. By default there are none. */
  metadata?: Record<string, string>;
  /** Up to 400 named, finite numbers to filter by and to aggregate. By default there are none. */
  dimensions?: Record<string, number>;
  /** Bytes to keep with the event. By default there are none. */
  payload?: Uint8Array;
}

/** This is an event as it is read back. */
export interface StoredEvent extends TimeSeriesEvent {
  /** The event's named strings, or an empty object if it has none. */
  metadata: Record<string, string>;
  /** The event's named numbers, or an empty object if it has none. */
  dimensions: Record<string, number>;
  /** The event's bytes. A query returns them only with `includePayloads: true`. */
  payload?: Uint8Array<ArrayBuffer>;
}

/**
 * A filter says which events are meant. All its conditions must hold, and an event that lacks a key
 * never meets a condition on that key.
 */
export interface EventFilter {
  /** The earliest time to include, in milliseconds. By default there is no lower bound. */
  start?: number;
  /** The latest time to include, in milliseconds. By default there is no upper bound. */
  end?: number;
  /**
   * A condition, or an array of them, for each key of the metadata. A condition is `v`, `=v`,
   * `!=v`, `~glob` or `!~glob`, where only `*` is special in a glob. By default there are none.
   */
  metadata?: Record<string, string | readonly string[]>;
  /**
   * A condition, or an array of them, for each dimension. A condition is `n`, `=n`, `!=n`, `>n`,
   * `>=n`, `<n`, `<=n` or `a..b`. By default there are none.
   */
  dimensions?: Record<string, string | number | readonly (string | number)[]>;
}

/** A query says which events are meant, and how they are to be returned. */
export interface EventQuery extends EventFilter {
  /** Whether the events come with their payloads. The default is `false`. */
  includePayloads?: boolean;
  /** Whether the oldest event comes first. The default is `true`. */
  ascending?: boolean;
  /** The most events to take. By default there is no limit. */
  limit?: number;
}

/**
 * These are the ways to sum up the values of an interval. `var` is the variance and `stddev` the
 * standard deviation, of a population (`Pop`) or of a sample (`Samp`).
 */
export type AggregateFunction =
  'count' | 'sum' | 'avg' | 'min' | 'max' | 'varPop' | 'varSamp' | 'stddevPop' | 'stddevSamp';

/** These options say how to sum up a dimension. Both must be given. */
export interface AggregateOptions {
  /** The length of an interval in milliseconds. Intervals start at its multiples. */
  interval: number;
  /** The function that is applied to the values in each interval. */
  fn: AggregateFunction;
}
