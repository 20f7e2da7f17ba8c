/** Something that happened, as a time series takes it. */
export interface TimeSeriesEvent {
  /** Whole milliseconds, as `Date.now()` gives them. */
  timestampMillis: number;
  /** Up to 100 strings to filter by. */
  metadata?: Record<string, string>;
  /** Up to 400 finite numbers to filter by and to aggregate. */
  dimensions?: Record<string, number>;
  payload?: Uint8Array;
}

/** An event as it is read. It has its payload only where that was asked for. */
export interface StoredEvent extends TimeSeriesEvent {
  metadata: Record<string, string>;
  dimensions: Record<string, number>;
  payload?: Uint8Array<ArrayBuffer>;
}

/** Which events are meant. All conditions must hold, and an event without a key never meets its condition. */
export interface EventFilter {
  /** The earliest time, inclusive. */
  start?: number;
  /** The latest time, inclusive. */
  end?: number;
  /** By key: `v`, `=v`, `!=v`, `~glob` or `!~glob`, where only `*` is special; or several of them. */
  metadata?: Record<string, string | readonly string[]>;
  /** By key: `n`, `=n`, `!=n`, `>n`, `>=n`, `<n`, `<=n` or `a..b`; or several of them. */
  dimensions?: Record<string, string | number | readonly (string | number)[]>;
}

/** Which events are meant, and how they are to be given. */
export interface EventQuery extends EventFilter {
  /** The default is `false`. */
  includePayloads?: boolean;
  /** The default is `true`: oldest first. */
  ascending?: boolean;
  /** The most events to take. */
  limit?: number;
}

/** `Pop` is for a population's variance or standard deviation, and `Samp` for a sample's. */
export type AggregateFunction =
  'count' | 'sum' | 'avg' | 'min' | 'max' | 'varPop' | 'varSamp' | 'stddevPop' | 'stddevSamp';

/** How to sum up a dimension. */
export interface AggregateOptions {
  /** The length of a bucket, in milliseconds. Buckets start at its multiples. */
  interval: number;
  fn: AggregateFunction;
}
