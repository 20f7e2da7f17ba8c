import type { Table } from '../../tables/table.js';
import type { Core, CoreClass } from './core.js';
import type { KindInfo } from './setup.js';

/** All that the shared code needs in order to open one kind of collection. */
export interface CollectionType<
  T extends Table = Table,
  C extends Core<T> = Core<T>,
> extends KindInfo {
  readonly Core: CoreClass<T, C>;
  /** Takes the place of `Core` under `reads: 'tracked'`. */
  readonly TrackedCore?: CoreClass<T, C>;
}
