import type { CollectionKind, PicklingStrategy, SortingStrategy } from './options.js';

/** What `pickle()` returns. It is structured-cloneable, and meant only for `unpickle()`. */
export interface Pickled {
  readonly kind: CollectionKind;
  readonly picklingStrategy: PicklingStrategy;
  readonly tableName: string;
  /** With `'onlyFileName'`: where the database is. */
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
