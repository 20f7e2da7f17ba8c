import { oneOf } from '../../check-options.js';
import type { ListTable } from '../../tables/table.js';
import type { CollectionType } from '../collection-type.js';
import { TRACKING_OPTIONS } from '../option-checks.js';
import { SortingStrategy } from '../options.js';
import { ListCore } from './list-core.js';
import { TrackedListCore } from './tracked-list-core.js';

export const LIST: CollectionType<ListTable, ListCore> = {
  kind: 'list',
  className: 'PList',
  holds: 'items',
  options: { ...TRACKING_OPTIONS, sortingStrategy: oneOf(...Object.keys(SortingStrategy)) },
  Core: ListCore,
  TrackedCore: TrackedListCore,
};
