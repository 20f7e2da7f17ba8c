import { oneOf } from '../../support/check-options.js';
import type { ListTable } from '../../tables/table.js';
import type { CollectionType } from '../core/collection-type.js';
import { TRACKING_OPTIONS } from '../core/option-checks.js';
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
