import type { RankedTable } from '../../tables/ranked/ranked-table.js';
import type { CollectionType } from '../core/collection-type.js';
import { SERIALIZER_OPTIONS } from '../core/option-checks.js';
import { SortedSetCore } from './sorted-set-core.js';

export const SORTED_SET: CollectionType<RankedTable, SortedSetCore> = {
  kind: 'sortedSet',
  className: 'PSortedSet',
  holds: 'entries',
  options: SERIALIZER_OPTIONS,
  Core: SortedSetCore,
};
