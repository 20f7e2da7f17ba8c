import type { CollectionKind, PicklingStrategy, SortingStrategy } from './options.js';

/**
 * This is what `pickle()` returns. It can be sent to a worker, and is meant only for `unpickle()`.
 */
export interface Pickled {
  /** The kind of collection that was pickled. */
  readonly kind: CollectionKind;
  /** Whether this holds the rows, or only says where they are. */
  readonly picklingStrategy: PicklingStrategy;
  /** The name of the table that was pickled. */
  readonly tableName: string;
  /** Where the database is. It is there only with the strategy `'onlyFileName'`. */
  readonly location?: string;
  /** @internal */
  readonly readOnly?: boolean;
  /** @internal With `'wholeTable'`: the encoded rows. */
  readonly rows?: (string | number | Uint8Array | null)[][];
  /** @internal */
  readonly codec: string;
  /** @internal */
  readonly reads: 'copy' | 'frozen' | 'live' | 'tracked';
  /** @internal */
  readonly sortingStrategy: SortingStrategy;
}
